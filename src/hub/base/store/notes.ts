import type { Note } from '../../../protocol/runs';
import type { Database } from './database';

export class StoredNotes {
  constructor(private readonly database: Database) {}

  /** Newest first. */
  of(project: string): Note[] {
    const sql = 'SELECT id, at, author, run, tags, text FROM notes WHERE project = ? ORDER BY id DESC';
    const rows = this.database.all<Omit<Note, 'tags'> & { tags: string }>(sql, project);
    return rows.map((row) => ({ ...row, tags: JSON.parse(row.tags) as string[] }));
  }

  count(project: string): number {
    const sql = 'SELECT count(*) AS total FROM notes WHERE project = ?';
    return this.database.get<{ total: number }>(sql, project)?.total ?? 0;
  }

  add(project: string, note: Omit<Note, 'id'>): Note {
    const { at, author, run, tags, text } = note;
    const sql = 'INSERT INTO notes VALUES (NULL, ?, ?, ?, ?, ?, ?) RETURNING id';
    const added = this.database.get<{ id: number }>(sql, project, at, author, run, JSON.stringify(tags), text);
    return { id: added?.id ?? 0, ...note };
  }

  remove(project: string, id: number): boolean {
    return this.database.all('DELETE FROM notes WHERE project = ? AND id = ? RETURNING id', project, id).length > 0;
  }
}
