import { EventEmitter } from 'node:events';
import type { Database } from './database';

/** A small table of JSON objects. All stay in memory, one object each, so whoever holds one sees its changes. */
export class Records<T extends { readonly id: string }> extends EventEmitter<{ changed: [T] }> {
  private readonly byId: Map<string, T>;

  constructor(
    private readonly database: Database,
    private readonly table: string,
  ) {
    super();
    const rows = database.all<{ id: string; details: string }>(`SELECT * FROM ${table} ORDER BY rowid`);
    this.byId = new Map(rows.map(({ id, details }) => [id, JSON.parse(details) as T]));
  }

  /** Oldest first. */
  all(): T[] {
    return [...this.byId.values()];
  }

  get(id: string | undefined): T | undefined {
    return id === undefined ? undefined : this.byId.get(id);
  }

  save(record: T, changes: Partial<T> = {}): T {
    const sql = `INSERT INTO ${this.table} VALUES (?, ?) ON CONFLICT DO UPDATE SET details = excluded.details`;
    this.database.run(sql, record.id, JSON.stringify({ ...record, ...changes }));
    if (!this.byId.has(record.id)) this.database.onRollback(() => this.byId.delete(record.id));
    this.database.assign(record, changes);
    this.byId.set(record.id, record);
    this.database.afterCommit(() => this.emit('changed', record));
    return record;
  }

  delete(record: T): void {
    this.database.run(`DELETE FROM ${this.table} WHERE id = ?`, record.id);
    this.byId.delete(record.id);
    this.database.onRollback(() => this.byId.set(record.id, record));
    this.database.afterCommit(() => this.emit('changed', record));
  }
}
