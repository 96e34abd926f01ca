import { layoutNames } from '../../../zellij/sessions';
import { folderFrom, layoutFrom } from '../../base/must-exist';
import type { HandlersOf } from '../dispatch';
import type { Features } from '../parts';

export function sessionHandlers(features: Features): HandlersOf<'session'> {
  const { zellij, directory, starter, keeper, rows, lifecycle } = features;

  return {
    'session.list': () => keeper.list(),
    'session.layouts': (_, { caller }) => layoutNames(caller.env),
    'session.create': async ({ name, cwd, layout }, { caller }) => {
      const { id } = await starter.create(name, folderFrom(caller, cwd), caller, layoutFrom(caller, layout));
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
    'session.rename': async ({ session, name }, { caller }) => {
      const live = directory.liveSession(session, caller);
      await keeper.rename(live, name);
      return { id: live.id, name };
    },
    'session.kill': async ({ session }, { caller }) => {
      const { id, name } = directory.liveSession(session, caller);
      await keeper.kill({ name });
      return { id, name };
    },
    'session.resurrect': async ({ name }, { caller }) => {
      const session = await keeper.resurrect(name, caller);
      return { id: session.id, name, problems: (await lifecycle.resumeAll(session, caller, 0)).problems };
    },
    'session.delete': async ({ name }) => {
      await keeper.delete(name);
      return { name };
    },
  };
}
