import { EventEmitter } from 'node:events';
import type { EnvelopeKind } from '../../../protocol/envelope';
import type { Message, Row } from '../../../protocol/model';
import { newId } from '../../../protocol/names';
import type { Clock } from '../clock';
import type { Database } from './database';
import type { NewMessage, StoredMessage } from './message-record';
import type { Party } from './party';

type Progress = Partial<
  Pick<StoredMessage, 'recipient' | 'state' | 'reason' | 'step' | 'attempt' | 'typed_into' | 'unread' | 'follows'>
>;
type MessageRow = Omit<StoredMessage, 'kind' | 'tools'> & { kind: string; tools: string | null };

type Tally = Pick<Row, 'messages' | 'unread' | 'pending' | 'held_reason'>;

export interface HistoryFilter {
  last?: number;
  before_seq?: number;
  search?: string;
  thread?: string;
}

const MAX_TOOLS = 500;
const TEXT = "coalesce(kind ->> '$.body.text', kind ->> '$.body.message', kind ->> '$.body.label', '')";
// Up the refs to the first message, and then down to all that answer it.
const THREAD = `WITH RECURSIVE
  above(id, ref) AS (SELECT id, ref FROM messages WHERE id = ? UNION SELECT m.id, m.ref FROM messages m JOIN above ON m.id = above.ref),
  thread(id) AS (SELECT id FROM above UNION SELECT m.id FROM messages m JOIN thread ON m.ref = thread.id)
  SELECT id FROM thread`;

const PENDING = "state IN ('queued', 'held')";

export class Messages extends EventEmitter<{ changed: [StoredMessage] }> {
  private readonly tallies = new Map<Party, Tally>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {
    super();
    this.setMaxListeners(0);
  }

  add(fields: NewMessage): StoredMessage {
    const {
      id = newId(),
      ts = this.clock.now(),
      ref = null,
      source = 'sent',
      form = 'envelope',
      reason = null,
      step = 'waiting',
      unread = 0,
      follows = null,
    } = fields;
    const { session_id, sender, sender_name, recipient, recipient_name, state, kind } = fields;
    const sql = 'INSERT INTO messages VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0, NULL, ?, ?, ?, NULL)';
    const parties = [sender, sender_name, recipient, recipient_name];
    this.database.run(
      sql,
      id,
      session_id,
      ts,
      ...parties,
      ref,
      source,
      form,
      state,
      reason,
      step,
      unread,
      JSON.stringify(kind),
      follows,
    );
    return this.announce(id);
  }

  update(id: string, progress: Progress): StoredMessage {
    if (progress.recipient) this.tallies.clear();
    const assignments = Object.keys(progress).map((column) => `${column} = ?`);
    this.database.run(`UPDATE messages SET ${assignments.join(', ')} WHERE id = ?`, ...Object.values(progress), id);
    return this.announce(id);
  }

  addTool(id: string, tool: { at: number; text: string }): void {
    const tools = [...(this.get(id)?.tools ?? []), tool].slice(-MAX_TOOLS);
    this.database.run('UPDATE messages SET tools = ? WHERE id = ?', JSON.stringify(tools), id);
    this.announce(id);
  }

  get(id: string | undefined): StoredMessage | undefined {
    return id === undefined ? undefined : this.select('WHERE id = ?', id)[0];
  }

  /** The message whose turn it is. One that is half typed comes before an older one that was retried. */
  firstInQueue(recipient: Party): StoredMessage | undefined {
    const inQueue = `recipient = ? AND ${PENDING} AND step IN ('waiting', 'pasting', 'submitting')`;
    return this.select(
      `WHERE seq = (SELECT seq FROM messages WHERE ${inQueue} ORDER BY step = 'waiting', seq LIMIT 1)`,
      recipient,
    )[0];
  }

  pendingFor(recipient: Party, step?: StoredMessage['step']): StoredMessage[] {
    return this.select(
      `WHERE recipient = ? AND ${PENDING} AND step = coalesce(?, step) ORDER BY seq`,
      recipient,
      step ?? null,
    );
  }

  countPending(recipient: Party): number {
    return this.count(`recipient = ? AND ${PENDING}`, recipient);
  }

  /** Kept until one of that party's messages changes, since every row of every update asks. */
  tallyOf(party: Party): Tally {
    const sql = `SELECT reason FROM messages WHERE recipient = ? AND ${PENDING} AND reason IS NOT NULL ORDER BY seq LIMIT 1`;
    const tally = this.tallies.get(party) ?? {
      messages: this.count('sender = ?', party) + this.count('recipient = ?', party),
      unread: this.count('sender = ? AND unread = 1', party),
      pending: this.countPending(party),
      held_reason: this.database.get<{ reason: string }>(sql, party)?.reason ?? null,
    };
    this.tallies.set(party, tally);
    return tally;
  }

