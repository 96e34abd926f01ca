// How the hub's parts affect each other.
import { rm } from 'node:fs/promises';
import { conversationToResume, writeConversationFile } from '../agents/conversation-file';
import { agentFiles } from '../base/agent-files';
import type { Agent } from '../base/store/agents';
import { agentIdOf, agentParty } from '../base/store/party';
import { draftIn } from '../delivery/box-text';
import type { Features } from './parts';
import { wireRuns } from './run-parts';

/** Returns the function that stops them. */
export function startFeatures(features: Features): () => void {
  const { paths, log, store, zellij, backends, roster, states, sources, links, observer, feed, poller } = features;
  const { handover, outbox, queues, turns, launcher, plugins, waiting, timers, workspaces, teamNews } = features;
  const { reports, bridges, notices, activityLog, tokenCounter, tabNames } = features;
  const sessionChanged = (id: string) => {
    feed.sessionChanged(id);
    tabNames.reviewSoon(id);
  };
  const { agents, messages } = store;
  const guarded = (attempt: string, work: () => void) => {
    try {
      work();
    } catch (error) {
      log.error(attempt, error);
    }
  };

  states.on('effect', (agent, effect) => {
    if (effect.type !== 'conversation') return turns.record(agent, effect);
    store.afterCommit(() =>
      guarded('note a conversation', () =>
        writeConversationFile(paths, agent, conversationToResume(agent, backends.of(agent))),
      ),
    );
  });
  const transcripts = new WeakMap<Agent, string | undefined>();
  sources.on('told', (agent) => {
    const transcript = transcripts.get(agent);
    transcripts.set(agent, agent.transcript);
    if (transcript !== undefined && transcript !== agent.transcript)
      void tokenCounter.catchUp({ ...agent, transcript });
    setImmediate(() => {
      guarded('review the messages to hand over', () => handover.review(agent));
      guarded('write a launch script', () => launcher.keepScriptCurrent(agent));
      if (agent.life === 'running') poller.lookSoon(agent);
    });
  });
  launcher.on('tab-opened', ({ tab_name }, session, pane) =>
    tab_name === undefined ? tabNames.manage(session, pane) : tabNames.leave(session, pane),
  );
  zellij.on('changed', () => {
    feed.zellijChanged();
    bridges.dropLinks();
  });
  roster.on('changed', (sessionId) => {
    sessionChanged(sessionId);
    reports.checkFocus(sessionId);
  });
  reports.on('changed', sessionChanged);
  observer.on('observed', (party, seen, before) => {
    const agent = agents.get(agentIdOf(party));
    if (!agent) return;
    if (draftIn(seen) === '') turns.boxSeenEmpty(agent, seen.at, seen.wordsSince);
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
    guarded('end a turn', () =>
      states.note(agent, { type: 'gone', how: agent.life === 'closed' ? 'closed' : 'stopped' }),
    );
    links.forget(agent);
    handover.review(agent);
    observer.forget(agentParty(agent.id));
    notices.forget(agent);
    const counted = tokenCounter.catchUp(agent);
    if (agent.life !== 'closed') return;
    outbox.failPending(agentParty(agent.id));
    store.timers.removeAllOf(agentParty(agent.id));
    const { folder, longMessages } = agentFiles(paths, agent.id);
    for (const own of [folder, longMessages]) {
      counted
        .then(() => rm(own, { recursive: true, force: true }))
        .catch((error: unknown) => log.error(`remove ${own}`, error));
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
  sources.start();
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
    for (const loop of [...loops, sources, queues, links, plugins]) loop.stop();
  };
}

function wireWorktrees({
  store,
  feed,
  observer,
  notices,
  worktreeWatcher,
  checkouts,
  remover,
  reviews,
}: Features): void {
  const { agents, worktrees, messages } = store;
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
