import { EventEmitter } from 'node:events';
import type { Paths } from '../../common/paths';
import { RzError } from '../../protocol/errors';
import { newId } from '../../protocol/names';
import type { Pane, PaneAddress } from '../../zellij/panes';
import type { SessionSocket } from '../../zellij/sockets';
import { agentIdInCommand } from '../base/agent-files';
import type { Clock } from '../base/clock';
import { sharedFreshRead } from '../base/shared-read';
import type { Agent } from '../base/store/agents';
import { agentIdOf, agentParty, paneOf, paneParty, type Party } from '../base/store/party';
import { DELETED, type SessionRecord } from '../base/store/sessions';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { AgentClis } from './agent-clis';
import { Bindings } from './bindings';

export interface LiveSession extends SessionRecord {
  /** As last listed. */
  panes: Pane[];
  listedAt: number;
  /** How long that listing took. */
  listingMs: number;
}

export interface Place {
  session: LiveSession;
  pane: Pane;
}

/** Which sessions and panes there are, and which agent is in which. */
export class Roster extends EventEmitter<{ changed: [sessionId: string] }> {
  readonly bindings: Bindings;
  private readonly byInstance = new Map<string, { session: LiveSession; list: () => Promise<Pane[]> }>();

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly clis: AgentClis,
    private readonly zellij: ZellijAccess,
  ) {
    super();
    this.bindings = new Bindings(clock, paths, store, clis);
  }

  liveSessions(): LiveSession[] {
    return [...this.byInstance.values()].map(({ session }) => session);
  }

  live(sessionId: string): LiveSession | undefined {
    return this.liveSessions().find(({ id }) => id === sessionId);
  }

  /** Cheap: it reads one folder. With no Zellij to ask, nothing is concluded. */
  refreshSessions(): LiveSession[] {
    const sockets = this.zellij.current?.sessions.live();
    if (!sockets) return [];
    for (const [instance, { session }] of this.byInstance) {
      if (sockets.some((socket) => socket.instance === instance)) continue;
      this.byInstance.delete(instance);
      this.emit('changed', session.id);
    }
    for (const socket of sockets) this.track(socket, sockets);
    this.bindings.stopAgentsOutside(new Set(this.byInstance.keys()));
    return this.liveSessions();
  }

  /** A listing that starts after this call. */
  async refreshPanes(session: LiveSession): Promise<Pane[]> {
    const entry = this.byInstance.get(session.instance);
    if (!entry) throw new RzError('unknown-session', `The session "${session.name}" has ended.`);
    return entry.list();
  }

  /** One pane as it is after this call. Where the route can show that it holds the same program, nothing is listed. */
  async refreshPane(session: LiveSession, id: number): Promise<Pane | undefined> {
    const isLive = this.refreshSessions().includes(session);
    const glance = isLive ? await this.zellij.require().route.glance({ session: session.name, pane: id }) : undefined;
    const known = session.panes.find((pane) => pane.id === id);
    if (!glance || glance.state !== known?.state || glance.foreground !== known.foreground)
      return (await this.refreshPanes(session)).find((pane) => pane.id === id);
    const pane = { ...known, ...glance };
    session.panes = session.panes.map((other) => (other === known ? pane : other));
    return pane;
  }

  /** Where an agent or a pane was at the last listing. */
  placeOf(party: Party): Place | undefined {
    const where = this.paneIdOf(party);
    const session = where && this.byInstance.get(where.instance)?.session;
    const pane = session?.panes.find(({ id }) => id === where?.id);
    return session && pane && { session, pane };
  }

  /** The session and number of the party's pane, even if it has not been listed yet. */
  addressOf(party: Party): { session: LiveSession; pane: number } | undefined {
    const where = this.paneIdOf(party);
    const session = where && this.byInstance.get(where.instance)?.session;
    return where && session && { session, pane: where.id };
  }

  /** The party's pane as Zellij must be told it. Read at the last moment, since another session may take an old name. */
  paneAddressOf(party: Party): PaneAddress | undefined {
    this.refreshSessions();
    const address = this.addressOf(party);
    return address && { session: address.session.name, pane: address.pane };
  }

  agentIn(session: LiveSession, pane: number): Agent | undefined {
    return this.store.agents.all().find((agent) => agent.pane?.instance === session.instance && agent.pane.id === pane);
  }

  partyIn(session: LiveSession, pane: number): Party {
    const agent = this.agentIn(session, pane);
    return agent ? agentParty(agent.id) : paneParty(session.instance, pane);
  }

  private paneIdOf(party: Party): { instance: string; id: number } | undefined {
    const stray = paneOf(party);
    return stray ? { instance: stray.instance, id: stray.pane } : this.store.agents.get(agentIdOf(party))?.pane;
  }

  // The same server is the same session, whatever its name. A new server carries on an ended session of its name.
  private track({ name, instance }: SessionSocket, sockets: SessionSocket[]): void {
    const tracked = this.byInstance.get(instance)?.session;
    if (tracked?.name === name) return;
    const { sessions } = this.store;
    const hasEnded = (known: SessionRecord) => sockets.every((socket) => socket.instance !== known.instance);
    const earlier =
      sessions.all().find((known) => known.instance === instance) ??
      sessions.all().findLast((known) => known.name === name && hasEnded(known) && known.instance !== DELETED);
    const record = { id: earlier?.id ?? newId(), name, instance };
    sessions.save(record);
    if (tracked) tracked.name = name;
    else {
      const session: LiveSession = { ...record, panes: [], listedAt: 0, listingMs: 0 };
      this.byInstance.set(instance, { session, list: sharedFreshRead(() => this.list(session)) });
    }
    this.emit('changed', record.id);
  }

  private async list(session: LiveSession): Promise<Pane[]> {
    const startedAt = this.clock.now();
    const listed = await this.zellij
      .require()
      .panes(session.name)
      .finally(() => this.refreshSessions());
    if (!this.byInstance.has(session.instance))
      throw new RzError('unknown-session', `The session "${session.name}" has ended.`);
    session.panes = listed.map((pane) => ({
      ...pane,
      // Zellij 0.44 forgets the command of a pane that was split off.
      openedWith: pane.openedWith ?? [pane.foreground, pane.title].find((text) => agentIdInCommand(this.paths, text)),
      cwd: pane.cwd ?? session.panes.find(({ id }) => id === pane.id)?.cwd,
    }));
    session.listedAt = startedAt;
    session.listingMs = this.clock.now() - startedAt;
    this.bindings.reconcile(session);
    this.emit('changed', session.id);
    return session.panes;
  }
}
