import type { Outcome, ReportedStatus } from '../../base/store/agent-state';
import { stamped, type AgentEvent, type Happening } from '../shared/events';
import { describeTool } from '../shared/tool-text';
import { readRequest, type FileChanges, type ServerDialog } from './dialogs';
import type { ServerMessage } from './server-connection';
import {
  addressed,
  threadNews,
  withLimits,
  type Item,
  type Thread,
  type ThreadNews,
  type ThreadStatus,
  type Turn,
} from './server-messages';
import { failureOf, limitLiftsAt, TurnEnds } from './turn-ends';

export type PendingRequest = ServerDialog & { id: number | string; isOwn: boolean };

/** Turns the server's messages into the events of one conversation. It does no I/O. */
export class ServerThread {
  readonly id: string;
  /** By the key of each one's dialog. */
  readonly requests = new Map<string, PendingRequest>();
  /** The id of the open turn, of this thread and of its subagents. */
  readonly openTurns = new Map<string, string>();
  private readonly statuses = new Map<string, ThreadStatus>();
  private readonly changes = new Map<string, FileChanges>();
  private readonly subagents = new Set<string>();
  private readonly ends = new TurnEnds();
  private limits: unknown;
  private told: ReportedStatus | undefined;

  constructor(thread: Thread) {
    this.id = thread.id;
    this.statuses.set(thread.id, thread.status);
  }

  get isActive(): boolean {
    return this.statuses.get(this.id)?.type === 'active';
  }

  get awaitedSubagents(): string[] {
    return this.ends.subagents;
  }

  get status(): ReportedStatus {
    const threads = [this.id, ...this.subagents];
    if (threads.some((id) => this.statuses.get(id)?.activeFlags?.some((flag) => flag.startsWith('waiting'))))
      return 'waiting';
    // The thread calls itself idle just before it tells how its turn ended.
    return this.isActive || this.openTurns.has(this.id) || this.ends.isHolding ? 'working' : 'idle';
  }

  read(message: ServerMessage): AgentEvent[] {
    if (message.method === 'account/rateLimits/updated')
      this.limits = withLimits.safeParse(message.params).data?.rateLimits;
    const news = threadNews.safeParse(message).data;
    const happenings = news ? this.readNews(news, message.at) : this.readRequest(message);
    return this.withStatus(happenings, message.at);
  }

  /** For the turn that began before we listened. */
  catchUp(turn: Turn, now: number): AgentEvent[] {
    let at = (turn.startedAt ?? 0) * 1000;
    const events = turn.items.flatMap((item) => {
      at = Math.max(at, item.startedAtMs ?? item.completedAtMs ?? 0);
      return this.stamp([...this.itemStarted(item, turn.id, true), ...this.itemCompleted(item, turn.id)], at);
    });
    if (turn.status === 'inProgress') {
      this.openTurns.set(this.id, turn.id);
      return events;
    }
    // Subagents of a turn that is over may have gone with an earlier server.
    for (const thread of this.ends.subagents)
      if (this.statuses.get(thread)?.type !== 'active') this.ends.subagentEnded(thread, { kind: 'interrupted' });
    // A turn's times are in whole seconds.
    const endedAt = Math.max(at, Math.min(((turn.startedAt ?? 0) + 1) * 1000 + (turn.durationMs ?? 0), now));
    return [...events, ...this.stamp(this.ends.turnEnded(turn.id, this.outcomeOf(turn, endedAt)), endedAt)];
  }

  noteStatus({ id, status }: Thread): void {
    this.statuses.set(id, status);
  }

  /** Adds the status, if it has changed. */
  withStatus(happenings: Happening[], at: number): AgentEvent[] {
    const { status } = this;
    const change: Happening[] = status === this.told ? [] : [{ type: 'status', status }];
    this.told = status;
    return this.stamp([...happenings, ...change], at);
  }

  /** Hooks tell of prompts and tools first, so the server's word on them ranks as a transcript's. */
  private stamp(happenings: Happening[], at: number): AgentEvent[] {
    return happenings.flatMap((each) =>
      stamped([each], /^(?:prompt|tool)/.test(each.type) ? 'transcript' : 'server', at),
    );
  }

