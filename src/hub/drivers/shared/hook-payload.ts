import * as z from 'zod';
import { oneLine } from '../../../common/text';
import type { HookEvent } from './backend';

const text = z.string().optional().catch(undefined);

/** Claude Code's hook format. Codex and Gemini CLI follow it, and our OpenCode plugin and demo agent speak it. */
const hookPayload = z.object({
  hook_event_name: z.string(),
  session_id: text,
  transcript_path: text,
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
export type HookReaders = Record<string, (payload: HookPayload) => HookEvent | undefined>;

export const usualHooks = {
  // Compaction restarts the session in the middle of a turn.
  SessionStart: ({ source }) => (source === 'compact' ? undefined : { type: 'started', fresh: source !== 'resume' }),
  UserPromptSubmit: (payload) => ({
    type: 'prompt',
    text: payload.prompt ?? '',
    turn: payload.prompt_id ?? payload.turn_id,
  }),
  PreToolUse: (payload) => ({ type: 'tool', activity: describeTool(payload) }),
  PostToolUse: () => ({ type: 'tool-done' }),
  PermissionRequest: (payload) => ({ type: 'asking', question: describeTool(payload) }),
  Stop: (payload) => ({ type: 'turn-ended', text: payload.last_assistant_message }),
  StopFailure: (payload) => ({
    type: 'turn-failed',
    error: payload.last_assistant_message ?? payload.error ?? 'The turn failed.',
  }),
} satisfies HookReaders;

export function hookReader(readers: HookReaders): (payload: unknown) => HookEvent | undefined {
  return (payload) => {
    const { data } = hookPayload.safeParse(payload);
    if (!data || !Object.hasOwn(readers, data.hook_event_name)) return undefined;
    const event = readers[data.hook_event_name]?.(data);
    return event && { conversation: data.session_id, transcript: data.transcript_path, ...event };
  };
}

function describeTool({ tool_name: name = 'Tool', tool_input: input = {} }: HookPayload): string {
  const subjects = ['command', 'cmd', 'file_path', 'filePath', 'pattern', 'path', 'url', 'query', 'description'];
  const subject = subjects.map((key) => input[key]).find((value) => typeof value === 'string');
  return oneLine(subject === undefined ? name : `${name}: ${subject}`, 120);
}
