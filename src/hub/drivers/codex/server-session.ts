import { existsSync } from 'node:fs';
import type { Answer } from '../../base/store/agent-state';
import { stamped, type AgentEvent } from '../shared/events';
import type { LinkContext, Submitted } from '../shared/link';
import { ServerConnection, type ServerMessage } from './server-connection';
import { addressed, threadIds, turns, withThread, type Thread } from './server-messages';
import { ServerThread } from './server-thread';
import { socketIn } from './sources';

const RETRY_MS = { first: 250, most: 30_000 };
const SUBSCRIBE_TRIES = 10;
const UNUSED_NOTIFICATIONS = [
  'item/agentMessage/delta',
  'item/commandExecution/outputDelta',
  'item/plan/delta',
  'item/reasoning/summaryTextDelta',
  'item/reasoning/textDelta',
  'turn/diff/updated',
];

/** A title's thread and a side conversation are ephemeral, and a subagent's has a parent. */
const isConversation = ({ ephemeral, parentThreadId, threadSource }: Thread): boolean =>
  !ephemeral && !parentThreadId && (threadSource ?? 'user') === 'user';

/** The hub as a second client of an agent's app server. It follows the conversation that the interface shows. */
export class ServerSession {
  private connection: ServerConnection | undefined;
  private current: ServerThread | undefined;
  private isSubscribed = false;
  private readonly otherThreads = new Set<string>();
  /** Messages are taken strictly in order, although some need a call first. */
  private work = Promise.resolve();
  private retryAt = 0;
  private retryMs = RETRY_MS.first;
  private isClosed = false;

  constructor(
    private readonly context: Pick<LinkContext, 'folder' | 'clock' | 'logError'>,
    private readonly emit: (events: AgentEvent[]) => void,
  ) {}

  /** Undefined until the server has told of a conversation. */
  get thread(): ServerThread | undefined {
    return this.current;
  }

  keepConnected(): void {
    const { folder, clock } = this.context;
    if (this.connection || this.isClosed || clock.now() < this.retryAt || !existsSync(socketIn(folder))) return;
    this.connection = new ServerConnection(socketIn(folder), clock, {
      onOpen: () => this.queue(() => this.begin()),
      onMessage: (message) => this.queue(() => this.take(message)),
      onClose: () => this.queue(() => this.forget()),
    });
  }

  close(): void {
    this.isClosed = true;
    this.connection?.close();
  }

  /** Codex's own queue stands still after an interrupt, so this starts the turn. In an open turn it cuts in. */
  async prompt(text: string, key?: string): Promise<Submitted> {
    if (!this.current) return 'refused';
    const input = [{ type: 'text', text, text_elements: [] }];
    const { state } = await this.call('turn/start', { threadId: this.current.id, input, clientUserMessageId: key });
    return state === 'done' ? 'taken' : state;
  }

  /** False if it has to be answered in the pane. */
  answer(key: string, answers: Answer[]): boolean {
    const request = this.current?.requests.get(key);
    // The interface goes on showing a subagent's dialog that another client has answered.
    const result = request?.isOwn ? request.resultOf(answers) : undefined;
    return result !== undefined && (this.connection?.send({ id: request?.id, result }) ?? false);
  }

  async interrupt(): Promise<boolean> {
    const open = [...(this.current?.openTurns ?? [])];
    const results = await Promise.all(
      open.map(([threadId, turnId]) => this.call('turn/interrupt', { threadId, turnId })),
    );
    return results.some(({ state }) => state !== 'refused');
  }

  private queue(step: () => Promise<void> | void): void {
    this.work = this.work
      .then(step)
      .catch((error: unknown) => this.context.logError("follow Codex's app server", error));
  }

  private async call(method: string, params: object) {
    return (await this.connection?.call(method, params)) ?? { state: 'refused' as const, result: undefined };
  }

  private async begin(): Promise<void> {
    const clientInfo = { name: 'zellij-agents', title: 'Zellij Agents', version: '1' };
    const capabilities = { experimentalApi: true, optOutNotificationMethods: UNUSED_NOTIFICATIONS };
    if ((await this.call('initialize', { clientInfo, capabilities })).state !== 'done') return this.connection?.close();
    this.connection?.send({ method: 'initialized' });
    const ids = threadIds.safeParse((await this.call('thread/loaded/list', {})).result).data?.data ?? [];
    const threads = (await Promise.all(ids.map((id) => this.readThread(id)))).filter((thread) => thread !== undefined);
    const [newest] = threads
      .filter(isConversation)
      .sort((a, b) => b.updatedAt - a.updatedAt || b.id.localeCompare(a.id));
    if (newest) await this.follow(newest, this.context.clock.now(), threads);
  }

