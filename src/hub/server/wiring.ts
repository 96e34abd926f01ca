// How the hub's parts affect each other.
import { rm } from 'node:fs/promises';
import { agentFiles } from '../base/agent-files';
import type { Features } from './parts';
import { Spool } from '../state/spool';
import { wireRuns } from './run-parts';
import { agentIdOf, agentParty } from '../base/store/party';

/** Returns the function that stops them. */
export function startFeatures(features: Features): () => void {
  const { core, roster, observer, feed, poller, handover, outbox, queues, turns } = features;
  const { waiting, timers, workspaces, teamNews, reports, bridges, notices, activityLog, tokenCounter, tabNames } =
    features;
  const sessionChanged = (id: string) => {
    feed.sessionChanged(id);
    tabNames.reviewSoon(id);
  };
  const { agents, messages } = core.store;
  const spool = new Spool(core, (agent, payload, at) => {
    const { transcript } = agent;
    turns.onHook(agent, payload, at);
    if (transcript !== agent.transcript) void tokenCounter.catchUp({ ...agent, transcript });
    setImmediate(() => {
      handover.review(agent);
      poller.lookSoon(agent);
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
    if (seen.status !== before?.status) queues.wake(party);
    activityLog.review(agent);
    sessionChanged(agent.session_id);
    waiting.changes.fire();
  });
  agents.on('changed', (agent) => {
    activityLog.review(agent);
    sessionChanged(agent.session_id);
    teamNews.review(agent.session_id);
    waiting.changes.fire();
  });
  agents.on('ended', (agent) => {
    turns.endWithoutReply(agent, `${agent.name} was ${agent.life} before it replied.`);
    handover.review(agent);
    observer.forget(agentParty(agent.id));
    notices.forget(agent);
    const counted = tokenCounter.catchUp(agent);
    if (agent.life !== 'closed') return;
    outbox.failPending(agentParty(agent.id));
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
    if (message.state !== 'held') queues.wake(message.recipient);
  });

  wireWorktrees(features);
  wireRuns(features);

  // What happened while no hub ran is counted before anything is typed.
  spool.start();
  roster.refreshSessions();
  for (const recipient of messages.recipientsWithPending()) {
    const agentId = agentIdOf(recipient);
    if (agentId !== undefined && !agents.get(agentId)) outbox.failPending(recipient);
    else queues.wake(recipient);
  }
  const { worktreeWatcher, engine, scheduler, retention } = features;
  const loops = [poller, timers, workspaces, bridges, worktreeWatcher, engine, scheduler, retention];
  for (const loop of loops) loop.start();

  return () => {
    for (const loop of [...loops, spool, queues]) loop.stop();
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
  feed.offer('worktrees', () => worktreeWatcher.views());
  worktrees.on('changed', () => feed.listChanged('worktrees'));
  worktreeWatcher.on('changed', (worktree) => {
    feed.listChanged('worktrees');
    notices.overlapsChanged(worktree, worktreeWatcher.overlapsOf(worktree));
  });
  agents.on('changed', ({ id, name, worktree_id }) => {
    const worktree = worktrees.get(worktree_id);
    if (worktree?.agent_id !== id) return;
    if (worktree.name !== name) worktrees.save(worktree, { name });
    worktreeWatcher.markActive(worktree);
    feed.listChanged('worktrees');
  });
  observer.on('observed', (party, seen, before) => {
    const isActive = seen.status === 'working' || seen.wordsSince !== before?.wordsSince;
    if (isActive) worktreeWatcher.markActive(worktrees.get(agents.get(agentIdOf(party))?.worktree_id));
  });
  messages.on('changed', (message) => reviews.messageChanged(message));
  checkouts.start();
  remover.start();
}
