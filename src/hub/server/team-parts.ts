import { Spawner } from '../agents/spawner';
import { ActivityLog } from '../features/activity/activity-log';
import { TokenCounter } from '../features/activity/token-counter';
import { Notices } from '../features/attention/notices';
import { Inserter } from '../features/bookmarks/inserter';
import { Bridges } from '../features/bridge/bridges';
import { Locks } from '../features/coordination/locks';
import { Obstacles } from '../features/coordination/obstacles';
import { Signals } from '../features/coordination/signals';
import { Timers } from '../features/coordination/timers';
import { Waiting } from '../features/coordination/waiting';
import { PaneFinder } from '../features/layout/pane-finder';
import { PaneOpener } from '../features/layout/pane-opener';
import { Typist } from '../features/layout/typist';
import { Retention } from '../features/retention/retention';
import { TabNames } from '../features/tabs/tab-names';
import { Workspaces } from '../features/workspace/workspaces';
import { Checkouts } from '../features/worktrees/checkouts';
import { WorktreeFinder } from '../features/worktrees/finder';
import { WorktreeIsolation } from '../features/worktrees/isolation';
import { Merger } from '../features/worktrees/merger';
import { Remover } from '../features/worktrees/remover';
import { Restorer } from '../features/worktrees/restorer';
import { Reviews } from '../features/worktrees/reviews';
import { WorktreeWatcher } from '../features/worktrees/watcher';
import { PanePoller } from '../state/pane-poller';
import type { AgentParts } from './agent-parts';
import { Feed } from './feed';

export type TeamFeatures = ReturnType<typeof buildTeamFeatures>;

/** The features that a team of agents uses. */
export function buildTeamFeatures(parts: AgentParts) {
  const { clock, paths, log, store, settings, backends, zellij, roster, directory } = parts;
  const { observer, rows, states, outcomes, outbox, spawnPlanner, launcher, lifecycle } = parts;
  const feed = new Feed(clock, store, zellij, rows);
  const worktreeWatcher = new WorktreeWatcher(clock, store, () => feed.isWatched);
  const tokenCounter = new TokenCounter(log, store, backends);
  const tabNames = new TabNames(clock, paths, log, store, settings, zellij, roster, rows);
  const checkouts = new Checkouts(log, store, settings);
  const isolation = new WorktreeIsolation(checkouts);
  const worktreeFinder = new WorktreeFinder(store, directory);
  const remover = new Remover(paths, log, store, settings, checkouts, worktreeWatcher, lifecycle, rows);
  const obstacles = new Obstacles(clock, store, backends, observer, outcomes);

  return {
    ...parts,
    ...{ feed, tabNames, checkouts, worktreeWatcher, worktreeFinder, remover, obstacles },
    poller: new PanePoller(clock, paths, log, store, settings, roster, observer, () => feed.isWatched),
    spawner: new Spawner(
      paths,
      store,
      settings,
      zellij,
      roster,
      directory,
      spawnPlanner,
      launcher,
      states,
      isolation,
      outbox,
    ),
    restorer: new Restorer(paths, store, directory, worktreeFinder, worktreeWatcher, remover),
    merger: new Merger(store, settings, checkouts, worktreeWatcher),
    reviews: new Reviews(store, worktreeWatcher, outbox, outcomes),
    tokenCounter,
    activityLog: new ActivityLog(clock, store, rows, tokenCounter),
    waiting: new Waiting(clock, store, zellij, observer, rows, obstacles),
    timers: new Timers(clock, log, store, roster, outbox),
    signals: new Signals(clock, store),
    locks: new Locks(clock, store),
    workspaces: new Workspaces(clock, log, store, roster),
    panes: new PaneFinder(store, zellij, roster, directory),
    opener: new PaneOpener(zellij, roster, tabNames),
    typist: new Typist(zellij, observer, outbox),
    inserter: new Inserter(clock, zellij, observer, outbox),
    notices: new Notices(clock, log, store, zellij, roster, rows),
    retention: new Retention(clock, log, store, settings),
    bridges: new Bridges(clock, paths, log, store, backends, zellij, roster),
  };
}
