import { rm } from 'node:fs/promises';
import { agentFiles } from './agent-files';
import { Launcher } from './agents/launcher';
import { Lifecycle } from './agents/lifecycle';
import { Spawner } from './agents/spawner';
import type { Core } from './core';
import { Addressing } from './delivery/addressing';
import { Couriers } from './delivery/couriers';
import { Handover } from './delivery/handover';
import { LoopGuard } from './delivery/loop-guard';
import { Outcomes } from './delivery/outcomes';
import { Post } from './delivery/post';
import { Spool } from './hooks/spool';
import { Turns } from './hooks/turns';
import { Directory } from './roster/directory';
import { Roster } from './roster/roster';
import { SessionStarter } from './roster/session-starter';
import { Feed } from './server/feed';
import { Observer } from './status/observer';
import { Patrol } from './status/patrol';
import { Rows } from './status/rows';
import { agentIdOf, agentParty } from './store/party';

export type Features = ReturnType<typeof buildFeatures>;

/** Builds the hub's parts. How they affect each other is all in `startFeatures`. */
export function buildFeatures(core: Core) {
  const roster = new Roster(core);
  const directory = new Directory(core, roster);
  const starter = new SessionStarter(core, roster);
  const observer = new Observer(core, roster);
  const rows = new Rows(core, roster, observer);
  const feed = new Feed(core, rows);
  const patrol = new Patrol(core, roster, observer, () => feed.isWatched);
  const outcomes = new Outcomes(core);
  const handover = new Handover(core, outcomes);
  const post = new Post(core, new Addressing(core, directory), outcomes, handover, new LoopGuard(core));
  const couriers = new Couriers({ core, roster, observer, outcomes });
  const turns = new Turns(core, outcomes);
  const launcher = new Launcher(core, roster, observer);
  const spawner = new Spawner(core, roster, directory, launcher, post);
  const lifecycle = new Lifecycle(core, roster, observer, launcher, starter);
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
  };
}

/** Returns the function that stops them. */
export function startFeatures({
  core,
  roster,
  observer,
  feed,
  patrol,
  handover,
  post,
  couriers,
  turns,
}: Features): () => void {
  const { agents, messages } = core.store;
  const spool = new Spool(core, (agent, payload, at) => {
    turns.onHook(agent, payload, at);
    setImmediate(() => {
      handover.review(agent);
      patrol.lookSoon(agent);
    });
  });

  core.zellij.on('changed', () => feed.zellijChanged());
  roster.on('changed', (sessionId) => feed.sessionChanged(sessionId));
  observer.on('looking', () => spool.drain());
  observer.on('observed', (party, seen, before) => {
    const agent = agents.get(agentIdOf(party));
    if (!agent) return;
    turns.onObserved(agent, seen);
    handover.review(agent);
    if (seen.status !== before?.status) couriers.wake(party);
    feed.sessionChanged(agent.session_id);
  });
  agents.on('changed', (agent) => feed.sessionChanged(agent.session_id));
  agents.on('ended', (agent) => {
    turns.endWithoutReply(agent, `${agent.name} was ${agent.life} before it replied.`);
    handover.review(agent);
    observer.forget(agentParty(agent.id));
    if (agent.life !== 'closed') return;
    post.failPending(agentParty(agent.id));
    const { folder, longMessages } = agentFiles(core.paths, agent.id);
    for (const own of [folder, longMessages]) {
      rm(own, { recursive: true, force: true }).catch((error: unknown) => core.log.error(`remove ${own}`, error));
    }
  });
  messages.on('changed', (message) => {
    feed.messageChanged(message);
    if (message.state !== 'held') couriers.wake(message.recipient);
  });

  // What happened while no hub ran is counted before anything is typed.
  spool.start();
  roster.refreshSessions();
  for (const recipient of messages.recipientsWithPending()) {
    const agentId = agentIdOf(recipient);
    if (agentId !== undefined && !agents.get(agentId)) post.failPending(recipient);
    else couriers.wake(recipient);
  }
  patrol.start();

  return () => {
    patrol.stop();
    spool.stop();
    couriers.stop();
  };
}
