import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import { messageOf, RzError } from '../../../protocol/errors';
import { isDamage } from './inspection';
import { migrations } from './migrations';

/** SQLite, migrated, with its statements cached and its failures put into words. */
export class Database {
  private readonly sqlite: DatabaseSync;
  private readonly statements = new Map<string, StatementSync>();
  private depth = 0;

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
    if (this.depth > 0) return work();
    this.exec('BEGIN IMMEDIATE');
    this.depth++;
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      this.rollBack();
      throw error;
    } finally {
      this.depth--;
    }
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
