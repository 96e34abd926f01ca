import { RzError } from '../../../protocol/errors';
import { paneName } from '../../../protocol/names';
import type { PaneAddress } from '../../../zellij/panes';
import { textOfLines, toLines } from '../../drivers/screen/lines';
import type { FoundPane, FoundTab, PaneRequest } from '../../features/layout/pane-finder';
import type { Call, HandlersOf } from '../dispatch';
import type { Features } from '../parts';

export function layoutHandlers(features: Features): HandlersOf<'zellij' | 'tab'> {
  const { paths, settings, roster, directory, lifecycle, naming, panes, opener, typist, tabNames } = features;
  const zellij = () => features.zellij.require();
  const tabOf = ({ id, name }: FoundTab) => ({ tab_id: id, name });
  const onPane =
    <R extends PaneRequest>(act: (found: FoundPane, request: R) => Promise<void>) =>
    async (request: R, { caller }: Call) => {
      const found = await panes.pane(request, caller);
      await act(found, request);
      return { pane_id: paneName(found.pane.id) };
    };
  const reading =
    (read: (address: PaneAddress) => Promise<string>) =>
    async (request: PaneRequest, { caller }: Call) => {
      const { address } = await panes.pane(request, caller);
      return { pane_id: paneName(address.pane), text: textOfLines(toLines(await read(address))) };
    };
  const openPane = async (request: Parameters<typeof opener.pane>[1], { caller }: Call) =>
    opener.pane(await panes.tabForNewPane(request, caller), request, caller);

  return {
    'zellij.list_sessions': (_, { caller }) => {
      zellij();
      const live = roster.refreshSessions();
      return live.map((session) => ({ name: session.name, is_current: session === directory.ownSession(caller) }));
    },
    'zellij.query_tab_names': async (request, { caller }) => {
      const session = directory.liveSession(request.session, caller);
      const [tabs, listed] = [await zellij().layout.tabs(session.name), await roster.refreshPanes(session)];
      const paneIdsIn = (tab: number) => listed.filter(({ tabId }) => tabId === tab).map(({ id }) => paneName(id));
      return tabs.map(({ id, name }) => ({ tab_id: id, name, pane_ids: paneIdsIn(id) }));
    },
    'zellij.dump_layout': async ({ session }, { caller }) => ({
      text: await zellij().layout.dump(directory.liveSession(session, caller).name),
    }),
    'zellij.list_clients': async ({ session }, { caller }) => {
      const clients = await zellij().clients.people(directory.liveSession(session, caller).name);
      return clients.map(({ id, focus }) => ({ client_id: id, pane_id: focus }));
    },
    'zellij.read_pane': reading((address) => zellij().route.readScreen(address)),
    'zellij.read_pane_full': reading((address) => zellij().scrollback(address)),

    'zellij.new_tab': (request, { caller }) =>
      opener.tab(directory.liveSession(request.session, caller), request, caller),
    'zellij.new_pane': openPane,
    'zellij.run_command': openPane,
    'zellij.edit_file': openPane,
    'zellij.write_to_pane': async (request, { caller, signal }) =>
      typist.type(await panes.pane(request, caller), request, caller, signal),

    'zellij.go_to_tab': async ({ session, name }, { caller }) => {
      const tab = await panes.tab({ session, target: name }, caller);
      await panes.person(tab.session);
      await zellij().layout.goToTab(tab.session.name, tab.id);
      return tabOf(tab);
    },
    'zellij.focus_pane': async (request, { caller }) => {
      const { pane_id, direction } = request;
      if (pane_id === undefined && !direction) throw new RzError('usage', 'Give a direction, a pane_id, or both.');
      const session = directory.liveSession(request.session, caller);
      await panes.person(session);
      if (pane_id !== undefined) await zellij().clients.focusPane((await panes.pane(request, caller)).address);
      if (direction) await zellij().layout.moveFocus(session.name, direction);
      return { pane_id: (await panes.person(session)).focus };
    },
    'zellij.resize_pane': onPane(({ address }, { direction }) => zellij().layout.growPane(address, direction)),
    'zellij.toggle_fullscreen': onPane(({ address }) => zellij().layout.toggleFullscreen(address)),
    'zellij.toggle_floating_panes': async (request, { caller }) => {
      const tab = await panes.tabForNewPane(request, caller);
      await zellij().layout.toggleFloatingPanes(tab.session.name, tab.id);
      return tabOf(tab);
    },
    'zellij.rename_pane': onPane(({ target }, { name }) => naming.rename(target, name)),
    'zellij.rename_tab': async (request, { caller }) => {
      const tab = await panes.tab(request, caller);
      await tabNames.rename(tab.session, { tabId: tab.id, tab: request.name });
      return tabOf({ ...tab, name: request.name });
    },
    'tab.hand-back': async (request, { caller }) => {
      if (settings.for(undefined).tab_names.tabs === 'none')
        throw new RzError('refused', `Tabs are not named: change tab_names.tabs in ${paths.userConfig}.`);
      const tab = await panes.tab(request, caller);
      tabNames.manage(tab.session, { tabId: tab.id, tab: tab.name });
      return tabOf(tab);
    },
    'zellij.close_pane': onPane(({ target }) => lifecycle.close(target)),
    'zellij.close_tab': async (request, { caller }) => {
      const tab = await panes.tab(request, caller);
      await zellij().layout.closeTab(tab.session.name, tab.id);
      return tabOf(tab);
    },
  };
}
