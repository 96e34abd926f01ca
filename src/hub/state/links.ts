import { EventEmitter } from 'node:events';
import type { Paths } from '../../common/paths';
import { RzError } from '../../protocol/errors';
import { agentFiles } from '../base/agent-files';
import type { Clock } from '../base/clock';
import type { Log } from '../base/log';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { ZellijAccess } from '../base/zellij-access';
import { recognise, type Backends } from '../drivers/registry';
import { toLines } from '../drivers/screen/lines';
import type { Backend } from '../drivers/shared/backend';
import type { AgentEvent } from '../drivers/shared/events';
import type { Link, PaneAccess } from '../drivers/shared/link';
import type { PluginChannels } from '../drivers/shared/plugin-channels';
import { handStartedProcesses, launchedProcesses } from '../roster/agent-processes';
import type { PaneProcess } from '../roster/processes';
import type { Roster } from '../roster/roster';

interface Held {
  /** Changes with each launch. */
  key: string;
  link: Link | undefined;
}

/** Keeps one link of its driver's for each running agent. */
export class Links extends EventEmitter<{ events: [Agent, AgentEvent[]] }> {
  private readonly held = new Map<Agent, Held>();

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly log: Log,
    private readonly backends: Backends,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly plugins: PluginChannels,
  ) {
    super();
  }

  of(agent: Agent | undefined): Link | undefined {
    if (agent?.life !== 'running') return undefined;
    const key = `${backendIdOf(agent)}/${agent.hidden_cli?.behind}/${agent.launched_at}`;
    if (this.held.get(agent)?.key !== key) {
      this.close(agent);
      const held: Held = { key, link: undefined };
      this.held.set(agent, held);
      held.link = this.connect(agent, held);
    }
    return this.held.get(agent)?.link;
  }

  forget(agent: Agent): void {
    this.close(agent);
    this.plugins.forget(agent.id);
  }

  stop(): void {
    for (const agent of [...this.held.keys()]) this.close(agent);
  }

  private close(agent: Agent): void {
    const link = this.held.get(agent)?.link;
    this.held.delete(agent);
    link?.close?.();
  }

  private connect(agent: Agent, held: Held): Link | undefined {
    const backend = this.backends.of({ ...agent, backend: backendIdOf(agent) });
    const isHidden = backend.id !== agent.backend;
    return backend.driver?.connect?.({
      // A CLI that was seen behind another program has nothing of ours in it, as one that was started by hand.
      agent: isHidden ? (Object.create(agent, { adopted: { value: true } }) as Agent) : agent,
      folder: agentFiles(this.paths, agent.id).folder,
      clock: this.clock,
      emit: (events) => void (this.held.get(agent) === held && this.emit('events', agent, events)),
      isOff: (source) => backend.sourcesOff?.includes(source) ?? false,
      processes: () => this.processesOf(agent, backend),
      plugin: this.plugins.of(agent.id),
      pane: this.paneOf(agent),
      logError: (attempt, error) => this.log.error(`${attempt} (${agent.name})`, error),
    });
  }

  private processesOf(agent: Agent, backend: Backend): PaneProcess[] {
    const address = this.roster.paneAddressOf(agentParty(agent.id));
    if (!address) return [];
    if (!agent.adopted && backend.id === agent.backend) return launchedProcesses(this.paths, agent);
    const liveNames = this.roster.liveSessions().map(({ name }) => name);
    const isCli = (argv: string[]) => recognise([backend], argv) !== undefined;
    return handStartedProcesses({ ...address, liveNames, socketFolder: this.zellij.socketFolder, isCli });
  }

  private paneOf(agent: Agent): PaneAccess {
    const party = agentParty(agent.id);
    const address = () => {
      const found = this.roster.paneAddressOf(party);
      if (!found) throw new RzError('refused', `${agent.name} has no pane any more.`);
      return found;
    };
    return {
      look: async () => {
        const screen = await this.zellij.require().route.readScreen(address());
        return { screen, lines: toLines(screen), pane: this.roster.placeOf(party)?.pane };
      },
      press: async (keys) => this.zellij.require().type(address(), keys),
      paste: async (text) => this.zellij.require().paste(address(), text),
    };
  }
}

const backendIdOf = ({ backend, hidden_cli }: Agent): string => hidden_cli?.backend ?? backend;
