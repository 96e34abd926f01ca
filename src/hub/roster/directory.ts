import { oneLine } from '../../common/text';
import { RzError } from '../../protocol/errors';
import { paneName, parsePaneName, PERSON } from '../../protocol/names';
import type { Caller } from '../../protocol/operations';
import type { PaneAddress } from '../../zellij/panes';
import type { Agent } from '../base/store/agents';
import { agentIdOf, agentParty, type Party } from '../base/store/party';
import type { SessionRecord } from '../base/store/sessions';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { AgentClis } from './agent-clis';
import type { LiveSession, Roster } from './roster';
import { isInteractiveShell } from './shells-and-editors';

/** Someone who can send or get messages. */
export interface Contact {
  party: Party;
  name: string;
  agent?: Agent;
}

export type Target = Contact & { session: SessionRecord };

export interface TargetRequest {
  session?: string;
  target: string;
}

export const person: Contact = { party: 'person', name: PERSON };

export const contactOf = (agent: Agent): Contact => ({ party: agentParty(agent.id), name: agent.name, agent });

/** Turns the names that people and agents use into sessions, agents and panes. */
export class Directory {
  constructor(
    private readonly store: Store,
    private readonly clis: AgentClis,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
  ) {}

  /** The named session, else the caller's own, else the only live one. A named one may have ended. */
  session(name: string | undefined, caller: Caller): SessionRecord {
    this.zellij.require();
    const live = this.roster.refreshSessions();
    const others = live.length > 0 ? `choose one of ${quoted(live)}` : 'start one with "rz session new NAME"';
    if (name !== undefined) {
      const isNamed = (session: SessionRecord) => session.name === name || session.id === name;
      const named = live.find(isNamed) ?? this.store.sessions.all().findLast(isNamed);
      if (named) return named;
      throw new RzError('unknown-session', `There is no session named "${oneLine(name, 80)}": ${others}.`);
    }
    const chosen = this.ownSession(caller) ?? (live.length === 1 ? live[0] : undefined);
    if (chosen) return chosen;
    if (live.length > 1)
      throw new RzError('ambiguous-session', `Several sessions are running: with --session, ${others}.`);
    // After a restart of the machine, the session to bring back is the obvious one.
    const [ended, ...moreEnded] = this.store.sessions
      .all()
      .filter(({ id }) => this.store.agents.inSession(id).length > 0);
    if (ended && moreEnded.length === 0) return ended;
    throw new RzError('no-session', `No Zellij session is running: ${others}.`);
  }

  liveSession(name: string | undefined, caller: Caller): LiveSession {
    const session = this.session(name, caller);
    const live = this.roster.live(session.id);
    if (live) return live;
    const canResume = this.store.agents.inSession(session.id).length > 0;
    const advice = canResume ? 'bring it back with "rz resume --all"' : 'start one with "rz session new NAME"';
    throw new RzError('no-session', `The session "${session.name}" has ended: ${advice}.`);
  }

  ownSession({ env }: Caller): LiveSession | undefined {
    // An agent's id outlasts a rename of its session; the variable with the name does not.
    const agent = this.store.agents.get(env.RZ_AGENT_ID);
    return this.roster
      .liveSessions()
      .find(({ id, name }) => (agent ? id === agent.session_id : name === env.ZELLIJ_SESSION_NAME));
  }

  /** An agent, a pane that holds no agent, or the person outside Zellij. */
  async identify(caller: Caller): Promise<Contact> {
    const agent = this.store.agents.get(caller.env.RZ_AGENT_ID);
    if (agent) return contactOf(agent);
    this.roster.refreshSessions();
    const own = this.ownPane(caller);
    if (!own) return person;
    await this.roster.refreshPane(own.session, own.pane);
    return this.contactIn(own.session, own.pane);
  }

