import type { Database } from './database';
import type { SessionRecord } from './sessions';

/** A tab that we name, or one that the person has named through us. */
export interface TabRecord {
  tab: number;
  is_manual: 0 | 1;
  /** As we last named it or saw it. */
  name: string;
  /** Its name before that, while it is not known that Zellij has made the change. */
  earlier_name: string | null;
}

export class StoredTabNames {
  constructor(private readonly database: Database) {}

  inSession({ id, instance }: SessionRecord): TabRecord[] {
    return this.database.all('SELECT * FROM tab_names WHERE session_id = ? AND instance = ?', id, instance);
  }

  /** Whether we gave this name before the session was resurrected. */
  gaveEarlier({ id, instance }: SessionRecord, name: string): boolean {
    const sql = 'SELECT 1 FROM tab_names WHERE session_id = ? AND instance != ? AND name = ? AND NOT is_manual';
    return this.database.get(sql, id, instance, name) !== undefined;
  }

  set({ id, instance }: SessionRecord, { tab, is_manual, name, earlier_name }: TabRecord): void {
    const sql = 'INSERT OR REPLACE INTO tab_names VALUES (?, ?, ?, ?, ?, ?)';
    this.database.run(sql, id, instance, tab, is_manual, name, earlier_name);
  }

  remove({ id, instance }: SessionRecord, tab: number): void {
    this.database.run('DELETE FROM tab_names WHERE session_id = ? AND instance = ? AND tab = ?', id, instance, tab);
  }
}
