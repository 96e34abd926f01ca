import { realpathSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RzError } from '../../protocol/errors';
import type { Row } from '../../protocol/model';
import { paneName } from '../../protocol/names';
import type { Caller } from '../../protocol/operations';
import { oneLine } from '../../protocol/text';
import { thisBuild } from '../../protocol/version';
import type { PaneAddress } from '../../zellij/panes';
import { checkFolder } from '../agents/launch-plan';
import type { Features } from '../features';
import type { Contact } from '../roster/directory';
import { describeEvidence } from '../status/explain';
import { STATUS_LINE_LENGTH } from '../status/pulse';
import { toView } from '../store/messages';
import { agentParty } from '../store/party';
import type { Handlers } from './connection';

// A frozen session must not keep a window from showing the others.
const SNAPSHOT_WAIT_MS = 1500;

/** Each operation, as a few calls to the features that do the work. */
export function createHandlers(features: Features, stop: () => void): Handlers {
  const { core, roster, directory, starter, observer, rows, feed, patrol, outcomes, post, spawner, lifecycle } =
    features;
  const { store, zellij } = core;

  const addressOf = ({ party, name }: Contact): PaneAddress => {
    const address = roster.addressOf(party);
    if (!address) throw new RzError('refused', `${name} is stopped, so it has no pane: start it with "rz resume".`);
    return { session: address.session.name, pane: address.pane };
  };
  const rowOf = ({ party, agent }: Contact): Row => {
    const place = roster.placeOf(party);
    return agent ? rows.ofAgent(agent) : rows.ofPane(place?.session, place?.pane, party);
  };
  const folderFrom = (caller: Caller, given = '.') => {
    const folder = path.resolve(caller.cwd, given);
    checkFolder(folder);
    return realpathSync(folder);
  };

  return {
    'hub.hello': async ({ env }) => {
      if (!zellij.current) await zellij.locate(env);
      return thisBuild();
    },
    'hub.status': () => ({ pid: process.pid, version: thisBuild().version }),
    'hub.stop': () => {
      stop();
      return { pid: process.pid };
    },
    'hub.watch': async (_, { notify, signal }) => {
      const caughtUp = Promise.allSettled(roster.refreshSessions().map((session) => patrol.catchUp(session)));
      await Promise.race([caughtUp, sleep(SNAPSHOT_WAIT_MS)]);
      return feed.watch(notify, signal);
    },
    'hub.refresh': async ({ zellij_path }, { caller }) => {
      await zellij.locate({ ...caller.env, RZ_ZELLIJ: zellij_path ?? caller.env.RZ_ZELLIJ });
      await Promise.allSettled(roster.refreshSessions().map((session) => patrol.catchUp(session)));
      return {};
    },

    'session.create': async ({ name, cwd }, { caller }) => {
      const { id } = await starter.create(name, folderFrom(caller, cwd), caller);
      return { id, name };
    },
    'session.attach-command': async ({ session }, { caller }) => {
      const { name } = directory.liveSession(session, caller);
      const clients = (await zellij.require().clients(name)).length;
      return { ...zellij.require().attachCommand(name), clients };
    },
    'session.resume': async ({ session, wait_seconds }, { caller }) => {
      const { resumed, problems } = await lifecycle.resumeAll(directory.session(session, caller), caller, wait_seconds);
      return { resumed: resumed.map((agent) => rows.ofAgent(agent)), problems };
    },

    'pane.list': async ({ session }, { caller }) => {
      zellij.require();
      const live = roster.refreshSessions();
      const only = session === undefined ? directory.ownSession(caller) : directory.session(session, caller);
      const isListed = ({ id }: { id: string }) => only === undefined || id === only.id;
      await Promise.all(live.filter(isListed).map((listed) => patrol.catchUp(listed)));
      const self = rowOf(await directory.identify(caller));
      const isCaller = (row: Row) =>
        row.pane_id !== null && row.pane_id === self.pane_id && row.session === self.session;
      return rows
        .sessions()
        .filter(isListed)
        .flatMap((listed) => listed.rows.map((row) => ({ ...row, is_caller: isCaller(row) })));
    },
    'pane.identify': async (_, { caller }) => {
      zellij.require();
      const self = await directory.identify(caller);
      if (self.party === 'person')
        throw new RzError('not-in-pane', 'This is not a Zellij pane, so it has no id: run this inside one.');
      // An agent can ask before its own pane has been listed.
      while (self.agent && roster.bindings.isRearranging(self.agent)) await sleep(20);
      await observer.look(self.party);
      return rowOf(self);
    },
    'pane.dump': async (request, { caller }) => {
      const address = addressOf(await directory.target(request, caller));
      const lines = (await zellij.require().scrollback(address)).trimEnd().split('\n');
      return {
        pane_id: paneName(address.pane),
        text: lines.slice(Math.max(lines.length - (request.last ?? Infinity), 0)).join('\n'),
      };
    },
    'pane.focus': async (request, { caller }) => {
      const target = await directory.target(request, caller);
      await zellij.require().focusPane(addressOf(target), request.after_clients);
      return {};
    },
    'pane.close': async (request, { caller }) => {
      const target = await directory.target(request, caller);
      await lifecycle.close(target);
      return { closed: target.name };
    },

    'backend.list': ({ cwd }, { caller }) => spawner.listBackends(folderFrom(caller, cwd), caller),
    'folder.trust': ({ folder, trusted }, { caller }) => {
      const real = folderFrom(caller, folder);
      store.trustedFolders.set(real, caller.kind, trusted);
      return { folder: real, trusted: store.trustedFolders.covers(real) };
    },

    'agent.spawn': async (request, { caller }) => {
      const { agent, ...news } = await spawner.spawn({ ...request, cwd: folderFrom(caller, request.cwd) }, caller);
      return { ...rows.ofAgent(agent), ...news };
    },
    'agent.stop': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      await lifecycle.stop(agent);
      return rows.ofAgent(agent);
    },
    'agent.resume': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      await lifecycle.resume(agent, caller, request.wait_seconds);
      return rows.ofAgent(agent);
    },
    'agent.restart': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      await lifecycle.restart(agent, caller, request.wait_seconds);
      return rows.ofAgent(agent);
    },
    'agent.interrupt': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      const interrupted = await lifecycle.interrupt(agent);
      return { ...rows.ofAgent(agent), interrupted };
    },
    'agent.set-status': async ({ text }, { caller }) => {
      const { agent } = await directory.identify(caller);
      if (!agent) throw new RzError('not-in-pane', "Only an agent has a status line: run this in an agent's pane.");
      store.agents.update(agent, { status_line: oneLine(text, STATUS_LINE_LENGTH) || undefined });
      return rows.ofAgent(agent);
    },
    'agent.explain': async (request, { caller }) => {
      const agent = await directory.agent(request, caller);
      const seen = await observer.look(agentParty(agent.id));
      const waiting = store.messages.pendingFor(agentParty(agent.id)).map((message) => outcomes.verdictOn(message));
      return {
        ...rows.ofAgent(agent),
        status: seen.status,
        because: seen.because,
        evidence: describeEvidence(agent, seen),
        waiting,
      };
    },

    'message.send': (request, { caller, signal }) => post.send(request, caller, signal),
    'message.log': async (request, { caller }) => {
      const { sessionId, party } = await directory.historyScope(request, caller);
      return store.messages.history(sessionId, party, request.last, request.before_seq).map(toView);
    },
    'message.show': ({ id }) => toView(post.find(id)),
    'message.cancel': ({ id }) => post.cancel(id),
    'message.retry': ({ id }, { signal }) => post.retry(id, signal),
    'message.mark-read': async (request, { caller }) => {
      const { sessionId, party } = await directory.historyScope(request, caller);
      store.messages.markRead(sessionId, party);
      return {};
    },
  };
}