  /** The same by the last listing, which may predate an agent CLI that was started by hand. */
  identifyAsListed(caller: Caller): Contact {
    const [agent, own] = [this.store.agents.get(caller.env.RZ_AGENT_ID), this.ownPane(caller)];
    if (agent) return contactOf(agent);
    return own ? this.contactIn(own.session, own.pane) : person;
  }

  /** Any program that runs as an agent may be a wrapper around an agent CLI. Only a bare shell has the person at it. */
  mayBePerson({ agent }: Contact): boolean {
    return !agent || (!this.clis.includes(agent) && (agent.command.length === 0 || isInteractiveShell(agent.command)));
  }

  /** For what an agent CLI must not do, even with its own permission. */
  async requirePerson(caller: Caller, act: string): Promise<Contact> {
    const self = await this.identify(caller);
    if (!this.mayBePerson(self)) throw new RzError('refused', `Only the person can ${act}: ask them to.`);
    return self;
  }

  async target({ session: sessionName, target }: TargetRequest, caller: Caller): Promise<Target> {
    const session = this.session(sessionName, caller);
    const byName = () =>
      this.store.agents.inSession(session.id).find(({ name, id }) => name === target || id === target);
    const live = this.roster.live(session.id);
    const pane = parsePaneName(target);
    // The pane of an agent that we started holds that agent for as long as it exists.
    const inPane = live && pane !== undefined ? this.roster.agentIn(live, pane) : undefined;
    if (inPane && !inPane.adopted && !byName()) return { ...contactOf(inPane), session };
    if (live && !byName())
      await (pane === undefined ? this.roster.refreshPanes(live) : this.roster.refreshPane(live, pane));

    const agent = byName();
    if (agent) return { ...contactOf(agent), session };
    const [found, ...alike] =
      live?.panes.filter(({ id, title }) => (pane === undefined ? title === target : id === pane)) ?? [];
    if (live && found && alike.length === 0) return { ...this.contactIn(live, found.id), session };
    if (found)
      throw new RzError(
        'unknown-target',
        `Several panes are named "${oneLine(target, 80)}": give a pane id from "rz list".`,
      );
    throw new RzError(
      'unknown-target',
      `Session "${session.name}" has no agent or pane named "${oneLine(target, 80)}": "rz list" shows the ones that it has.`,
    );
  }

  async agent(request: TargetRequest, caller: Caller): Promise<Agent> {
    const { agent, name } = await this.target(request, caller);
    if (agent) return agent;
    throw new RzError('unknown-target', `${name} holds no agent: "rz list" shows the panes that do.`);
  }

  addressOf({ party, name }: Contact): PaneAddress {
    const address = this.roster.paneAddressOf(party);
    if (address) return address;
    throw new RzError('refused', `${name} is stopped, so it has no pane: start it with "rz resume".`);
  }

  /** Whose history is meant: also a closed agent's, and with no target the whole session's. */
  async historyScope(request: Partial<TargetRequest>, caller: Caller): Promise<{ sessionId: string; party?: Party }> {
    const { target } = request;
    const { id: sessionId } = this.session(request.session, caller);
    if (target === undefined) return { sessionId };
    try {
      return { sessionId, party: (await this.target({ session: sessionId, target }, caller)).party };
    } catch (error) {
      const closed = this.store.agents.findClosed(sessionId, target);
      if (!closed) throw error;
      return { sessionId, party: agentParty(closed.id) };
    }
  }

  contactIn(session: LiveSession, pane: number): Contact {
    const party = this.roster.partyIn(session, pane);
    const agent = this.store.agents.get(agentIdOf(party));
    return agent ? contactOf(agent) : { party, name: paneName(pane) };
  }

  private ownPane(caller: Caller): { session: LiveSession; pane: number } | undefined {
    const [session, pane] = [this.ownSession(caller), parsePaneName(caller.env.ZELLIJ_PANE_ID ?? '')];
    return session && pane !== undefined ? { session, pane } : undefined;
  }
}

const quoted = (sessions: SessionRecord[]): string => sessions.map(({ name }) => `"${name}"`).join(', ');
