import * as z from 'zod';
import type { Driver } from './backend';
import type { Happening } from './events';
import { failure } from './failures';
import { describeTool, spellOutTool } from './tool-text';

const text = z.string().optional().catch(undefined);

/** Claude Code's hook format. Codex and Gemini CLI follow it, and our OpenCode plugin and demo agent speak it. */
const hookPayload = z.looseObject({
  hook_event_name: z.string(),
  session_id: text,
  transcript_path: text,
  /** Set in a subagent's events. */
  agent_id: text,
  model: text,
  source: text,
  prompt: text,
  prompt_id: text,
  turn_id: text,
  tool_name: text,
  tool_input: z.record(z.string(), z.unknown()).optional().catch(undefined),
  last_assistant_message: text,
  prompt_response: text,
  error: text,
  notification_type: text,
  message: text,
});

export type HookPayload = z.infer<typeof hookPayload>;
export type HookReaders = Record<string, (payload: HookPayload, ticket: string) => Happening[]>;

export const usualHooks = {
  // Compaction restarts the session in the middle of a turn. A conversation can be resumed only once it has had a prompt.
  SessionStart: ({ source, session_id }) =>
    source === 'compact' ? [] : [{ type: 'conversation', id: source === 'resume' ? session_id : undefined }],
  UserPromptSubmit: ({ session_id, prompt = '', prompt_id, turn_id }) => [
    ...(session_id ? [{ type: 'conversation', id: session_id } as const] : []),
    { type: 'prompt', text: prompt, turn: prompt_id ?? turn_id },
  ],
  PreToolUse: ({ tool_name, tool_input }) => [{ type: 'tool', activity: describeTool(tool_name, tool_input) }],
  PostToolUse: () => [{ type: 'tool-done' }, { type: 'dialog-closed' }],
  PermissionRequest: ({ tool_name, tool_input }, key) => [
    {
      type: 'dialog',
      dialog: { key, kind: 'permission', parts: [{ text: spellOutTool(tool_name, tool_input), choices: [] }] },
    },
  ],
  Stop: ({ last_assistant_message: text }) => [{ type: 'turn-ended', outcome: { kind: 'answer', text } }],
  StopFailure: ({ last_assistant_message, error }) => [
    { type: 'turn-ended', outcome: failure(last_assistant_message ?? error ?? 'It gave no cause.') },
  ],
  Interrupt: () => [{ type: 'turn-ended', outcome: { kind: 'interrupted' } }],
} satisfies HookReaders;

export function hookReader(readers: HookReaders): Driver['readHook'] {
  return (payload, ticket) => {
    const { data } = hookPayload.safeParse(payload);
    if (!data || !Object.hasOwn(readers, data.hook_event_name)) return [];
    const happenings = readers[data.hook_event_name]?.(data, ticket) ?? [];
    // A subagent's dialog is the person's to answer. The rest of what it does is not the agent's own.
    if (data.agent_id !== undefined) return happenings.filter(({ type }) => type.startsWith('dialog'));
    return [{ type: 'facts', transcript: data.transcript_path, model: data.model }, ...happenings];
  };
}