  /** None that still waits, or is unread. False once there is none left. */
  deleteSomeBefore(time: number): boolean {
    const old = `SELECT seq FROM messages WHERE ts < ? AND NOT (${PENDING}) AND NOT unread LIMIT 500`;
    this.tallies.clear();
    return this.database.all(`DELETE FROM messages WHERE seq IN (${old}) RETURNING 1`, time).length > 0;
  }

  recipientsWithPending(): Party[] {
    const sql = `SELECT DISTINCT recipient FROM messages WHERE ${PENDING}`;
    return this.database.all<{ recipient: Party }>(sql).map(({ recipient }) => recipient);
  }

  repliesTo(message: StoredMessage): StoredMessage[] {
    return this.select('WHERE ref = ? ORDER BY seq', message.id);
  }

  markRead(sessionId: string, sender: Party | undefined): void {
    const sql =
      'SELECT id FROM messages INDEXED BY messages_unread WHERE unread = 1 AND session_id = ? AND sender = coalesce(?, sender)';
    const unread = this.database.all<{ id: string }>(sql, sessionId, sender ?? null);
    if (unread.length > 0) this.database.transaction(() => unread.forEach(({ id }) => this.update(id, { unread: 0 })));
  }

  /** Oldest first. */
  history(sessionId: string, party: Party | undefined, filter: HistoryFilter): StoredMessage[] {
    const { last = -1, before_seq = Number.MAX_SAFE_INTEGER, search, thread } = filter;
    const conditions: [string, ...(string | number)[]][] = [scopeOf(sessionId, party), ['seq < ?', before_seq]];
    if (search !== undefined) conditions.push([`holds_text(${TEXT}, ?)`, search]);
    if (thread !== undefined) conditions.push([`id IN (${THREAD})`, thread]);
    const where = conditions.map(([condition]) => condition).join(' AND ');
    const values = conditions.flatMap(([, ...own]) => own);
    return this.select(`WHERE ${where} ORDER BY seq DESC LIMIT ?`, ...values, last).reverse();
  }

  after(seq: number, sessionId: string, party: Party | undefined): StoredMessage[] {
    const [scope, ...values] = scopeOf(sessionId, party);
    return this.select(`WHERE ${scope} AND seq > ? ORDER BY seq LIMIT 200`, ...values, seq);
  }

  /** The senders of what was typed, or is to be typed, between two agents. Oldest first. */
  sendersBetween(a: Party, b: Party, since: number): Party[] {
    const sql = `SELECT sender FROM messages WHERE sender IN (?, ?) AND recipient IN (?, ?) AND ts > ?
                 AND (typed_into IS NOT NULL OR ${PENDING}) ORDER BY seq`;
    return this.database.all<{ sender: Party }>(sql, a, b, a, b, since).map(({ sender }) => sender);
  }

  /** How many went between each two parties. The text of a turn that was only kept in the log went nowhere. */
  traffic(sessionId: string, since: number): { sender: Party; recipient: Party; messages: number }[] {
    const sql = `SELECT sender, recipient, count(*) AS messages FROM messages
                 WHERE session_id = ? AND ts >= ? AND NOT (source = 'turn' AND reason IS NOT NULL) GROUP BY 1, 2`;
    return this.database.all(sql, sessionId, since);
  }

  private count(condition: string, party: Party): number {
    return (
      this.database.get<{ total: number }>(`SELECT count(*) AS total FROM messages WHERE ${condition}`, party)?.total ??
      0
    );
  }

  private select(clauses: string, ...values: (string | number | null)[]): StoredMessage[] {
    const rows = this.database.all<MessageRow>(`SELECT * FROM messages ${clauses}`, ...values);
    return rows.map((row) => ({
      ...row,
      kind: JSON.parse(row.kind) as EnvelopeKind,
      tools: row.tools === null ? undefined : (JSON.parse(row.tools) as Message['tools']),
    }));
  }

  private announce(id: string): StoredMessage {
    const message = this.get(id);
    if (!message) throw new Error(`Message ${id} is not in the store.`);
    const forgetTallies = () => [message.sender, message.recipient].forEach((party) => this.tallies.delete(party));
    forgetTallies();
    // Later, so that listeners run outside any transaction that this is part of, and that may be rolled back.
    queueMicrotask(() => {
      forgetTallies();
      const stored = this.get(id);
      if (stored) this.emit('changed', stored);
    });
    return message;
  }
}

const scopeOf = (sessionId: string, party: Party | undefined): [string, ...string[]] =>
  party ? ['(sender = ? OR recipient = ?)', party, party] : ['session_id = ?', sessionId];
