import type { Clock } from '../clock';
import { Agents } from './agents';
import { BridgeConsent } from './bridge-consent';
import { HeldLocks, KeptSignals, StoredTimers } from './coordination';
import { Database } from './database';
import { History } from './history';
import type { Job } from './jobs';
import { Messages } from './messages';
import { StoredNotes } from './notes';
import { PaneReports } from './pane-reports';
import { Records } from './records';
import { Runs } from './runs';
import { Sessions } from './sessions';
import { StoredTabNames } from './tab-names';
import { TrustedFolders } from './trusted-folders';
import { WorkspaceCopies } from './workspaces';
import type { ScratchCheckout, Worktree } from './worktrees';

export type Store = ReturnType<typeof openStore>;

export function openStore(file: string, clock: Clock) {
  const database = new Database(file);
  return {
    sessions: new Sessions(database),
    agents: new Agents(database),
    messages: new Messages(database, clock),
    history: new History(database),
    tabNames: new StoredTabNames(database),
    trustedFolders: new TrustedFolders(database),
    timers: new StoredTimers(database),
    signals: new KeptSignals(database),
    locks: new HeldLocks(database),
    workspaces: new WorkspaceCopies(database),
    paneReports: new PaneReports(database),
    bridgeConsent: new BridgeConsent(database),
    worktrees: new Records<Worktree>(database, 'worktrees'),
    scratchCheckouts: new Records<ScratchCheckout>(database, 'scratch_checkouts'),
    runs: new Runs(database, clock),
    jobs: new Records<Job>(database, 'jobs'),
    notes: new StoredNotes(database),
    transaction: <T>(work: () => T): T => database.transaction(work),
    afterCommit: (act: () => void) => database.afterCommit(act),
    close: () => database.close(),
  };
}
