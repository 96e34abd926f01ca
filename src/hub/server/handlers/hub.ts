import { setTimeout as sleep } from 'node:timers/promises';
import { thisBuild } from '../../../protocol/version';
import { folderFrom } from '../../must-exist';
import type { Features } from '../../features';
import type { HandlersOf } from '../dispatch';

// A frozen session must not keep a window from showing the others.
const SNAPSHOT_WAIT_MS = 1500;

type Groups = 'hub' | 'session' | 'workspace' | 'backend' | 'folder' | 'bridge';

export function hubHandlers(features: Features, stop: () => void): HandlersOf<Groups> {
  const { core, roster, directory, starter, rows, feed, patrol, spawner, lifecycle, workspaces, bridges } = features;
  const { store, zellij } = core;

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
      const { id, name } = directory.liveSession(session, caller);
      const clients = (await zellij.require().clients.people(name)).length;
      return {
        ...zellij.require().clients.attachCommand(name),
        clients,
        is_own: directory.ownSession(caller)?.id === id,
      };
    },
    'session.resume': async ({ session, wait_seconds }, { caller }) => {
      const { resumed, problems } = await lifecycle.resumeAll(directory.session(session, caller), caller, wait_seconds);
      return { resumed: resumed.map((agent) => rows.ofAgent(agent)), problems };
    },
    'workspace.init': ({ session }, { caller }) => ({ path: workspaces.init(directory.session(session, caller)) }),
    'workspace.find': ({ session }, { caller }) => ({ path: workspaces.find(directory.session(session, caller)) }),

    'backend.list': ({ cwd }, { caller }) => spawner.listBackends(folderFrom(caller, cwd), caller),
    'folder.trust': ({ folder, trusted }, { caller }) => {
      const real = folderFrom(caller, folder);
      store.trustedFolders.set(real, caller.kind, trusted);
      return { folder: real, trusted: store.trustedFolders.covers(real) };
    },

    'bridge.enable': async (_, { caller }) => {
      await directory.requirePerson(caller, 'agree to the bridge');
      await bridges.enable(caller);
      return bridges.status();
    },
    'bridge.disable': async () => {
      await bridges.disable();
      return bridges.status();
    },
    'bridge.status': () => bridges.status(),
  };
}
