import type { Tokens } from '../../../protocol/activity';
import type { Database } from './database';

/** One request to the model. A transcript may repeat it, under the same key. */
export interface TokenUse extends Tokens {
  key: string;
  at: number;
}

export type MomentKind = 'status' | 'turn' | 'tool';

export interface Moment {
  at: number;
  text: string;
}

/** What each agent did when, and what it cost. */
export class History {
  constructor(private readonly database: Database) {}

  add(agentId: string, kind: MomentKind, { at, text }: Moment): void {
    this.database.run('INSERT INTO moments VALUES (?, ?, ?, ?)', agentId, at, kind, text);
  }

  /** Oldest first, and at most the newest `limit`. */
  between(agentId: string, kind: MomentKind, from: number, to: number, limit: number): Moment[] {
    const sql = `SELECT at, text FROM moments WHERE agent_id = ? AND kind = ? AND at >= ? AND at < ?
                 ORDER BY at DESC, rowid DESC LIMIT ?`;
    return this.database.all<Moment>(sql, agentId, kind, from, to, limit).reverse();
  }

  count(agentId: string, kind: MomentKind): number {
    const sql = 'SELECT count(*) AS total FROM moments WHERE agent_id = ? AND kind = ?';
    return this.database.get<{ total: number }>(sql, agentId, kind)?.total ?? 0;
  }

  /** False once there is none left. */
  deleteSomeBefore(time: number): boolean {
    const sql = 'DELETE FROM moments WHERE rowid IN (SELECT rowid FROM moments WHERE at < ? LIMIT 2000) RETURNING 1';
    return this.database.all(sql, time).length > 0;
  }

  /** Reading a transcript again counts nothing twice. */
  addTokens(agentId: string, conversation: string, uses: TokenUse[]): void {
    const sql = `INSERT INTO token_use VALUES (?, ?, ?, ?, ?, ?, ?)
                 ON CONFLICT DO UPDATE SET input = excluded.input, cached = excluded.cached, output = excluded.output`;
    this.database.transaction(() => {
      for (const { key, at, input, cached, output } of uses)
        this.database.run(sql, agentId, conversation, key, at, input, cached, output);
    });
  }

  tokensSince(agentId: string, from: number): TokenUse[] {
    return this.database.all('SELECT * FROM token_use WHERE agent_id = ? AND at >= ? ORDER BY at', agentId, from);
  }

  /** A conversation that has passed from one of them to another counts once. */
  tokens(agentIds: string[]): Tokens | undefined {
    const sql = `SELECT sum(input) AS input, sum(cached) AS cached, sum(output) AS output FROM (
                   SELECT * FROM token_use WHERE agent_id IN (SELECT value FROM json_each(?)) GROUP BY conversation, key
                 ) HAVING count(*) > 0`;
    return this.database.get(sql, JSON.stringify(agentIds));
  }
}
