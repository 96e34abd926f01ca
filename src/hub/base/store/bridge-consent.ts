import type { Database } from './database';

/** That the person agreed to the bridge, and in which of Zellij's files the grant was recorded. */
export class BridgeConsent {
  private file: string | undefined;

  constructor(private readonly database: Database) {
    this.file = database.get<{ grants_file: string }>('SELECT grants_file FROM bridge_consent')?.grants_file;
  }

  get grantsFile(): string | undefined {
    return this.file;
  }

  set(grantsFile: string | undefined): void {
    this.database.transaction(() => {
      this.database.run('DELETE FROM bridge_consent');
      if (grantsFile !== undefined) this.database.run('INSERT INTO bridge_consent VALUES (?)', grantsFile);
    });
    this.file = grantsFile;
  }
}
