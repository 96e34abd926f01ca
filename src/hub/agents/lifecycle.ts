import type { Paths } from '../../common/paths';
import { messageOf, RzError } from '../../protocol/errors';
import type { Caller } from '../../protocol/operations';
import type { PaneAddress } from '../../zellij/panes';
import { agentIdInCommand } from '../base/agent-files';
import type { Settings } from '../base/settings';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { SessionRecord } from '../base/store/sessions';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Contact } from '../roster/directory';
import type { Roster } from '../roster/roster';
import type { SessionStarter } from '../roster/session-starter';
import type { Observer } from '../state/observer';
import type { Launcher } from './launcher';
import { checkRoomFor } from './room';

/** Stops, resumes and closes agents. */
export class Lifecycle {
  /** Their sessions are being brought back, which comes before any change to their panes. */
  private readonly awaitingSession = new Set<Agent>();

  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly observer: Observer,
    private readonly launcher: Launcher,
    private readonly starter: SessionStarter,
  ) {}

  async close({ party, agent }: Contact): Promise<void> {
    if (!agent) return this.closePane(this.roster.paneAddressOf(party));
    await this.change(agent, () => this.end(agent, 'closed'));
  }

  async stop(agent: Agent): Promise<void> {
    refuseAdopted(agent);
    await this.change(agent, () => this.end(agent, 'stopped'));
  }

  async resume(agent: Agent, caller: Caller, waitSeconds: number): Promise<void> {
    refuseAdopted(agent);
    if (await this.isRunning(agent))
      throw new RzError('refused', `${agent.name} is already running: "rz restart" starts it again.`);
    await this.relaunch(agent, caller);
    await this.launcher.awaitStarted(agent, waitSeconds);
  }

  async restart(agent: Agent, caller: Caller, waitSeconds: number): Promise<void> {
    refuseAdopted(agent);
    // First, so that an agent which could not start again is not stopped.
    checkRoomFor(this.store, this.settings, agent);
    this.launcher.prepare(agent, caller.env);
    await this.stop(agent);
    await this.resume(agent, caller, waitSeconds);
  }

  /** One agent that cannot come back does not keep the others away. */
  async resumeAll(
    session: SessionRecord,
    caller: Caller,
    waitSeconds: number,
  ): Promise<{ resumed: Agent[]; problems: string[] }> {
    const [resumed, problems]: [Agent[], string[]] = [[], []];
    for (const agent of this.store.agents.inSession(session.id).filter(({ adopted }) => !adopted)) {
      try {
        if ((await this.observer.look(agentParty(agent.id))).status !== 'stopped') continue;
        await this.relaunch(agent, caller);
        resumed.push(agent);
      } catch (error) {
        problems.push(`${agent.name}: ${messageOf(error)}`);
      }
    }
    await Promise.all(resumed.map((agent) => this.launcher.awaitStarted(agent, waitSeconds)));
    return { resumed, problems };
  }

  private async isRunning(agent: Agent): Promise<boolean> {
    return (await this.observer.look(agentParty(agent.id))).occupant.holds !== 'nothing';
  }

  private async relaunch(agent: Agent, caller: Caller): Promise<void> {
    this.refuseMidChange(agent);
    if (agent.life === 'closed') throw new RzError('unknown-target', `${agent.name} has been closed.`);
    checkRoomFor(this.store, this.settings, agent);
    this.launcher.prepare(agent, caller.env);
    this.awaitingSession.add(agent);
    const session = await this.starter
      .revive(agent.session_id, agent.cwd, caller)
      .finally(() => this.awaitingSession.delete(agent));
    await this.change(agent, async () => {
      // The new pane comes first, because a session ends with its last pane.
      const opened = await this.launcher.open(agent, session);
      for (const { id, openedWith } of session.panes) {
        const isLeftOver = id !== opened && agentIdInCommand(this.paths, openedWith) === agent.id;
        if (isLeftOver) await this.closePane({ session: session.name, pane: id });
      }
    });
  }

  private async end(agent: Agent, life: 'stopped' | 'closed'): Promise<void> {
    await this.closePane(this.roster.paneAddressOf(agentParty(agent.id)));
    this.store.agents.update(agent, { life, pane: undefined });
  }

  private async change(agent: Agent, work: () => Promise<void>): Promise<void> {
    this.refuseMidChange(agent);
    await this.roster.bindings.rearrange(agent, work);
  }

  private refuseMidChange(agent: Agent): void {
    if (this.awaitingSession.has(agent) || this.roster.bindings.isRearranging(agent))
      throw new RzError('refused', `${agent.name} is being started or stopped: try again in a moment.`);
  }

  private async closePane(address: PaneAddress | undefined): Promise<void> {
    if (!address) return;
    await this.zellij.require().layout.closePane(address);
    const session = this.roster.refreshSessions().find(({ name }) => name === address.session);
    // The session may be ending with that pane.
    if (session) await this.roster.refreshPanes(session).catch(() => undefined);
  }
}

function refuseAdopted({ adopted, name }: Agent): void {
  if (!adopted) return;
  throw new RzError(
    'refused',
    `${name} was started by hand, so it cannot be stopped and resumed: exit it in its pane, then take it over with "rz adopt".`,
  );
}
