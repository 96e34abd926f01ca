import * as z from 'zod';
import type { Outcome, Turn } from '../../base/store/agent-state';
import type { Happening } from '../shared/events';
import { dialogFor } from './dialogs';
import { failureOf, isTaskNotification, toolEvent, withoutPasteTags, type ToolCall } from './wording';

const lenient = <T>(schema: z.ZodType<T>) => schema.optional().catch(undefined);
const text = lenient(z.string());

/** A settings hook's payload, or an event of our mod. */
export const payloadSchema = z.object({
  hook_event_name: text,
  mod_event: text,
  rz_at: lenient(z.number()),
  session_id: text,
  transcript_path: text,
  /** Set in a subagent's events. */
  agent_id: text,
  model: text,
  to_model: text,
  mode: text,
  permission_mode: text,
  source: text,
  reason: text,
  status: text,
  waitingFor: text,
  prompt: text,
  prompt_id: text,
  context_window: lenient(z.object({ context_window_size: z.number() })),
  tool_name: text,
  tool_input: lenient(z.record(z.string(), z.unknown())),
  permission_suggestions: lenient(z.array(z.unknown())),
  last_assistant_message: text,
  answer: text,
  may_continue: lenient(z.boolean()),
  background_tasks: lenient(z.array(z.object({ type: z.string() }))),
  error: text,
  rate_limits: lenient(z.array(z.object({ percentUsed: z.number(), resetsAt: text }))),
  tokens: lenient(z.number()),
  window: lenient(z.number()),
});

export type Payload = z.infer<typeof payloadSchema>;

interface Circumstances {
  ticket: string;
  hasAutoMode: boolean;
}

type Readers = Record<string, (payload: Payload, circumstances: Circumstances) => Happening[]>;

const hookReaders: Readers = {
  // Compaction restarts the session in the middle of a turn. A conversation can be resumed only once it has had a prompt.
  SessionStart: ({ source = '', session_id }) =>
    source === 'compact' ? [] : [{ type: 'conversation', id: /resume|fork/.test(source) ? session_id : undefined }],
  // A prompt that is typed ahead has the id of the running turn, and no hook tells when its own turn starts.
  UserPromptSubmit: ({ session_id, prompt = '', source = '' }) => [
    ...(session_id ? [{ type: 'conversation', id: session_id } as const] : []),
    isTaskNotification(prompt) || /wakeup|poll_event/.test(source)
      ? { type: 'continued' }
      : { type: 'prompt', text: withoutPasteTags(prompt) },
  ],
  PreToolUse: (payload) => [toolEvent(callOf(payload))],
  PostToolUse: () => [{ type: 'tool-done' }],
  PostToolUseFailure: () => [{ type: 'tool-done' }],
  PermissionRequest: (payload, { ticket, hasAutoMode }) => {
    const request = { ...callOf(payload), suggestions: payload.permission_suggestions ?? [], hasAutoMode };
    return [{ type: 'dialog', dialog: dialogFor(ticket, request, payload.permission_mode) }];
  },
  Stop: (payload) =>
    awaitsSubagent(payload) ? [] : [{ type: 'outcome', outcome: answerOf(payload.last_assistant_message) }],
  StopFailure: (payload) => [
    { type: 'turn-ended', outcome: failureOf(payload.error, payload.last_assistant_message, resetOf(payload)) },
  ],
  Interrupt: ({ reason }) => [
    { type: 'turn-ended', outcome: { kind: reason === 'permission_denied' ? 'denied' : 'interrupted' } },
  ],
  PostModelSwitch: ({ to_model }) => [{ type: 'facts', model: to_model }],
};

const modReaders: Readers = {
  state: ({ status }) => {
    if (status === 'busy') return [{ type: 'status', status: 'working' }];
    return [{ type: 'status', status: status === 'idle' || status === 'waiting' ? status : undefined }];
  },
  facts: ({ mode, tokens, window }) => [
    { type: 'facts', mode, context: tokens === undefined ? undefined : { tokens, window: window ?? null } },
  ],
  'turn-started': () => [{ type: 'turn-started' }],
  'turn-ended': () => [{ type: 'turn-ended' }],
  // The cause of an error comes with StopFailure, and that of an interrupt with Interrupt.
  'turn-complete': ({ reason, answer, may_continue }) => {
    if (reason === 'aborted') return [{ type: 'outcome', outcome: { kind: 'interrupted' } }];
    if (reason === 'refusal') return [{ type: 'outcome', outcome: { kind: 'failed', error: 'The model refused.' } }];
    return reason === 'answer' ? [{ type: may_continue ? 'outcome' : 'turn-ended', outcome: answerOf(answer) }] : [];
  },
  dropped: ({ reason }) => [{ type: 'outcome', outcome: { kind: 'failed', error: `A hook blocked it: ${reason}` } }],
};

export const hookEvents = Object.keys(hookReaders);

export function readHook(payload: unknown, ticket: string): Happening[] {
  const { data } = payloadSchema.safeParse(payload);
  return data ? readPayload(data, { ticket, hasAutoMode: false }) : [];
}

export function readPayload(payload: Payload, circumstances: Circumstances): Happening[] {
  const read = (readers: Readers, name = '') =>
    Object.hasOwn(readers, name)
      ? readers[name]?.(payload, circumstances).map((happening) => ({ ...happening, turn: payload.prompt_id }))
      : undefined;
  if (payload.hook_event_name === undefined) return read(modReaders, payload.mod_event) ?? [];
  const happenings = read(hookReaders, payload.hook_event_name);
  if (!happenings) return [];
  // A subagent's dialog is the person's to answer. The rest of what it does is not the agent's own.
  if (payload.agent_id !== undefined) return happenings.filter(({ type }) => type === 'dialog');
  const { transcript_path: transcript, model, permission_mode: mode } = payload;
  return [{ type: 'facts', transcript, model, mode }, ...happenings];
}

/** Claude's id changes in mid-turn too, as with a slash command. It means a new turn only after an answer. */
export function withinTurn(open: Turn, happening: Happening): Happening {
  const mayBeRenamed = open.phase !== 'idle' && open.id !== undefined && open.outcome === undefined;
  const setsId = happening.type === 'prompt' || happening.type === 'continued';
  return mayBeRenamed && !setsId && happening.turn !== open.previous_id ? { ...happening, turn: undefined } : happening;
}

export const callOf = ({ tool_name = 'Tool', tool_input = {} }: Payload): ToolCall => ({
  tool: tool_name,
  input: tool_input,
});

const awaitsSubagent = ({ background_tasks = [] }: Payload): boolean =>
  background_tasks.some(({ type }) => type === 'subagent' || type === 'workflow');

const answerOf = (text: string | undefined): Outcome => ({ kind: 'answer', text: text || undefined });

export function resetOf({ rate_limits: limits = [] }: Payload): number | undefined {
  const times = limits.filter(({ percentUsed }) => percentUsed >= 100).map(({ resetsAt = '' }) => Date.parse(resetsAt));
  return times.length > 0 && !times.some(Number.isNaN) ? Math.max(...times) : undefined;
}