  private forget(): void {
    const now = this.context.clock.now();
    if (this.current && !this.isClosed) this.emit(stamped([{ type: 'status', status: undefined }], 'server', now));
    this.retryMs = this.current ? RETRY_MS.first : Math.min(this.retryMs * 2, RETRY_MS.most);
    this.retryAt = now + this.retryMs;
    this.connection = undefined;
    this.current = undefined;
  }

  private async take(message: ServerMessage): Promise<void> {
    const shown = await this.conversationShownBy(message);
    if (shown) await this.follow(shown, message.at);
    const { current } = this;
    if (!current) return;
    this.emit(current.read(message));
    if (current.isActive && !this.isSubscribed) await this.subscribe(current);
  }

  /** /new announces its thread. /resume does not, but the thread's status or goal is told. Neither works in a turn. */
  private async conversationShownBy({ method, params }: ServerMessage): Promise<Thread | undefined> {
    if (this.current?.isActive) return undefined;
    const started = method === 'thread/started' ? withThread.safeParse(params).data?.thread : undefined;
    const isSign =
      method.startsWith('thread/goal/') || (method === 'thread/status/changed' && !this.isLeftBehind(params));
    const id = started?.id ?? (isSign ? addressed.safeParse(params).data?.threadId : undefined);
    if (id === undefined || id === this.current?.id || this.otherThreads.has(id)) return undefined;
    const thread = started ?? (await this.readThread(id));
    if (thread && isConversation(thread)) return thread;
    if (thread) this.otherThreads.add(id);
    return undefined;
  }

  /** Whether the status is that of a thread which comes to rest or is unloaded, after the interface has moved on. */
  private isLeftBehind(params: unknown): boolean {
    return this.current !== undefined && !JSON.stringify(params).includes('"type":"active"');
  }

  private async readThread(threadId: string): Promise<Thread | undefined> {
    return withThread.safeParse((await this.call('thread/read', { threadId })).result).data?.thread;
  }

  private async follow(thread: Thread, at: number, loaded: Thread[] = []): Promise<void> {
    // Otherwise our listening would keep it loaded.
    if (this.current && this.isSubscribed) void this.call('thread/unsubscribe', { threadId: this.current.id });
    const current = new ServerThread(thread);
    for (const each of loaded) current.noteStatus(each);
    this.current = current;
    this.isSubscribed = false;
    const hasPrompt = thread.preview !== '';
    const conversation = {
      type: 'conversation',
      id: hasPrompt ? thread.id : undefined,
      transcript: thread.path ?? undefined,
    } as const;
    this.emit(stamped([conversation, { type: 'facts', model: thread.model ?? undefined }], 'server', at));
    if (hasPrompt || current.isActive) await this.subscribe(current);
    if (this.current === current) this.emit(current.withStatus([], at));
  }

  /** Turns and dialogs come only to a client that has resumed the thread, which fails until its first turn is stored. */
  private async subscribe(current: ServerThread): Promise<void> {
    const { clock } = this.context;
    const threadId = current.id;
    for (let tries = 0; tries < SUBSCRIBE_TRIES; tries++) {
      const { data } = withThread.safeParse(
        (await this.call('thread/resume', { threadId, excludeTurns: true })).result,
      );
      if (!data) {
        await clock.sleep(100);
        continue;
      }
      this.isSubscribed = true;
      const facts = {
        type: 'facts',
        model: data.thread.model ?? undefined,
        mode: data.collaborationMode?.mode,
      } as const;
      this.emit(stamped([{ type: 'conversation', id: threadId }, facts], 'server', clock.now()));
      const listed = await this.call('thread/turns/list', { threadId, limit: 1, itemsView: 'full' });
      const [last] = turns.safeParse(listed.result).data?.data ?? [];
      if (last) this.emit(current.catchUp(last, clock.now()));
      for (const subagent of current.awaitedSubagents)
        void this.call('thread/resume', { threadId: subagent, excludeTurns: true });
      return;
    }
    // Its status alone would be worse than hooks and the screen.
    this.current = undefined;
    this.emit(stamped([{ type: 'status', status: undefined }], 'server', clock.now()));
  }
}
