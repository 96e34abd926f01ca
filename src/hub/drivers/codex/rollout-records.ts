// The records of a rollout, the file in which Codex keeps a conversation.
import * as z from 'zod';
import type { Outcome } from '../../base/store/agent-state';
import { isoTime, optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';
import { failureOf } from './turn-ends';

const usage = z.object({ input_tokens: tokenCount, cached_input_tokens: optionalCount, output_tokens: tokenCount });

export const tokenRecords: TranscriptFormat = {
  hint: '"token_count"',
  keysArePerFile: true,
  record: z
    .object({
      timestamp: isoTime,
      payload: z.object({ info: z.object({ total_token_usage: usage, last_token_usage: usage }) }),
    })
    .transform(({ timestamp, payload: { info } }) => ({
      // A request has no id, and its count is repeated until the next. The running total tells them apart.
      key: JSON.stringify(Object.values(info).flatMap((counts) => Object.values(counts))),
      at: timestamp,
      input: info.last_token_usage.input_tokens,
      cached: info.last_token_usage.cached_input_tokens,
      output: info.last_token_usage.output_tokens,
    })),
};

export const promptText = z
  .array(z.object({ text: z.string().optional() }))
  .transform((parts) => parts.flatMap(({ text }) => text ?? []).join('\n'));

const item = z.discriminatedUnion('type', [
  z.object({ type: z.literal('UserMessage'), content: promptText }),
  z.object({ type: z.literal('HookPrompt') }),
  z.object({ type: z.literal('Plan'), text: z.string() }),
  z.object({
    type: z.literal('CommandExecution'),
    command: z.array(z.string()),
    status: z.string(),
    source: z.string().optional(),
  }),
  z.object({ type: z.literal('FileChange'), changes: z.record(z.string(), z.unknown()) }),
  z.object({ type: z.literal('McpToolCall'), server: z.string(), tool: z.string() }),
  z.object({
    type: z.literal('SubAgentActivity'),
    kind: z.string(),
    agent_thread_id: z.string(),
    agent_path: z.string(),
  }),
]);

const payload = z.discriminatedUnion('type', [
  z.object({ type: z.literal('task_started'), collaboration_mode_kind: z.string().optional() }),
  z.object({ type: z.literal('item_completed'), turn_id: z.string(), item }),
  z.object({
    type: z.literal('task_complete'),
    turn_id: z.string(),
    last_agent_message: z.string().nullish(),
    error: z.object({ message: z.string(), codex_error_info: z.unknown().optional() }).nullish(),
  }),
  z.object({ type: z.literal('turn_aborted'), turn_id: z.string() }),
  z.object({
    type: z.literal('token_count'),
    info: z
      .object({ last_token_usage: z.object({ total_tokens: z.number() }), model_context_window: z.number().nullish() })
      .nullish(),
    rate_limits: z.unknown().optional(),
  }),
  z.object({
    type: z.literal('thread_settings_applied'),
    thread_settings: z.object({ model: z.string(), collaboration_mode: z.object({ mode: z.string() }).nullish() }),
  }),
]);

const call = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('function_call'),
    name: z.literal('request_user_input'),
    call_id: z.string(),
    arguments: z.string(),
  }),
  z.object({ type: z.literal('function_call_output'), call_id: z.string() }),
]);

const record = z.discriminatedUnion('type', [
  z.object({ type: z.literal('response_item'), timestamp: isoTime, payload: call }),
  z.object({ type: z.literal('event_msg'), timestamp: isoTime, payload }),
  z.object({
    type: z.literal('turn_context'),
    timestamp: isoTime,
    payload: z.object({ model: z.string() }).transform(({ model }) => ({ type: 'turn_context' as const, model })),
  }),
]);

export type RolloutRecord = z.infer<typeof record>['payload'] & { at: number };
export type RolloutItem = z.infer<typeof item>;

/** Those that we know. */
export const knownRecords = (lines: unknown[]): RolloutRecord[] =>
  lines.flatMap((line) => {
    const { data } = record.safeParse(line);
    return data ? [{ ...data.payload, at: data.timestamp }] : [];
  });

/** Undefined unless the record ends a turn. */
export function outcomeIn(record: RolloutRecord, limitLiftsAt?: number): Outcome | undefined {
  if (record.type === 'turn_aborted') return { kind: 'interrupted' };
  if (record.type !== 'task_complete') return undefined;
  if (record.error) return failureOf(record.error.message, record.error.codex_error_info, limitLiftsAt);
  return { kind: 'answer', text: record.last_agent_message ?? undefined };
}

export const threadIdOf = (file: string): string | undefined =>
  /\/rollout-[^/]*?([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})[^/]*\.jsonl$/.exec(file)?.[1];
