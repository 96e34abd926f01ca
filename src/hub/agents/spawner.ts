import path from 'node:path';
import type { Backend } from '../../backends/backend';
import { program, recognise, takesNoMessages } from '../../backends/registry';
import { joinSearchPaths } from '../../protocol/environment';
import { RzError } from '../../protocol/errors';
import { newId } from '../../protocol/names';
import type { Caller, Output, Request, Verdict } from '../../protocol/operations';
import { findProgram } from '../../zellij/find-program';
import type { Core } from '../core';
import { checkText, type Post } from '../delivery/post';
import { checkName, freeName } from '../roster/agent-names';
import type { Directory } from '../roster/directory';
import type { LiveSession, Roster } from '../roster/roster';
import { newAgent, type Agent } from '../store/agents';
import { takesPromptAsArgument } from './launch-plan';
import type { Launcher } from './launcher';
import { rememberConversation, resumeMethod } from './resumable';

/** Starts new agents. */
export class Spawner {
  constructor(
    private readonly core: Core,
    private readonly roster: Roster,
    private readonly directory: Directory,
    private readonly launcher: Launcher,
    private readonly post: Post,
  ) {}

  listBackends(cwd: string, caller: Caller): Output<'backend.list'> {
    const { backends, problems } = this.core.settings.for(cwd);
    const isInstalled = ({ spawn }: Backend) =>
      findProgram(spawn.cmd[0] ?? '', this.searchPath(caller), cwd) !== undefined;
    return {
      backends: backends.map((backend) => ({
        id: backend.id,
        name: backend.name,
        command: backend.spawn.cmd,
        installed: isInstalled(backend),
      })),
      problems,
    };
  }

  async spawn(
    request: Request<'agent.spawn'>,
    caller: Caller,
  ): Promise<{ agent: Agent; prompt?: Verdict; warnings: string[] }> {
    if (request.prompt !== undefined) checkText(request.prompt);
    const parent = await this.directory.identify(caller);
    const session = this.directory.liveSession(request.session, caller);
    // Nothing is awaited from here until the agent is stored, so two requests cannot take one name.
    const { agent, backend, warnings } = this.describe(request, caller, session);
    agent.parent_id = parent.agent?.id;
    agent.placement = request.placement ?? parent.agent?.placement ?? this.core.settings.for(agent.cwd).placement;
    const from = this.roster.addressOf(parent.party);
    const promptArgument = takesPromptAsArgument(backend) ? request.prompt : undefined;
    this.prepare(agent, caller, promptArgument, warnings);
    await this.roster.bindings.rearrange(agent, () =>
      this.open(agent, session, request, from?.session === session ? from.pane : undefined),
    );

    // A program with no way to take instructions gets them as its first message.
    const instructions =
      backend.integration || takesNoMessages(agent.command) ? undefined : this.launcher.instructions(agent);
    if (instructions) this.post.tell(agent, instructions);
    const text = promptArgument === undefined ? request.prompt : undefined;
    const prompt =
      text === undefined ? undefined : await this.post.accept({ session: session.id, target: agent.id, text }, caller);
    await this.launcher.awaitStarted(agent, request.wait_seconds);
    return { agent, warnings, prompt: prompt && (await this.post.currentVerdict(prompt)) };
  }

  private describe(request: Request<'agent.spawn'>, caller: Caller, session: LiveSession) {
    const { command, conversation_id } = request;
    const cwd = path.resolve(caller.cwd, request.cwd ?? '.');
    const { backends, problems } = this.core.settings.for(cwd);
    const backend = backends.find(({ id }) => id === command[0]) ?? recognise(backends, command) ?? program;
    if (conversation_id !== undefined) this.checkAdoptable(backend, conversation_id);
    this.checkRoom(cwd);
    const peers = this.core.store.agents.inSession(session.id);
    if (request.name !== undefined) checkName(request.name, peers);
    const name = request.name ?? freeName(backend === program ? path.basename(command[0] ?? '') : backend.id, peers);
    const identity = { id: newId(), session_id: session.id, name, backend: backend.id };
    const agent = newAgent({
      ...identity,
      command,
      cwd,
      search_path: this.searchPath(caller),
      bootstrap: request.bootstrap,
    });
    return { agent, backend, warnings: problems };
  }

  /** A backend that the config failed to define looks like a missing program, so the config's problem is told too. */
  private prepare(agent: Agent, caller: Caller, prompt: string | undefined, problems: string[]): void {
    try {
      this.launcher.prepare(agent, caller.env, prompt);
    } catch (cause) {
      if (!(cause instanceof RzError && cause.code === 'missing-program') || problems.length === 0) throw cause;
      throw new RzError('missing-program', `${cause.message} Note that ${problems.join(' ')}`, { cause });
    }
  }

  private async open(
    agent: Agent,
    session: LiveSession,
    { conversation_id, color }: Request<'agent.spawn'>,
    startedFrom: number | undefined,
  ): Promise<void> {
    const { store, zellij } = this.core;
    store.agents.add(agent);
    try {
      rememberConversation(this.core, agent, conversation_id);
      const pane = await this.launcher.open(agent, session, startedFrom);
      if (color) await zellij.require().layout.colorPane({ session: session.name, pane }, { bg: color });
    } catch (error) {
      if (!agent.pane) store.agents.update(agent, { life: 'closed' });
      throw error;
    }
  }

  private checkRoom(cwd: string): void {
    // A project's config can lower the cap, but only the person's own can raise it.
    const cap = Math.min(this.core.settings.for(cwd).max_agents, this.core.settings.for(undefined).max_agents);
    if (this.core.store.agents.all().filter(({ life, adopted }) => life === 'running' && !adopted).length >= cap) {
      throw new RzError(
        'limit',
        `The limit of ${cap} running agents is reached: close one, or raise max_agents in ${this.core.paths.userConfig}.`,
      );
    }
  }

  private checkAdoptable(backend: Backend, conversation: string): void {
    if (resumeMethod(backend) !== 'by-id') {
      throw new RzError(
        'refused',
        `${backend.name} cannot resume a conversation by its id: start it with "rz spawn" instead.`,
      );
    }
    const owner = this.core.store.agents.all().find(({ conversation_id }) => conversation_id === conversation);
    if (owner)
      throw new RzError(
        'refused',
        `That conversation belongs to the agent "${owner.name}": use that one, or close it first.`,
      );
  }

  private searchPath({ env }: Caller): string {
    return joinSearchPaths(this.core.paths.bin, env.PATH ?? process.env.PATH);
  }
}
