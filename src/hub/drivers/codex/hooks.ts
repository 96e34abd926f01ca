import * as z from 'zod';
import type { Driver } from '../shared/backend';
import { hookReader, usualHooks, type HookReaders } from '../shared/hook-payload';
import { describeTool } from '../shared/tool-text';
import { questionDialog } from './dialogs';

const callId = z.string().optional().catch(undefined);

const readers: HookReaders = {
  SessionStart: usualHooks.SessionStart,
  UserPromptSubmit: usualHooks.UserPromptSubmit,
  PreToolUse({ tool_name, tool_input, tool_use_id, turn_id }) {
    const key = callId.parse(tool_use_id);
    const dialog = tool_name === 'request_user_input' && key ? questionDialog(key, tool_input) : undefined;
    const tool = { type: 'tool', activity: describeTool(tool_name, tool_input), turn: turn_id } as const;
    return dialog ? [tool, { type: 'dialog', dialog }] : [tool];
  },
  // One command can end while another waits for approval, so only a question's own dialog is closed here.
  PostToolUse({ tool_name, tool_use_id, turn_id }) {
    const key = tool_name === 'request_user_input' ? callId.parse(tool_use_id) : undefined;
    return [{ type: 'tool-done', turn: turn_id }, ...(key ? [{ type: 'dialog-closed', key } as const] : [])];
  },
  // Codex asks for one thing at a time, so whatever it asked before has been answered.
  PermissionRequest: (payload, ticket) => [{ type: 'dialog-closed' }, ...usualHooks.PermissionRequest(payload, ticket)],
  // The person's own Stop hook may send it back to work.
  Stop: ({ last_assistant_message: text, turn_id }) => [
    { type: 'outcome', outcome: { kind: 'answer', text }, turn: turn_id },
  ],
  Interrupt: ({ turn_id }) => [{ type: 'turn-ended', outcome: { kind: 'interrupted' }, turn: turn_id }],
};

export const hookEvents = Object.keys(readers);

export const readHook: Driver['readHook'] = hookReader(readers);
