// Gemini CLI's chat file, which is undocumented. It writes a message again whenever that changes.
import * as z from 'zod';
import type { Outcome } from '../../base/store/agent-state';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import { failure } from '../shared/failures';
import { isoTime, optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';
import { describeTool } from '../shared/tool-text';

export const tokenFormat: TranscriptFormat = {
  hint: '"tokens"',
  record: z
    .object({
      id: z.string(),
      timestamp: isoTime,
      tokens: z.object({ input: tokenCount, output: tokenCount, cached: optionalCount, thoughts: optionalCount }),
    })
    .transform(({ id, timestamp, tokens: { input, cached, output, thoughts } }) => ({
      key: id,
      at: timestamp,
      input,
      cached,
      output: output + thoughts,
    })),
};

const parts = z.array(z.object({ text: z.string().optional() }));

const toolCall = z.object({
  id: z.string(),
  name: z.string(),
  args: z.record(z.string(), z.unknown()).catch({}),
  status: z.string(),
  timestamp: isoTime,
  result: z.unknown().optional(),
});

const header = z.object({ sessionId: z.string(), startTime: isoTime });

const message = z.discriminatedUnion('type', [
  z.object({ type: z.literal('user'), timestamp: isoTime, content: parts, displayContent: parts.optional() }),
  z.object({
    type: z.literal('gemini'),
    id: z.string(),
    timestamp: isoTime,
    /** A list only where Gemini CLI made the message up, or copied it from earlier. */
    content: z.union([z.string(), parts]),
    model: z.string().optional(),
    tokens: z.object({ total: tokenCount }).nullish().catch(undefined),
    toolCalls: z.array(toolCall).optional(),
  }),
  z.object({ type: z.enum(['info', 'warning', 'error']), timestamp: isoTime, content: z.string() }),
]);

type Message = z.infer<typeof message>;
export type ToolCall = z.infer<typeof toolCall>;

const OWN_CONTEXT = /^<(?:session_context|hook_context|state_snapshot)>/;
const CANCELLED = /^(?:Request cancelled|User cancelled the request)\./;
const HALTED = /^(?:Agent execution stopped|A potential loop was detected|The session has reached the maximum)/;
const BLOCKED = /^Agent execution blocked: /;
const EVENTS_KEPT = 200;

/** Turns the records of one chat file into events. */
export class Chat {
  id: string | undefined;
  startedAt: number | undefined;
  /** Of its newest message. */
  lastAt = 0;
  /** The model that gave the last answer, which Gemini CLI may have chosen itself. */
  model: string | undefined;
  prompt: { text: string; at: number } | undefined;
  /** The calls that have no result yet. */
  openCalls: ToolCall[] = [];
  isInTurn = false;
  private wasDenied = false;
  private wasBlocked = false;
  private answerId: string | undefined;
  private readonly blockedAt: number[] = [];
  private recent: AgentEvent[] = [];

  take(records: unknown[]): AgentEvent[] {
    if (this.id === undefined) {
      const first = header.safeParse(records[0]).data;
      this.id = first?.sessionId;
      this.startedAt = first?.startTime;
    }
    const messages = records.flatMap((record) => message.safeParse(record).data ?? []);
    this.lastAt = messages.at(-1)?.timestamp ?? this.lastAt;
    const events = messages.flatMap((each, index) => this.read(each, messages[index + 1]));
    this.recent = [...this.recent, ...events].slice(-EVENTS_KEPT);
    return events;
  }

  /** How the turn stood at that time, if the model had said its last word by then. */
  outcomeAt(at: number): Outcome | undefined {
    const last = this.recent.findLast((event) => event.at <= at && event.type !== 'facts');
    return last && 'outcome' in last ? last.outcome : undefined;
  }

  /** Whether a hook of the person's objected in that time. */
  wasBlockedBetween(from: number, to: number): boolean {
    return this.blockedAt.some((at) => from <= at && at <= to);
  }

  private read(record: Message, next: Message | undefined): AgentEvent[] {
    const isCopy = next?.type === 'gemini' && typeof next.content !== 'string';
    if (record.type === 'user') return isCopy ? [] : stamped(this.readPrompt(record), 'transcript', record.timestamp);
    if (record.type === 'gemini') return this.readAnswer(record, next);
    return stamped(this.readNotice(record.content, record.timestamp), 'transcript', record.timestamp);
  }

  private readPrompt({ content, displayContent, timestamp }: Extract<Message, { type: 'user' }>): Happening[] {
    // With no text, it holds the results of tools.
    const text = (displayContent ?? content)[0]?.text;
    if (text === undefined || OWN_CONTEXT.test(text)) return [];
    // After an objection it shows the first prompt again, while the model gets the reason.
    const isObjection = this.wasBlocked && displayContent !== undefined && text === this.prompt?.text;
    this.isInTurn = true;
    this.wasBlocked = false;
    this.wasDenied = false;
    this.openCalls = [];
    if (isObjection) return [{ type: 'continued' }];
    this.prompt = { text, at: timestamp };
    return [{ type: 'prompt', text }];
  }

  private readAnswer(record: Extract<Message, { type: 'gemini' }>, next: Message | undefined): AgentEvent[] {
    const { id, content, model, tokens, toolCalls = [], timestamp } = record;
    if (typeof content !== 'string' || (next?.type === 'gemini' && next.id === id && toolCalls.length === 0)) return [];
    this.model = model ?? this.model;
    const facts: Happening[] = tokens ? [{ type: 'facts', context: { tokens: tokens.total, window: null } }] : [];
    if (toolCalls.length > 0) return [...stamped(facts, 'transcript', timestamp), ...this.readCalls(toolCalls)];
    if (id === this.answerId) return [];
    this.answerId = id;
    this.isInTurn = false;
    const outcome: Outcome = { kind: 'answer', text: content };
    return stamped([...facts, { type: 'outcome', outcome }], 'transcript', timestamp);
  }

  private readCalls(calls: ToolCall[]): AgentEvent[] {
    const known = new Set(this.openCalls.map(({ id }) => id));
    this.openCalls = calls.filter(({ status }) => status === 'scheduled');
    this.wasDenied = calls.some(
      ({ status, result }) => status === 'cancelled' && JSON.stringify(result ?? '').includes('User denied'),
    );
    this.isInTurn ||= this.openCalls.length > 0;
    return calls.flatMap(({ id, name, args, status, timestamp }) => {
      if (status !== 'scheduled') return stamped([{ type: 'tool-done' }], 'transcript', timestamp);
      const activity = describeTool(name, args);
      return known.has(id) ? [] : stamped([{ type: 'tool', activity }], 'transcript', timestamp);
    });
  }

  private readNotice(text: string, at: number): Happening[] {
    if (BLOCKED.test(text)) {
      // The turn ends here if it was the prompt that was blocked, and goes on if it was the answer.
      this.wasBlocked = true;
      this.blockedAt.push(at);
      return [{ type: 'outcome', outcome: { kind: 'failed', error: text } }];
    }
    const outcome = this.endingIn(text);
    if (!outcome) return [];
    const hadAnswered = !this.isInTurn && HALTED.test(text);
    this.isInTurn = false;
    this.openCalls = [];
    return [{ type: 'turn-ended', outcome: hadAnswered ? undefined : outcome }];
  }

  private endingIn(text: string): Outcome | undefined {
    if (CANCELLED.test(text)) return { kind: this.wasDenied ? 'denied' : 'interrupted' };
    if (HALTED.test(text)) return { kind: 'failed', error: text };
    return text.startsWith('[API Error') ? failure(text) : undefined;
  }
}
