import { oneLine } from '../../../common/text';
import { RzError } from '../../../protocol/errors';
import { paneName, parsePaneName } from '../../../protocol/names';
import type { Caller } from '../../../protocol/operations';
import type { Client } from '../../../zellij/clients';
import type { Tab } from '../../../zellij/layout';
import type { PaneAddress } from '../../../zellij/panes';
import type { Store } from '../../base/store/store';
import type { ZellijAccess } from '../../base/zellij-access';
import type { Directory, Target } from '../../roster/directory';
import type { LiveSession, Place, Roster } from '../../roster/roster';

export interface PaneRequest {
  session?: string;
  pane_id?: string | number;
}

export interface FoundPane extends Place {
  target: Target;
  address: PaneAddress;
}

export interface FoundTab extends Tab {
  session: LiveSession;
}

/** Finds the pane or tab that a pane tool means: the one that it names, else the one that the person has in focus. */
export class PaneFinder {
  constructor(
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly directory: Directory,
  ) {}

  async pane(request: PaneRequest, caller: Caller): Promise<FoundPane> {
    const session = this.directory.liveSession(request.session, caller);
    const name = request.pane_id ?? (await this.person(session, 'give a pane_id')).focus;
    if (request.pane_id === undefined && parsePaneName(String(name)) === undefined)
      throw new RzError('unknown-target', `The focus is on ${name}, which is no terminal: give a pane_id.`);
    await this.roster.refreshPanes(session);
    const target = await this.directory.target({ session: session.id, target: String(name) }, caller);
    const [address, place] = [this.directory.addressOf(target), this.roster.placeOf(target.party)];
    if (!place) throw new RzError('unknown-target', `${paneName(address.pane)} has closed.`);
    return { ...place, target, address };
  }

  async tab(request: PaneRequest & { target?: string }, caller: Caller): Promise<FoundTab> {
    if (request.target === undefined) {
      const { session, pane } = await this.pane(request, caller);
      return { session, id: pane.tabId, name: pane.tab };
    }
    const session = this.directory.liveSession(request.session, caller);
    const tabs = await this.zellij.require().layout.tabs(session.name);
    const [tab, ...alike] = tabs.filter(({ name }) => name === request.target);
    if (tab && alike.length === 0) return { ...tab, session };
    // The name of an agent's own tab changes with its status.
    const agent = this.store.agents.inSession(session.id).find(({ name }) => name === request.target);
    const own = !tab && agent ? await this.tab({ session: session.id, pane_id: agent.id }, caller) : undefined;
    if (own && session.panes.filter(({ tabId }) => tabId === own.id).length === 1) return own;
    const named = `named "${oneLine(request.target, 80)}"`;
    const names = tabs.map(({ name }) => JSON.stringify(name)).join(', ');
    throw new RzError(
      'unknown-target',
      tab ? `Several tabs are ${named}: give the pane_id of a pane in it.` : `No tab is ${named}: there are ${names}.`,
    );
  }

  /** Where a new pane goes. With no pane named and no focus, that is beside the caller, or in the first tab. */
  async tabForNewPane(request: PaneRequest, caller: Caller): Promise<FoundTab> {
    if (request.pane_id !== undefined) return this.tab(request, caller);
    const session = this.directory.liveSession(request.session, caller);
    const [person] = await this.zellij.require().clients.people(session.name);
    const panes = await this.roster.refreshPanes(session);
    const own = this.roster.placeOf((await this.directory.identify(caller)).party);
    const pane =
      panes.find(({ id }) => paneName(id) === person?.focus) ?? (own?.session === session ? own.pane : panes[0]);
    if (!pane) throw new RzError('unknown-target', `The session "${session.name}" has no terminal pane: open a tab.`);
    return { session, id: pane.tabId, name: pane.tab };
  }

  async person(session: LiveSession, advice = 'attach to it first'): Promise<Client> {
    const [person] = await this.zellij.require().clients.people(session.name);
    if (person) return person;
    throw new RzError('refused', `Nobody is attached to "${session.name}", so nothing has focus: ${advice}.`);
  }
}
