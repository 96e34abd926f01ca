import { rm } from 'node:fs/promises';
import { Chronicle } from './activity/chronicle';
import { Transcripts } from './activity/transcripts';
import { agentFiles } from './agent-files';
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
import { Spool } from './hooks/spool';
import { Turns } from './hooks/turns';
import { PaneFinder } from './layout/pane-finder';
import { PaneOpener } from './layout/pane-opener';
import { Typist } from './layout/typist';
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
import { agentIdOf, agentParty } from './store/party';
import { TabNames } from './tabs/tab-names';
import { Workspaces } from './workspace/workspaces';
import { Checkouts } from './worktrees/checkouts';
import { WorktreeFinder } from './worktrees/finder';
import { Merger } from './worktrees/merger';
import { Remover } from './worktrees/remover';
import { Restorer } from './worktrees/restorer';
import { Reviews } from './worktrees/reviews';
import { WorktreeWatcher } from './worktrees/watcher';

export type Features = ReturnType<typeof buildFeatures>;

/** Builds the hub's parts. How they affect each other is all in `startFeatures`. */
export function buildFeatures(core: Core) {
  const roster = new Roster(core);
  const directory = new Directory(core, roster);
  const starter = new SessionStarter(core, roster);
  const observer = new Observer(core, roster);
  const rows = new Rows(core, roster, observer);
  const worktreeWatcher = new WorktreeWatcher(core, () => feed.isWatched);
  const feed: Feed = new Feed(core, rows, { worktrees: () => worktreeWatcher.views() });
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
    broadcaster: new Broadcaster(core, addressing, observer, post),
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
    bridges: new Bridges(core, roster),
  };
}

/** Whether the hub is needed even with no client. */
export function hasWork({ core: { store }, roster, timers, workspaces, bridges }: Features): boolean {
  return (
    store.agents.all().some(({ life }) => life === 'running') ||
    store.messages.recipientsWithPending().some((party) => roster.addressOf(party)) ||
    timers.isSet ||
    workspaces.isInUse ||
    bridges.isServing
  );
}

/** Returns the function that stops them. */
export function startFeatures(features: Features): () => void {
  const { core, roster, observer, feed, patrol, handover, post, couriers, turns } = features;
  const { waiting, timers, workspaces, teamNews, reports, bridges, notices, chronicle, transcripts, tabNames } =
    features;
  const sessionChanged = (id: string) => {
    feed.sessionChanged(id);
    tabNames.reviewSoon(id);
  };
  const { agents, messages } = core.store;
  const spool = new Spool(core, (agent, payload, at) => {
    const { transcript } = agent;
    turns.onHook(agent, payload, at);
    if (transcript !== agent.transcript) void transcripts.catchUp({ ...agent, transcript });
    setImmediate(() => {
      handover.review(agent);
      patrol.lookSoon(agent);
    });
  });

  core.zellij.on('changed', () => {
    feed.zellijChanged();
    bridges.dropLinks();
  });
  roster.on('changed', (sessionId) => {
    sessionChanged(sessionId);
    reports.checkFocus(sessionId);
  });
  reports.on('changed', sessionChanged);
  observer.on('looking', () => spool.drain());
  observer.on('observed', (party, seen, before) => {
    const agent = agents.get(agentIdOf(party));
    if (!agent) return;
    turns.onObserved(agent, seen);
    handover.review(agent);
    notices.agentObserved(agent);
    if (seen.status !== before?.status) couriers.wake(party);
    chronicle.review(agent);
    sessionChanged(agent.session_id);
    waiting.changes.fire();
  });
  agents.on('changed', (agent) => {
    chronicle.review(agent);
    sessionChanged(agent.session_id);
    teamNews.review(agent.session_id);
    waiting.changes.fire();
  });
  agents.on('ended', (agent) => {
    turns.endWithoutReply(agent, `${agent.name} was ${agent.life} before it replied.`);
    handover.review(agent);
    observer.forget(agentParty(agent.id));
    notices.forget(agent);
    const counted = transcripts.catchUp(agent);
    if (agent.life !== 'closed') return;
    post.failPending(agentParty(agent.id));
    core.store.timers.removeAllOf(agentParty(agent.id));
    const { folder, longMessages } = agentFiles(core.paths, agent.id);
    for (const own of [folder, longMessages]) {
      counted
        .then(() => rm(own, { recursive: true, force: true }))
        .catch((error: unknown) => core.log.error(`remove ${own}`, error));
    }
  });
  messages.on('changed', (message) => {
    feed.messageChanged(message);
    tabNames.reviewSoon(message.session_id);
    notices.messageChanged(message);
    waiting.changes.fire();
    if (message.state !== 'held') couriers.wake(message.recipient);
  });

  wireWorktrees(features);

  // What happened while no hub ran is counted before anything is typed.
  spool.start();
  roster.refreshSessions();
  for (const recipient of messages.recipientsWithPending()) {
    const agentId = agentIdOf(recipient);
    if (agentId !== undefined && !agents.get(agentId)) post.failPending(recipient);
    else couriers.wake(recipient);
  }
  const loops = [patrol, timers, workspaces, bridges, features.worktreeWatcher];
  for (const loop of loops) loop.start();

  return () => {
    for (const loop of [...loops, spool, couriers]) loop.stop();
  };
}

function wireWorktrees({
  core,
  feed,
  observer,
  notices,
  worktreeWatcher,
  checkouts,
  remover,
  reviews,
}: Features): void {
  const { agents, worktrees, messages } = core.store;
  worktrees.on('changed', () => feed.listChanged('worktrees'));
  worktreeWatcher.on('changed', (worktree) => {
    feed.listChanged('worktrees');
    notices.overlapsChanged(worktree, worktreeWatcher.overlapsOf(worktree));
  });
  agents.on('changed', ({ id, name, worktree_id }) => {
    const worktree = worktrees.get(worktree_id);
    if (worktree?.agent_id !== id) return;
    if (worktree.name !== name) worktrees.save(worktree, { name });
    worktreeWatcher.stir(worktree);
    feed.listChanged('worktrees');
  });
  observer.on('observed', (party, seen, before) => {
    const isActive = seen.status === 'working' || seen.wordsSince !== before?.wordsSince;
    if (isActive) worktreeWatcher.stir(worktrees.get(agents.get(agentIdOf(party))?.worktree_id));
  });
  messages.on('changed', (message) => reviews.messageChanged(message));
  checkouts.start();
  remover.start();
}
