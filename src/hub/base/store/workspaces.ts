import type { Database } from './database';

/** Where each session's workspace is, and a copy of its Markdown files, since /tmp does not outlast a reboot. */
export class WorkspaceCopies {
  constructor(private readonly database: Database) {}

  folderOf(sessionId: string): string | undefined {
    return this.database.get<{ folder: string }>('SELECT folder FROM workspaces WHERE session_id = ?', sessionId)
      ?.folder;
  }

  add(sessionId: string, folder: string): void {
    this.database.run('INSERT OR IGNORE INTO workspaces VALUES (?, ?)', sessionId, folder);
  }

  copyOf(sessionId: string, name: string): Uint8Array | undefined {
    const sql = 'SELECT content FROM workspace_files WHERE session_id = ? AND name = ?';
    return this.database.get<{ content: Uint8Array }>(sql, sessionId, name)?.content;
  }

  save(sessionId: string, name: string, content: Uint8Array): void {
    // node:sqlite binds an empty array as NULL.
    this.database.run(
      "INSERT OR REPLACE INTO workspace_files VALUES (?, ?, coalesce(?, x''))",
      sessionId,
      name,
      content,
    );
  }
}
