import { Chronicle } from './activity/chronicle';
import { Transcripts } from './activity/transcripts';
import { Launcher } from './agents/launcher';
import { Lifecycle } from './agents/lifecycle';
import { Recruiter } from './agents/recruiter';
import { Spawner } from './agents/spawner';
import { TeamNews } from './agents/team-news';
import { Notices } from './attention/notices';
import { Inserter } from './bookmarks/inserter';
import { Bridges } from './bridge/bridges';
import { Locks } from './coordination/locks';
import { Signals } from './coordination/signals';
import { Timers } from './coordination/timers';
import { Waiting } from './coordination/waiting';
import type { Core } from './core';
import { Addressing } from './delivery/addressing';
import { Broadcaster } from './delivery/broadcaster';
import { Couriers } from './delivery/couriers';
import { Handover } from './delivery/handover';
import { LoopGuard } from './delivery/loop-guard';
import { Outcomes } from './delivery/outcomes';
import { Pinger } from './delivery/pinger';
import { Post } from './delivery/post';
import { Turns } from './hooks/turns';
import { PaneFinder } from './layout/pane-finder';
import { PaneOpener } from './layout/pane-opener';
import { Typist } from './layout/typist';
import { Retention } from './retention';
import { Directory } from './roster/directory';
import { Naming } from './roster/naming';
import { Roster } from './roster/roster';
import { SessionKeeper } from './roster/session-keeper';
import { SessionStarter } from './roster/session-starter';
import { Feed } from './server/feed';
import { Observer } from './status/observer';
import { Patrol } from './status/patrol';
import { Reports } from './status/reports';
import { Rows } from './status/rows';
import { Answerer } from './steering/answerer';
import { TabNames } from './tabs/tab-names';
import { Workspaces } from './workspace/workspaces';
import { Checkouts } from './worktrees/checkouts';
import { WorktreeFinder } from './worktrees/finder';
import { Merger } from './worktrees/merger';
import { Remover } from './worktrees/remover';
import { Restorer } from './worktrees/restorer';
import { Reviews } from './worktrees/reviews';
import { WorktreeWatcher } from './worktrees/watcher';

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
  const patrol = new Patrol(core, roster, observer, () => feed.isWatched);
  const transcripts = new Transcripts(core);
  const tabNames = new TabNames(core, roster, rows);
  const outcomes = new Outcomes(core);
  const handover = new Handover(core, outcomes);
  const addressing = new Addressing(core, directory);
  const post = new Post(core, addressing, outcomes, handover, new LoopGuard(core));
  const couriers = new Couriers({ core, roster, observer, outcomes });
  const turns = new Turns(core, outcomes);
  const launcher = new Launcher(core, roster, observer, tabNames);
  const recruiter = new Recruiter(core);
  const checkouts = new Checkouts(core);
  const spawner = new Spawner(core, roster, directory, recruiter, launcher, checkouts, post);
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
    patrol,
    outcomes,
    handover,
    post,
    couriers,
    turns,
    spawner,
    lifecycle,
    addressing,
    tabNames,
    recruiter,
    checkouts,
    worktreeWatcher,
    worktreeFinder,
    remover,
    restorer: new Restorer(core, directory, worktreeFinder, worktreeWatcher, remover),
    merger: new Merger(core, checkouts, worktreeWatcher),
    reviews: new Reviews(core, worktreeWatcher, post, outcomes),
    keeper: new SessionKeeper(core, roster, starter),
    transcripts,
    chronicle: new Chronicle(core, rows, transcripts),
    broadcaster: new Broadcaster(core, addressing, roster, observer, post),
    pinger: new Pinger(core, observer, post),
    waiting: new Waiting(core, observer, rows),
    timers: new Timers(core, roster),
    signals: new Signals(core),
    locks: new Locks(core),
    workspaces: new Workspaces(core, roster),
    teamNews: new TeamNews(core),
    panes: new PaneFinder(core, roster, directory),
    opener: new PaneOpener(core, roster, tabNames),
    typist: new Typist(core, observer, post),
    answerer: new Answerer(core, roster, observer),
    inserter: new Inserter(core, observer, post),
    notices: new Notices(core, roster, rows),
    naming: new Naming(core, roster),
    reports: new Reports(core, roster, observer),
    retention: new Retention(core),
    bridges: new Bridges(core, roster),
  };
}