  private readNews({ method, params }: ThreadNews, at: number): Happening[] {
    const isOwn = params.threadId === this.id;
    switch (method) {
      case 'thread/status/changed':
        this.statuses.set(params.threadId, params.status);
        return [];
      case 'turn/started':
        // A turn that we caught up with may still be announced.
        if (this.openTurns.get(params.threadId) === params.turn.id) return [];
        this.openTurns.set(params.threadId, params.turn.id);
        return isOwn ? this.ends.turnStarted() : [];
      case 'turn/completed': {
        this.openTurns.delete(params.threadId);
        const outcome = this.outcomeOf(params.turn, at);
        return isOwn ? this.ends.turnEnded(params.turn.id, outcome) : this.ends.subagentEnded(params.threadId, outcome);
      }
      case 'item/started':
        // The first turn is announced before we can listen.
        if (params.item.type === 'userMessage') this.openTurns.set(params.threadId, params.turnId);
        return this.itemStarted(params.item, params.turnId, isOwn);
      case 'item/completed':
        if (params.item.type === 'fileChange') this.changes.delete(params.item.id);
        if (params.item.type === 'subAgentActivity') this.subagents.add(params.item.agentThreadId);
        return isOwn ? this.itemCompleted(params.item, params.turnId) : [];
      case 'serverRequest/resolved': {
        const key = [...this.requests.values()].find(({ id }) => id === params.requestId)?.dialog.key;
        return key !== undefined && this.requests.delete(key) ? [{ type: 'dialog-closed', key }] : [];
      }
      case 'thread/settings/updated': {
        const { model, collaborationMode } = params.threadSettings;
        return isOwn ? [{ type: 'facts', model, mode: collaborationMode?.mode }] : [];
      }
      case 'thread/tokenUsage/updated': {
        const { last, modelContextWindow } = params.tokenUsage;
        return isOwn
          ? [{ type: 'facts', context: { tokens: last.totalTokens, window: modelContextWindow ?? null } }]
          : [];
      }
    }
  }

  private itemStarted(item: Item, turn: string, isOwn: boolean): Happening[] {
    if (item.type === 'fileChange') this.changes.set(item.id, item.changes);
    const activity = isOwn ? activityOf(item) : undefined;
    return activity === undefined ? [] : [{ type: 'tool', activity, turn }];
  }

  private itemCompleted(item: Item, turn: string): Happening[] {
    if (item.type === 'userMessage') return [{ type: 'prompt', text: item.content, turn }];
    if (item.type === 'plan') this.ends.planProposed(turn, item.text);
    if (item.type !== 'subAgentActivity') return activityOf(item) === undefined ? [] : [{ type: 'tool-done', turn }];
    const thread = item.agentThreadId;
    this.subagents.add(thread);
    if (item.kind === 'started' || (item.kind === 'interacted' && this.statuses.get(thread)?.type === 'active'))
      this.ends.subagentStarted(thread, item.agentPath);
    // Its own turn's end has mostly come first, with its answer.
    return /^(?:completed|interrupted)$/.test(item.kind)
      ? this.ends.subagentEnded(thread, { kind: 'answer', text: undefined })
      : [];
  }

  private outcomeOf({ status, error, items }: Turn, at: number): Outcome {
    if (error) return failureOf(error.message, error.codexErrorInfo, limitLiftsAt(this.limits, at));
    if (status !== 'completed') return { kind: 'interrupted' };
    return { kind: 'answer', text: items.findLast((item) => item.type === 'agentMessage')?.text };
  }

  private readRequest({ id, method, params }: ServerMessage): Happening[] {
    const { threadId, turnId, itemId, approvalId } = addressed.safeParse(params).data ?? {};
    const isOwn = threadId === this.id;
    if (id === undefined || (!isOwn && !this.subagents.has(threadId ?? ''))) return [];
    // A question has the key that its hook gives it. One command can ask twice.
    const key = method === 'item/tool/requestUserInput' && itemId ? itemId : `${approvalId ?? itemId ?? turnId}:${id}`;
    const request = readRequest(key, method, params, this.changes.get(itemId ?? ''));
    if (!request) return [];
    if (!isOwn && request.dialog.kind === 'permission')
      for (const part of request.dialog.parts) part.text_goes = undefined;
    this.requests.set(key, { ...request, id, isOwn });
    return [{ type: 'dialog', dialog: request.dialog }];
  }
}

function activityOf(item: Item): string | undefined {
  if (item.type === 'commandExecution' && item.source !== 'userShell')
    return describeTool('Bash', { command: item.command });
  if (item.type === 'fileChange')
    return describeTool('apply_patch', { path: item.changes.map(({ path }) => path).join(' ') });
  return item.type === 'mcpToolCall' ? `mcp__${item.server}__${item.tool}` : undefined;
}
