import { EventEmitter } from 'node:events';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import type { Environment, Paths } from '../../common/paths';
import type { Caller, Request } from '../../protocol/operations';
import type { Pane } from '../../zellij/panes';
import { agentFiles, paneCommand, replaceFile } from '../base/agent-files';
import type { Clock } from '../base/clock';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import { isOurFolder, workspaceFolderFor } from '../base/workspace-folder';
import type { ZellijAccess } from '../base/zellij-access';
import type { Backends } from '../drivers/registry';
import type { LiveSession, Roster } from '../roster/roster';
import { takesNoMessages } from '../roster/shells-and-editors';
import type { AgentStates } from '../state/agent-states';
import type { Observer } from '../state/observer';
import { instructionsFor, peersOf, roleInstructions, viaOf, worktreeInstructions } from './instructions';
import { planLaunch, type LaunchRequest } from './launch-plan';
import { placeFor, type Relatives } from './placement';
import { shimsFor } from './shims';

// Each look costs two processes, and the agent needs the machine to start.
const LOOK_AGAIN_MS = 200;

/** Puts an agent's program into a new pane. Starting and resuming both come through here. */
export class Launcher extends EventEmitter<{ 'tab-opened': [Agent, LiveSession, Pane] }> {
  /** What each script was written from. A variable may hold a secret, so none is stored. */
  private readonly prepared = new WeakMap<Agent, { env: Environment; last: string }>();

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly observer: Observer,
    private readonly states: AgentStates,
  ) {
    super();
    // The environment that an earlier hub had is gone.
    for (const agent of store.agents.all())
      if (!agent.adopted) this.prepared.set(agent, { env: process.env, last: lastOf(agent) });
  }

  instructions(agent: Agent): string | undefined {
    const worktree = this.store.worktrees.get(agent.worktree_id);
    const team = agent.bootstrap ? [this.teamInstructions(agent), worktree && worktreeInstructions(worktree)] : [];
    return [...team, ...roleInstructions(agent)].filter(Boolean).join('\n\n') || undefined;
  }

  private teamInstructions(agent: Agent): string {
    const { store } = this;
    const session = store.sessions.get(agent.session_id)?.name ?? '';
    const workspace = store.workspaces.folderOf(agent.session_id) ?? workspaceFolderFor(session);
    return instructionsFor({
      name: agent.name,
      session,
      peers: peersOf(agent, store.agents.inSession(agent.session_id)),
      workspace: isOurFolder(workspace) || !existsSync(workspace) ? workspace : undefined,
      via: viaOf(this.backends.of(agent)),
    });
  }

  /** Throws, having changed nothing, if the agent could not start. */
  prepare(agent: Agent, env: Environment, prompt?: string): void {
    const backend = this.backends.of({ ...agent, backend: agent.wrapper_backend ?? agent.backend });
    const mayBeWrapper = !backend.screen && !takesNoMessages(agent.command);
    const shims = mayBeWrapper ? shimsFor(this.paths, agent, this.backends.in(agent.cwd)) : {};
    const shimFolder = Object.keys(shims).length > 0 ? agentFiles(this.paths, agent.id).shims : undefined;
    this.write({ agent, backend, env, prompt, shimFolder });
    for (const [file, text] of Object.entries(shims)) replaceFile(file, text, 0o700);
    this.prepared.set(agent, { env, last: lastOf(agent) });
  }

  /** The script that starts the CLI which an agent's wrapper has called. Undefined if it is to run as it was called. */
  prepareWrapped(
    agent: Agent,
    { backend: id, command }: Request<'agent.start-wrapped'>,
    { env, cwd }: Caller,
  ): string | undefined {
    const backend = this.backends.of({ ...agent, backend: id });
    const isWrapper = agent.wrapper_backend !== undefined || !this.backends.of(agent).screen;
    if (!isWrapper || agent.adopted || !backend.driver || backend.driver.isHeadless?.(command.slice(1)))
      return undefined;
    const wrapped = { ...agent, backend: id, command, cwd, search_path: env.PATH ?? agent.search_path };
    this.write({ agent: wrapped, backend, env, isWrapped: true });
    const wrapper_run = readFileSync(agentFiles(this.paths, agent.id).pid, 'utf8');
    this.store.transaction(() => {
      // Only a restarted wrapper's first call resumes. A later one has a prompt of its own.
      if (agent.backend !== id || agent.wrapper_run === wrapper_run)
        this.states.note(agent, { type: 'conversation', id: undefined });
      this.store.agents.update(agent, {
        backend: id,
        wrapper_run,
        wrapper_backend: agent.wrapper_backend ?? agent.backend,
      });
      this.states.note(agent, { type: 'launched' });
    });
    return agentFiles(this.paths, agent.id).wrappedScript;
  }

  private write(request: Omit<LaunchRequest, 'paths' | 'hubVariables' | 'instructions'>): void {
    const { paths, zellij } = this;
    const { agent } = request;
    const files = planLaunch({
      ...request,
      paths,
      hubVariables: zellij.hubVariables,
      instructions: this.instructions(agent),
    });
    mkdirSync(agentFiles(paths, agent.id).longMessages, { recursive: true });
    // A CLI that is running may load a file again when it is replaced.
    for (const [file, text] of Object.entries(files))
      if (!existsSync(file) || readFileSync(file, 'utf8') !== text) replaceFile(file, text);
  }

  /** Enter on an exited pane runs its script again, which must then give the mode and model that it last had. */
  keepScriptCurrent(agent: Agent): void {
    const prepared = this.prepared.get(agent);
    if (prepared && prepared.last !== lastOf(agent) && agent.life === 'running') this.prepare(agent, prepared.env);
  }

  /** To be called inside `rearrange`. `startedFrom` is the pane of the person who asked. */
  async open(agent: Agent, session: LiveSession, startedFrom?: number): Promise<number> {
    const { store, paths, zellij } = this;
    this.observer.forget(agentParty(agent.id));
    store.transaction(() => {
      this.states.note(agent, { type: 'launched' });
      store.agents.update(agent, { life: 'running', pane: undefined });
    });
    const { tab_name } = agent;
    const program = { name: tab_name ?? agent.name, cwd: agent.cwd, command: paneCommand(paths, agent.id) };
    const { pane, hasOwnTab } = await zellij
      .require()
      .layout.openCommand(session.name, program, (panes) =>
        placeFor(agent.placement ?? 'tab', this.relativesOf(agent, session, panes, startedFrom)),
      );
    store.agents.update(agent, { pane: { instance: session.instance, id: pane.id } });
    if (hasOwnTab) this.emit('tab-opened', agent, session, pane);
    await this.roster.refreshPanes(session);
    return pane.id;
  }

  async awaitStarted(agent: Agent, seconds: number): Promise<void> {
    const giveUpAt = this.clock.now() + seconds * 1000;
    while ((await this.observer.look(agentParty(agent.id))).status === 'starting' && this.clock.now() < giveUpAt)
      await this.clock.sleep(LOOK_AGAIN_MS);
  }

  private relativesOf(agent: Agent, session: LiveSession, all: Pane[], startedFrom: number | undefined): Relatives {
    const { agents } = this.store;
    const paneOf = (other: Agent | undefined) =>
      all.find(({ id }) => other?.pane?.instance === session.instance && id === other.pane.id);
    const siblings = agents
      .inSession(session.id)
      .filter(({ parent_id, placement }) => parent_id === agent.parent_id && placement === agent.placement);
    return {
      all,
      starter: paneOf(agents.get(agent.parent_id)) ?? all.find(({ id }) => id === startedFrom),
      siblings: siblings.flatMap((sibling) => paneOf(sibling) ?? []),
    };
  }
}

const lastOf = ({ model, mode }: Agent): string => JSON.stringify([model, mode]);
