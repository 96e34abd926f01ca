import { ActivityLog } from '../features/activity/activity-log';
import { TokenCounter } from '../features/activity/token-counter';
import { Launcher } from '../agents/launcher';
import { Lifecycle } from '../agents/lifecycle';
import { SpawnPlanner } from '../agents/spawn-planner';
import { Spawner } from '../agents/spawner';
import { TeamNews } from '../agents/team-news';
import { Notices } from '../features/attention/notices';
import { Inserter } from '../features/bookmarks/inserter';
import { Bridges } from '../features/bridge/bridges';
import { Locks } from '../features/coordination/locks';
import { Signals } from '../features/coordination/signals';
import { Timers } from '../features/coordination/timers';
import { Waiting } from '../features/coordination/waiting';
import type { Core } from '../base/core';
import { Addressing } from '../delivery/addressing';
import { Broadcaster } from '../delivery/broadcaster';
import { DeliveryQueues } from '../delivery/delivery-queues';
import { Handover } from '../delivery/handover';
import { LoopGuard } from '../delivery/loop-guard';
import { Outcomes } from '../delivery/outcomes';
import { Pinger } from '../delivery/pinger';
import { Outbox } from '../delivery/outbox';
import { Turns } from '../delivery/turns';
import { PaneFinder } from '../features/layout/pane-finder';
import { PaneOpener } from '../features/layout/pane-opener';
import { Typist } from '../features/layout/typist';
import { Retention } from '../features/retention/retention';
import { Directory } from '../roster/directory';
import { Naming } from '../roster/naming';
import { Roster } from '../roster/roster';
import { SessionKeeper } from '../roster/session-keeper';
import { SessionStarter } from '../roster/session-starter';
import { Feed } from './feed';
import { Observer } from '../state/observer';
import { PanePoller } from '../state/pane-poller';
import { Reports } from '../state/reports';
import { Rows } from '../state/rows';
import { Answerer } from '../agents/answerer';
import { TabNames } from '../features/tabs/tab-names';
import { Workspaces } from '../features/workspace/workspaces';
import { Checkouts } from '../features/worktrees/checkouts';
import { WorktreeFinder } from '../features/worktrees/finder';
import { Merger } from '../features/worktrees/merger';
import { Remover } from '../features/worktrees/remover';
import { Restorer } from '../features/worktrees/restorer';
import { Reviews } from '../features/worktrees/reviews';
import { WorktreeWatcher } from '../features/worktrees/watcher';

export type TeamFeatures = ReturnType<typeof buildTeamFeatures>;

/** The parts that keep agents running, and messages moving. */
export function buildTeamFeatures(core: Core) {
  const roster = new Roster(core);
  const directory = new Directory(core, roster);
  const starter = new SessionStarter(core, roster);
  const observer = new Observer(core, roster);
  const rows = new Rows(core, roster, observer);
  const feed = new Feed(core, rows);
  const worktreeWatcher = new WorktreeWatcher(core, () => feed.isWatched);
  const poller = new PanePoller(core, roster, observer, () => feed.isWatched);
  const tokenCounter = new TokenCounter(core);
  const tabNames = new TabNames(core, roster, rows);
  const outcomes = new Outcomes(core);
  const handover = new Handover(core, outcomes);
  const addressing = new Addressing(core, directory);
  const outbox = new Outbox(core, addressing, outcomes, handover, new LoopGuard(core));
  const queues = new DeliveryQueues({ core, roster, observer, outcomes });
  const turns = new Turns(core, outcomes);
  const launcher = new Launcher(core, roster, observer, tabNames);
  const spawnPlanner = new SpawnPlanner(core);
  const checkouts = new Checkouts(core);
  const spawner = new Spawner(core, roster, directory, spawnPlanner, launcher, checkouts, outbox);
  const lifecycle = new Lifecycle(core, roster, observer, launcher, starter);
  const worktreeFinder = new WorktreeFinder(core, directory);
  const remover = new Remover(core, checkouts, worktreeWatcher, lifecycle, rows);
  return {
    core,
    roster,
    directory,
    starter,
    observer,
    rows,
    feed,
    poller,
    outcomes,
    handover,
    outbox,
    queues,
    turns,
    spawner,
    lifecycle,
    addressing,
    tabNames,
    spawnPlanner,
    checkouts,
    worktreeWatcher,
    worktreeFinder,
    remover,
    restorer: new Restorer(core, directory, worktreeFinder, worktreeWatcher, remover),
    merger: new Merger(core, checkouts, worktreeWatcher),
    reviews: new Reviews(core, worktreeWatcher, outbox, outcomes),
    keeper: new SessionKeeper(core, roster, starter),
    tokenCounter,
    activityLog: new ActivityLog(core, rows, tokenCounter),
    broadcaster: new Broadcaster(core, addressing, roster, observer, outbox),
    pinger: new Pinger(core, observer, outbox),
    waiting: new Waiting(core, observer, rows),
    timers: new Timers(core, roster),
    signals: new Signals(core),
    locks: new Locks(core),
    workspaces: new Workspaces(core, roster),
    teamNews: new TeamNews(core),
    panes: new PaneFinder(core, roster, directory),
    opener: new PaneOpener(core, roster, tabNames),
    typist: new Typist(core, observer, outbox),
    answerer: new Answerer(core, roster, observer),
    inserter: new Inserter(core, observer, outbox),
    notices: new Notices(core, roster, rows),
    naming: new Naming(core, roster),
    reports: new Reports(core, roster, observer),
    retention: new Retention(core),
    bridges: new Bridges(core, roster),
  };
}
