import type { Database } from './database';
import type { Party } from './party';

export interface StoredTimer {
  id: number;
  session_id: string;
  owner: Party;
  owner_name: string;
  /** In a pane that holds no agent, the foreground program when the timer was set. */
  program: string | null;
  label: string;
  due_at: number;
}

export class StoredTimers {
  constructor(private readonly database: Database) {}

  /** The soonest first. */
  all(): StoredTimer[] {
    return this.database.all('SELECT * FROM timers ORDER BY due_at, id');
  }

  add(timer: Omit<StoredTimer, 'id'>): StoredTimer {
    const { session_id, owner, owner_name, program, label, due_at } = timer;
    const sql = 'INSERT INTO timers VALUES (NULL, ?, ?, ?, ?, ?, ?) RETURNING id';
    const added = this.database.get<{ id: number }>(sql, session_id, owner, owner_name, program, label, due_at);
    return { ...timer, id: added?.id ?? 0 };
  }

  /** False if it has gone off or been cancelled already. */
  remove(id: number): boolean {
    return this.database.all('DELETE FROM timers WHERE id = ? RETURNING id', id).length > 0;
  }

  removeAllOf(owner: Party): void {
    this.database.run('DELETE FROM timers WHERE owner = ?', owner);
  }
}

/** Signals that nobody was waiting for. */
export class KeptSignals {
  constructor(private readonly database: Database) {}

  names(sessionId: string): string[] {
    const rows = this.database.all<{ name: string }>('SELECT name FROM signals WHERE session_id = ?', sessionId);
    return rows.map(({ name }) => name);
  }

  keep(sessionId: string, name: string): void {
    this.database.run('INSERT OR IGNORE INTO signals VALUES (?, ?)', sessionId, name);
  }

  take(sessionId: string, name: string): boolean {
    const sql = 'DELETE FROM signals WHERE session_id = ? AND name = ? RETURNING name';
    return this.database.all(sql, sessionId, name).length > 0;
  }
}

export interface HeldLock {
  name: string;
  /** Chosen by the holder, who shows it to the next hub. */
  token: string;
  pid: number;
  command: string;
}

export class HeldLocks {
  constructor(private readonly database: Database) {}

  get(name: string): HeldLock | undefined {
    return this.database.get('SELECT * FROM locks WHERE name = ?', name);
  }

  set({ name, token, pid, command }: HeldLock): void {
    this.database.run('INSERT OR REPLACE INTO locks VALUES (?, ?, ?, ?)', name, token, pid, command);
  }

  remove(name: string, token: string): void {
    this.database.run('DELETE FROM locks WHERE name = ? AND token = ?', name, token);
  }
}
