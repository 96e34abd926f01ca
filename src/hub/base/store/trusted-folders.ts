import type { Caller } from '../../../protocol/operations';
import { isInside } from '../../../common/paths';
import type { Database } from './database';

export class TrustedFolders {
  constructor(private readonly database: Database) {}

  /** The editor withdraws only its own trust, so opening a folder in Restricted Mode does not undo `rz trust`. */
  set(folder: string, trustedIn: Caller['kind'], trusted: boolean): void {
    if (trusted) this.database.run('INSERT OR IGNORE INTO trusted_folders VALUES (?, ?)', folder, trustedIn);
    else
      this.database.run("DELETE FROM trusted_folders WHERE folder = ? AND ? IN (trusted_in, 'cli')", folder, trustedIn);
  }

  /** As in VS Code, trust in a folder covers the folders inside it. */
  covers(folder: string): boolean {
    const trusted = this.database.all<{ folder: string }>('SELECT folder FROM trusted_folders');
    return trusted.some((entry) => isInside(entry.folder, folder));
  }
}
