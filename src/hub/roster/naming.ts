import { RzError } from '../../protocol/errors';
import { newId } from '../../protocol/names';
import type { Request } from '../../protocol/operations';
import type { Clock } from '../base/clock';
import { newAgent, type Agent } from '../base/store/agents';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import { PROGRAM } from './agent-clis';
import { checkName, freeName } from './agent-names';
import type { Target } from './directory';
import type { Roster } from './roster';

/** Gives agents and panes their names, and makes agents of programs that ask for it. */
export class Naming {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
  ) {}

  async rename({ party, agent }: Target, name: string): Promise<void> {
    const { layout } = this.zellij.require();
    const place = this.roster.placeOf(party);
    if (agent) {
      checkName(name, this.peersOf(agent));
      this.store.agents.update(agent, { name });
    }
    if (!place) return;
    const { session, pane } = place;
    // An agent's pane stays unnamed, since a name would hide the title, which tells us its status.
    if (!agent) await layout.renamePane({ session: session.name, pane: pane.id }, name);
    await this.roster.refreshPanes(session);
  }

  async register(target: Target, { name, capabilities }: Request<'pane.register'>): Promise<Agent> {
    const { agents } = this.store;
    if (target.agent) {
      if (name !== undefined) await this.rename(target, name);
      if (target.agent.capabilities) agents.update(target.agent, { capabilities });
      return target.agent;
    }
    const place = this.roster.placeOf(target.party);
    if (!place) throw new RzError('unknown-target', `${target.name} has closed.`);
    const { session, pane } = place;
    const peers = agents.inSession(session.id);
    const meanwhile = this.roster.agentIn(session, pane.id);
    if (meanwhile) return meanwhile;
    if (name !== undefined) checkName(name, peers);
    const agent = newAgent(
      {
        id: newId(),
        session_id: session.id,
        name: name ?? freeName('agent', peers),
        backend: PROGRAM,
        command: [],
        cwd: pane.cwd ?? '/',
        pane: { instance: session.instance, id: pane.id },
        adopted: true,
        ready: true,
        capabilities,
      },
      this.clock.now(),
    );
    agents.add(agent);
    this.store.paneReports.clear(agent.pane);
    this.roster.bindings.checkRegistered(agent, pane);
    return agent;
  }

  unregister({ agent, name }: Target): void {
    if (!agent?.capabilities) throw new RzError('refused', `${name} did not register, so it cannot unregister.`);
    this.store.agents.update(agent, { life: 'closed', pane: undefined });
  }

  private peersOf(agent: Agent): Agent[] {
    return this.store.agents.inSession(agent.session_id).filter((other) => other !== agent);
  }
}
