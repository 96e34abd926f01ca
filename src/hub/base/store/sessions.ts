import type { Database } from './database';

export interface SessionRecord {
  id: string;
  name: string;
  /** The Zellij server that last ran it. */
  instance: string;
}

/** The instance of a session that no server carries on. */
export const DELETED = 'deleted';

export class Sessions {
  private readonly byId: Map<string, SessionRecord>;

  constructor(private readonly database: Database) {
    const rows = database.all<SessionRecord>('SELECT * FROM sessions ORDER BY rowid');
    this.byId = new Map(rows.map((session) => [session.id, session]));
  }

  all(): SessionRecord[] {
    return [...this.byId.values()];
  }

  get(id: string): SessionRecord | undefined {
    return this.byId.get(id);
  }

  save(session: SessionRecord): void {
    this.database.run(
      'INSERT INTO sessions VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET name = excluded.name, instance = excluded.instance',
      session.id,
      session.name,
      session.instance,
    );
    this.byId.set(session.id, session);
  }
}
