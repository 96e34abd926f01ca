import { Agents } from './agents';
import { Database } from './database';
import { Messages } from './messages';
import { Sessions } from './sessions';
import { TrustedFolders } from './trusted-folders';

export type Store = ReturnType<typeof openStore>;

export function openStore(file: string) {
  const database = new Database(file);
  return {
    sessions: new Sessions(database),
    agents: new Agents(database),
    messages: new Messages(database),
    trustedFolders: new TrustedFolders(database),
    transaction: <T>(work: () => T): T => database.transaction(work),
    close: () => database.close(),
  };
}
