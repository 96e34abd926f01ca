import { messageOf, RzError } from '../../../protocol/errors';
import type { Row } from '../../../protocol/model';
import { paneName } from '../../../protocol/names';
import { contactOf, type Contact } from '../../roster/directory';
import type { HandlersOf } from '../dispatch';
import type { Features } from '../parts';

export function paneHandlers(features: Features): HandlersOf<'pane'> {
  const { store, zellij, roster, directory, observer, rows, poller, lifecycle, waiting, naming, reports } = features;
  const dump = async (contact: Contact, last = Infinity) => {
    const address = directory.addressOf(contact);
    const lines = (await zellij.require().scrollback(address)).trimEnd().split('\n');
    return { pane_id: paneName(address.pane), text: lines.slice(Math.max(lines.length - last, 0)).join('\n') };
  };

  return {
    'pane.list': async ({ session }, { caller }) => {
      zellij.require();
      const live = roster.refreshSessions();
      const only = session === undefined ? directory.ownSession(caller) : directory.session(session, caller);
      const isListed = ({ id }: { id: string }) => only === undefined || id === only.id;
      await Promise.all(live.filter(isListed).map((listed) => poller.catchUp(listed)));
      const self = rows.of(directory.identifyAsListed(caller));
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
      while (self.agent && roster.bindings.isRearranging(self.agent)) await features.clock.sleep(20);
      await observer.look(self.party);
      return rows.of(self);
    },
    'pane.dump': async (request, { caller }) => dump(await directory.target(request, caller), request.last),
    'pane.dump-all': async ({ session, last }, { caller }) => {
      const live = directory.liveSession(session, caller);
      await roster.refreshPanes(live);
      const failed = (error: unknown) => ({ pane_id: null, text: '', problem: messageOf(error) });
      const contacts = store.agents.inSession(live.id).map(contactOf);
      return Promise.all(
        contacts.map(async (agent) => ({ name: agent.name, ...(await dump(agent, last).catch(failed)) })),
      );
    },
    'pane.screen': async (request, { caller, signal }) => {
      const target = await directory.target(request, caller);
      const where = { session_id: target.session.id, pane_id: paneName(directory.addressOf(target).pane) };
      try {
        return {
          ...where,
          ...(await waiting.forScreen(() => directory.addressOf(target), target.party, request, signal)),
        };
      } catch (error) {
        // If the pane has closed, this says so.
        await directory.target({ session: where.session_id, target: where.pane_id }, caller);
        throw error;
      }
    },
    'pane.focus': async (request, { caller }) => {
      const target = await directory.target(request, caller);
      await zellij.require().clients.focusPane(directory.addressOf(target), request.after_clients);
      return {};
    },
    'pane.rename': async (request, { caller }) => {
      const target = await directory.target(request, caller);
      await naming.rename(target, request.name);
      return rows.of(target);
    },
    'pane.color': async (request, { caller }) => {
      const target = await directory.target(request, caller);
      await zellij.require().layout.colorPane(directory.addressOf(target), request);
      return rows.of(target);
    },
    'pane.float': async (request, { caller }) => {
      const target = await directory.target(request, caller);
      const before = (await observer.look(target.party)).pane?.isFloating;
      await zellij.require().layout.toggleFloating(directory.addressOf(target));
      await roster.refreshPanes(directory.liveSession(target.session.id, caller));
      if (rows.of(target).floating !== before) return rows.of(target);
      throw new RzError('refused', `Zellij left ${target.name} as it was: a tab keeps one pane that does not float.`);
    },
    'pane.register': async (request, { caller }) =>
      rows.ofAgent(await naming.register(await directory.target(request, caller), request)),
    'pane.unregister': async (request, { caller }) => {
      naming.unregister(await directory.target(request, caller));
      return {};
    },
    'pane.report': async (request, { caller }) => {
      await reports.take(await directory.target(request, caller), request);
      return {};
    },
    'pane.close': async (request, { caller }) => {
      const target = await directory.target(request, caller);
      await lifecycle.close(target);
      return { closed: target.name };
    },
  };
}
