import { DatabaseSync, type SQLInputValue } from 'node:sqlite';
import { openFilesOf, processesWith, type PaneProcess } from '../../roster/processes';
import type { AgentEvent } from '../shared/events';
import { parseOrSkip } from '../shared/json-lines';
import type { LinkContext } from '../shared/link';
import { eventsSince, promptIn, storedMessage, storedPart, type StoredMessage } from './stored-turn';

const MESSAGES = `SELECT message.id, session_id, message.data FROM message JOIN session ON session.id = session_id
  WHERE parent_id IS NULL AND message.time_created >= ?`;
const RECENT_MESSAGES = 200;
// Whichever OpenCode wrote a prompt this new is still running.
const FRESH_MS = 2000;

export const databaseFileOf = (pid: number): string | undefined =>
  openFilesOf(pid).find((file) => /\/opencode[^/]*\.db$/.test(file));

/**
 * Reads the turns of an OpenCode that has no plugin of ours. All of a person's OpenCodes share one database, and no
 * record names its process. So a prompt counts only if it holds the id of the message that we typed into this pane,
 * or if no other OpenCode runs.
 */
export class StoredTurns {
  private readonly sqlite: DatabaseSync;
  private readonly judged = new Set<string>();
  private version: unknown;
  private open: { prompt: StoredMessage; messages: StoredMessage[]; told: number } | undefined;

  constructor(
    private readonly file: string,
    private readonly cli: PaneProcess,
    private readonly context: Pick<LinkContext, 'agent' | 'clock'>,
  ) {
    this.sqlite = new DatabaseSync(file, { readOnly: true });
  }

  /** Throws if the tables are not as we know them. */
  poll(): AgentEvent[] {
    const version = this.sqlite.prepare('PRAGMA data_version').get()?.data_version;
    const hasChanged = version !== this.version;
    const events = this.followOpenTurn(hasChanged);
    if (hasChanged && !this.open) events.push(...this.findTurn());
    this.version = version;
    return events;
  }

  close(): void {
    this.sqlite.close();
  }

  private findTurn(): AgentEvent[] {
    const isRecentPrompt = `message.rowid > (SELECT max(rowid) FROM message) - ${RECENT_MESSAGES}
      AND message.data ->> 'role' = 'user'`;
    const rows = this.rowsWhere(isRecentPrompt, this.cli.startedAt).filter(({ id }) => !this.judged.has(String(id)));
    // Its parts are written a moment after a message.
    for (const prompt of rows.flatMap((row) => this.messageOf(row)).filter(({ parts }) => parts.length > 0)) {
      this.judged.add(prompt.id);
      if (!this.isOurs(prompt)) continue;
      this.open = { prompt, messages: [], told: 0 };
      const conversation = { type: 'conversation', id: prompt.session, at: prompt.time.created } as const;
      return [{ ...conversation, source: 'transcript' }, ...this.followOpenTurn(true)];
    }
    return [];
  }

  private followOpenTurn(hasChanged: boolean): AgentEvent[] {
    const { open } = this;
    if (!open) return [];
    if (hasChanged) {
      const rows = this.rowsWhere('session_id = ?', open.prompt.time.created, open.prompt.session);
      open.messages = rows.flatMap((row) => this.messageOf(row));
    }
    const { events, isOver } = eventsSince(open.messages, this.context.clock.now());
    const news = events.slice(open.told);
    open.told = events.length;
    if (!isOver && open.messages.length > 0) return news;
    const endedAt = events.at(-1)?.at ?? 0;
    for (const { id, time } of open.messages) if (time.created < endedAt) this.judged.add(id);
    this.open = undefined;
    return news;
  }

  private isOurs(prompt: StoredMessage): boolean {
    const { agent, clock } = this.context;
    const text = promptIn(prompt);
    if (text === undefined) return false;
    const { id, message_id, phase } = agent.turn;
    if (phase !== 'idle' && id === prompt.id) return true;
    if (message_id !== undefined && text.trimStart().startsWith(`@@RZ:{"id":"${message_id}"`)) return true;
    return clock.now() - prompt.time.created < FRESH_MS && this.runsAlone();
  }

  private runsAlone(): boolean {
    const { pid, env } = this.cli;
    const others = processesWith('HOME', env.HOME ?? '').filter((other) => ![pid, process.pid].includes(other.pid));
    return env.HOME !== undefined && !others.some((other) => openFilesOf(other.pid).includes(this.file));
  }

  private rowsWhere(condition: string, ...values: SQLInputValue[]) {
    return this.sqlite.prepare(`${MESSAGES} AND ${condition} ORDER BY message.time_created, message.id`).all(...values);
  }

  private messageOf({ id, session_id, data }: Record<string, unknown>): StoredMessage[] {
    const parts = this.sqlite
      .prepare('SELECT data FROM part WHERE message_id = ? ORDER BY id')
      .all(String(id))
      .flatMap((part) => storedPart.safeParse(parseOrSkip(String(part.data))).data ?? []);
    const message = storedMessage.safeParse({ ...Object(parseOrSkip(String(data))), id, session: session_id, parts });
    return message.success ? [message.data] : [];
  }
}
