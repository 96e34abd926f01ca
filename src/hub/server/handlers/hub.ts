import { repeatRules } from '../../../protocol/operations';
import { thisBuild } from '../../../protocol/version';
import { folderFrom } from '../../base/must-exist';
import { examine } from '../../features/doctor/doctor';
import type { HandlersOf } from '../dispatch';
import type { Features } from '../parts';

// A frozen session must not keep a window from showing the others.
const SNAPSHOT_WAIT_MS = 1500;

type Groups = 'hub' | 'workspace' | 'backend' | 'folder' | 'bridge';

export function hubHandlers(features: Features, stop: () => void): HandlersOf<Groups> {
  const { store, zellij, roster, directory, feed, poller, spawnPlanner, workspaces, bridges } = features;

  return {
    'hub.hello': async ({ env }) => {
      await zellij.locateIfMissing(env);
      return { ...thisBuild(), repeats: repeatRules };
    },
    'hub.status': () => ({ pid: process.pid, version: thisBuild().version }),
    'hub.stop': () => {
      stop();
      return { pid: process.pid };
    },
    'hub.watch': async (_, { notify, signal }) => {
      const caughtUp = Promise.allSettled(roster.refreshSessions().map((session) => poller.catchUp(session)));
      await Promise.race([caughtUp, features.clock.sleep(SNAPSHOT_WAIT_MS)]);
      return feed.watch(notify, signal);
    },
    'hub.doctor': (_, { caller }) => examine(features, caller),
    'hub.refresh': async ({ zellij_path }, { caller }) => {
      await zellij.choose(zellij_path, caller.env);
      await Promise.allSettled(roster.refreshSessions().map((session) => poller.catchUp(session)));
      return {};
    },

    'workspace.init': ({ session }, { caller }) => ({ path: workspaces.init(directory.session(session, caller)) }),
    'workspace.find': ({ session }, { caller }) => ({ path: workspaces.find(directory.session(session, caller)) }),

    'backend.list': ({ cwd }, { caller }) => spawnPlanner.listBackends(folderFrom(caller, cwd), caller),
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
