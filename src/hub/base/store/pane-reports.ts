import type { Database } from './database';

/** What a program said of itself with a `pane_status` pipe. */
export interface PaneReport {
  instance: string;
  pane: number;
  status: string;
  /** Takes the place of `status` once the person looks at the pane. */
  on_focus: string | null;
}

export class PaneReports {
  constructor(private readonly database: Database) {}

  get(instance: string, pane: number): PaneReport | undefined {
    return this.database.get('SELECT * FROM pane_reports WHERE instance = ? AND pane = ?', instance, pane);
  }

  awaitingFocus(instance: string): PaneReport[] {
    return this.database.all('SELECT * FROM pane_reports WHERE instance = ? AND on_focus IS NOT NULL', instance);
  }

  /** For a pane that has a new program. */
  clear(pane: { instance: string; id: number } | undefined): void {
    if (pane) this.database.run('DELETE FROM pane_reports WHERE instance = ? AND pane = ?', pane.instance, pane.id);
  }

  set({ instance, pane, status, on_focus }: PaneReport): void {
    this.database.transaction(() => {
      this.database.run('DELETE FROM pane_reports WHERE instance NOT IN (SELECT instance FROM sessions)');
      this.database.run('INSERT OR REPLACE INTO pane_reports VALUES (?, ?, ?, ?)', instance, pane, status, on_focus);
    });
  }
}
