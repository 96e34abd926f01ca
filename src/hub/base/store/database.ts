import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import { messageOf, RzError } from '../../../protocol/errors';
import { isDamage } from './inspection';
import { migrations } from './migrations';

/** SQLite, migrated, with its statements cached and its failures put into words. */
export class Database {
  private readonly sqlite: DatabaseSync;
  private readonly statements = new Map<string, StatementSync>();
  /** Set during a transaction. */
  private pending: { undo: (() => void)[]; announce: (() => void)[] } | undefined;

  constructor(private readonly file: string) {
    this.sqlite = this.guarded(() => new DatabaseSync(file));
    // SQLite's own LIKE ignores case only in ASCII.
    this.sqlite.function('holds_text', (text, part) =>
      Number(String(text).toLowerCase().includes(String(part).toLowerCase())),
    );
    const version = this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0;
    this.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL');
    migrations.slice(version).forEach((migration, index) => {
      this.transaction(() => this.exec(`${migration}; PRAGMA user_version = ${version + index + 1}`));
    });
  }

  run(sql: string, ...values: SQLInputValue[]): void {
    this.guarded(() => this.prepared(sql).run(...values));
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.guarded(() => this.prepared(sql).all(...values) as Row[]);
  }

  get<Row>(sql: string, ...values: SQLInputValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  transaction<T>(work: () => T): T {
    if (this.pending) return work();
    this.exec('BEGIN IMMEDIATE');
    const { undo, announce } = (this.pending = { undo: [] as (() => void)[], announce: [] as (() => void)[] });
    let result: T;
    try {
      result = work();
      this.exec('COMMIT');
    } catch (error) {
      this.rollBack();
      for (const step of undo.reverse()) step();
      throw error;
    } finally {
      this.pending = undefined;
    }
    for (const step of announce) step();
    return result;
  }

  /** At once outside a transaction, and never if it is rolled back. */
  afterCommit(act: () => void): void {
    if (this.pending) this.pending.announce.push(act);
    else act();
  }

  onRollback(undo: () => void): void {
    this.pending?.undo.push(undo);
  }

  /** Changes an object that mirrors a row. A transaction is synchronous, so only its own code sees a change that is undone. */
  assign<T extends object>(target: T, changes: Partial<T>): void {
    const before = Object.fromEntries(Object.keys(changes).map((key) => [key, target[key as keyof T]]));
    Object.assign(target, changes);
    this.onRollback(() => Object.assign(target, before));
  }

  close(): void {
    this.sqlite.close();
  }

  private rollBack(): void {
    try {
      this.sqlite.exec('ROLLBACK');
    } catch {
      // After some failures, such as a full disk, SQLite has rolled back by itself.
    }
  }

  private exec(sql: string): void {
    this.guarded(() => this.sqlite.exec(sql));
  }

  private prepared(sql: string): StatementSync {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      const advice = isDamage(cause) ? ' Run "rz hub stop", and the next hub sets it aside.' : '';
      throw new RzError('store-failed', `The message store ${this.file} failed: ${messageOf(cause)}.${advice}`, {
        cause,
      });
    }
  }
}
