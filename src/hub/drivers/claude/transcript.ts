import * as z from 'zod';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import { isoTime } from '../shared/token-use';
import { usage } from './tokens';
import { failureOf, isTaskNotification, startsSubagent, toolEvent, withoutPasteTags, type ToolCall } from './wording';

const block = z.object({
  type: z.string(),
  text: z.string().optional(),
  id: z.string().optional(),
  name: z.string().optional(),
  input: z.record(z.string(), z.unknown()).optional(),
  tool_use_id: z.string().optional(),
});

const content = z.union([z.array(block), z.string().transform((text): Block[] => [{ type: 'text', text }])]);
const origin = z.object({ kind: z.string() }).optional();
const common = { timestamp: isoTime, isSidechain: z.literal(false).optional() };

const userRecord = z.object({
  ...common,
  type: z.literal('user'),
  message: z.object({ content }),
  origin,
  isMeta: z.boolean().optional(),
  isCompactSummary: z.literal(false).optional(),
  promptId: z.string().optional(),
  promptSource: z.string().optional(),
  turnOrigin: z.string().optional(),
  permissionMode: z.string().optional(),
  toolUseResult: z
    .object({ isAsync: z.literal(true), agentId: z.string() })
    .optional()
    .catch(undefined),
});

const assistantRecord = z.object({
  ...common,
  type: z.literal('assistant'),
  message: z.object({
    id: z.string().optional(),
    content,
    stop_reason: z.string().nullish(),
    usage: usage.optional().catch(undefined),
  }),
  requestedModel: z.string().optional(),
  isApiErrorMessage: z.boolean().optional(),
  error: z.string().optional().catch(undefined),
});

const recordSchema = z.discriminatedUnion('type', [
  userRecord,
  assistantRecord,
  z.object({
    ...common,
    type: z.literal('system'),
    subtype: z.literal('turn_duration'),
    pendingBackgroundAgentCount: z.number().default(0),
  }),
  z.object({
    ...common,
    type: z.literal('attachment'),
    attachment: z.object({ type: z.literal('queued_command'), prompt: content, origin }),
  }),
]);

type Block = z.infer<typeof block>;

/** Turns the records of one conversation, in order, into events. */
export class TranscriptReader {
  /** By id, those that have no result yet. */
  readonly openCalls = new Map<string, ToolCall>();
  private readonly awaitedSubagents = new Set<string>();
  private runningSubagents = 0;
  private turn: string | undefined;
  private answer = { id: '', text: '' };

  /** While hooks work, they tell the model and the mode, and tell of a queued prompt when it is typed. */
  constructor(private readonly hasHooks: () => boolean) {}

  /** The call that an open dialog is about, unless it could be another's. */
  get onlyOpenCall(): [id: string, call: ToolCall] | undefined {
    const [first, second] = this.openCalls;
    const hasSubagent = this.runningSubagents > 0 || this.awaitedSubagents.size > 0;
    return first && !second && !hasSubagent && !startsSubagent(first[1].tool) ? first : undefined;
  }

  read(json: unknown): AgentEvent[] {
    const { data: record } = recordSchema.safeParse(json);
    return record ? stamped(this.readRecord(record), 'transcript', record.timestamp) : [];
  }

  private readRecord(record: z.infer<typeof recordSchema>): Happening[] {
    if (record.type === 'user') return this.readUser(record);
    if (record.type === 'assistant') return this.readAssistant(record);
    if (record.type === 'attachment') {
      const text = textOf(record.attachment.prompt);
      if (isTaskNotification(text)) return this.readNotification(text);
      const isNews = record.attachment.origin?.kind === 'human' && !this.hasHooks();
      return isNews ? [{ type: 'prompt', text: withoutPasteTags(text), turn: this.turn }] : [];
    }
    this.runningSubagents = record.pendingBackgroundAgentCount;
    return this.runningSubagents > 0 || this.awaitedSubagents.size > 0 ? [] : [{ type: 'turn-ended' }];
  }

  private readUser(record: z.infer<typeof userRecord>): Happening[] {
    this.turn = record.promptId ?? this.turn;
    const results = record.message.content.flatMap(({ tool_use_id }) => tool_use_id ?? []);
    for (const id of results) this.openCalls.delete(id);
    if (record.toolUseResult) this.awaitedSubagents.add(record.toolUseResult.agentId);
    if (results.length > 0) return [{ type: 'tool-done' }];

    const text = textOf(record.message.content);
    const kind = record.origin?.kind;
    if (kind === 'human' || kind === 'plugin') return this.readPrompt(text, record);
    if (isTaskNotification(text)) return this.readNotification(text);
    if (/^\[Request interrupted by user/.test(text))
      return [{ type: 'turn-ended', outcome: { kind: text.includes('for tool use') ? 'denied' : 'interrupted' } }];
    if (record.turnOrigin !== undefined || text.startsWith('Stop hook feedback:'))
      return [{ type: 'continued', turn: this.turn }];
    return record.isMeta || kind !== undefined || text.startsWith('<') ? [] : this.readPrompt(text, record);
  }

  private readPrompt(text: string, { promptSource, permissionMode }: z.infer<typeof userRecord>): Happening[] {
    this.openCalls.clear();
    if (this.runningSubagents === 0) this.awaitedSubagents.clear();
    const prompt: Happening = { type: 'prompt', text: asTyped(text), turn: this.turn };
    if (this.hasHooks()) return [promptSource === 'queued' ? { type: 'turn-started', turn: this.turn } : prompt];
    return [{ type: 'facts', mode: permissionMode }, prompt];
  }

  private readNotification(text: string): Happening[] {
    for (const [, id = ''] of text.matchAll(/<task-id>(.*?)<\/task-id>/g))
      if (this.awaitedSubagents.delete(id)) this.runningSubagents = Math.max(this.runningSubagents - 1, 0);
    return [{ type: 'continued', turn: this.turn }];
  }

  private readAssistant({ message, ...record }: z.infer<typeof assistantRecord>): Happening[] {
    const text = textOf(message.content);
    if (record.isApiErrorMessage) return [{ type: 'turn-ended', outcome: failureOf(record.error, text) }];
    // Each block of a message has a record of its own.
    const earlier = this.answer.id === message.id ? this.answer.text : '';
    this.answer = { id: message.id ?? '', text: [earlier, text].filter(Boolean).join('\n') };
    const happenings: Happening[] = [];
    const context = message.usage?.input ? { tokens: message.usage.input, window: null } : undefined;
    happenings.push({ type: 'facts', context, model: this.hasHooks() ? undefined : record.requestedModel });
    for (const { type, id = '', name = 'Tool', input = {} } of message.content) {
      if (type !== 'tool_use') continue;
      this.openCalls.set(id, { tool: name, input });
      happenings.push(toolEvent({ tool: name, input }));
    }
    if (message.stop_reason === 'end_turn' && text !== '' && this.awaitedSubagents.size === 0)
      happenings.push({ type: 'outcome', outcome: { kind: 'answer', text: this.answer.text.trim() } });
    return happenings;
  }
}

const textOf = (blocks: Block[]): string => blocks.flatMap(({ text }) => text ?? []).join('\n');

function asTyped(text: string): string {
  const command = /^<command-(?:name|message)>/.test(text) && /<command-name>(.*?)<\/command-name>/.exec(text)?.[1];
  if (!command) return withoutPasteTags(text);
  return `${command} ${/<command-args>([^]*)<\/command-args>/.exec(text)?.[1] ?? ''}`.trim();
}
