import type { Paths } from '../../common/paths';
import { newId } from '../../protocol/names';
import type { Pane } from '../../zellij/panes';
import { agentIdInCommand } from '../base/agent-files';
import type { Clock } from '../base/clock';
import { newAgent, type Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { SessionRecord } from '../base/store/sessions';
import type { Store } from '../base/store/store';
import type { AgentClis } from './agent-clis';
import { freeName } from './agent-names';
import { takesNoMessages } from './shells-and-editors';

type Listing = SessionRecord & { panes: Pane[]; listedAt: number };

// A session that is being killed loses its panes first, and must not look like agents closed one by one.
const MISSING_FOR_MS = 1000;
// A registration made at a prompt must not open the way into whatever the person starts an hour later.
const PROGRAM_WITHIN_MS = 30_000;

/** Keeps each agent tied to its own pane, and takes on agent CLIs that the person starts by hand. */
export class Bindings {
  /** A listing that started before this time says nothing about the agent. */
  private readonly settledAt = new Map<string, number>();
  private readonly missingSince = new Map<string, number>();

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly clis: AgentClis,
  ) {}

  /** Runs a change of ours to an agent's pane, undisturbed by listings that catch it half done. */
  async rearrange<T>(agent: Agent, work: () => Promise<T>): Promise<T> {
    this.settledAt.set(agent.id, Infinity);
    try {
      return await work();
    } finally {
      this.settledAt.set(agent.id, this.clock.now());
    }
  }

  isRearranging(agent: Agent): boolean {
    return this.settledAt.get(agent.id) === Infinity;
  }

  stopAgentsOutside(liveInstances: Set<string>): void {
    for (const agent of this.store.agents.all()) {
      if (
        agent.life === 'running' &&
        !this.isRearranging(agent) &&
        !(agent.pane && liveInstances.has(agent.pane.instance))
      ) {
        this.store.agents.update(agent, { life: agent.adopted ? 'closed' : 'stopped', pane: undefined });
      }
    }
  }

  reconcile(listing: Listing): void {
    for (const agent of this.store.agents.inSession(listing.id)) {
      if ((this.settledAt.get(agent.id) ?? 0) > listing.listedAt) continue;
      if (agent.life === 'running') this.checkPane(agent, listing);
      else this.reclaimPane(agent, listing);
    }
    for (const pane of listing.panes) this.adopt(pane, listing);
  }

  private checkPane(agent: Agent, listing: Listing): void {
    const { agents, messages } = this.store;
    const pane = listing.panes.find(({ id }) => id === agent.pane?.id);
    if (!pane) {
      const since = this.missingSince.get(agent.id) ?? listing.listedAt;
      this.missingSince.set(agent.id, since);
      if (listing.listedAt - since >= MISSING_FOR_MS) agents.update(agent, { life: 'closed', pane: undefined });
      return;
    }
    this.missingSince.delete(agent.id);
    if (agent.capabilities) return this.checkRegistered(agent, pane);
    // With messages waiting, it stays as an exited agent, in case the person starts it again.
    const hasLeft = agent.adopted && pane.foreground !== undefined && this.clis.inForeground(pane) !== agent.backend;
    if (hasLeft && messages.countPending(agentParty(agent.id)) === 0)
      agents.update(agent, { life: 'closed', pane: undefined });
  }

  /** A registration is for the first program seen in the pane, and ends with it. */
  checkRegistered(agent: Agent, { foreground }: Pane): void {
    const { agents } = this.store;
    if (foreground === undefined || foreground === agent.command.join(' ')) return;
    const isOver = agent.command.length > 0 || this.clock.now() - agent.launched_at > PROGRAM_WITHIN_MS;
    if (isOver) return agents.update(agent, { life: 'closed', pane: undefined });
    const words = foreground.split(' ');
    const isRegistering = /(?:^|\/)(?:zellij|rz)$/.test(words[0] ?? '');
    if (!isRegistering && !takesNoMessages(words)) agents.update(agent, { command: words });
  }

  // After a resurrection the pane is back under another number.
  private reclaimPane(agent: Agent, { instance, panes }: Listing): void {
    const pane = panes.find(({ openedWith }) => agentIdInCommand(this.paths, openedWith) === agent.id);
    if (pane) this.store.agents.update(agent, { life: 'running', pane: { instance, id: pane.id } });
  }

  private adopt(pane: Pane, { id: sessionId, instance }: Listing): void {
    if (pane.state !== 'running' || agentIdInCommand(this.paths, pane.openedWith)) return;
    const peers = this.store.agents.inSession(sessionId);
    if (peers.some((peer) => peer.pane?.instance === instance && peer.pane.id === pane.id)) return;
    const backend = this.clis.inForeground(pane);
    if (backend === undefined) return;
    const [name, command, cwd] = [freeName(backend, peers), pane.foreground?.split(' ') ?? [], pane.cwd ?? '/'];
    const place = { session_id: sessionId, pane: { instance, id: pane.id } };
    this.store.agents.add(
      newAgent({ id: newId(), name, backend, command, cwd, adopted: true, ...place }, this.clock.now()),
    );
  }
}
