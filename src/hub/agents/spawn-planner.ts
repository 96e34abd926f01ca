import path from 'node:path';
import { joinSearchPaths } from '../../common/environment';
import type { Paths } from '../../common/paths';
import { RzError } from '../../protocol/errors';
import { newId } from '../../protocol/names';
import type { Caller, Output, Request } from '../../protocol/operations';
import { findProgram } from '../../zellij/find-program';
import type { Clock } from '../base/clock';
import { folderFrom } from '../base/must-exist';
import type { Settings } from '../base/settings';
import { checkSlug, slugOf } from '../base/slugs';
import { newAgent, type Agent } from '../base/store/agents';
import type { Store } from '../base/store/store';
import { program, recognise, type Backends } from '../drivers/registry';
import type { Backend } from '../drivers/shared/backend';
import { resumeMethod } from '../drivers/shared/resuming';
import { checkName, freeName } from '../roster/agent-names';
import { findRole, rolesFor } from './roles';
import { checkRoomFor } from './room';
import { wrappedCliOf } from './wrapper-script';

const USUAL_ROLE = 'coder';

export interface SpawnPlan {
  agent: Agent;
  backend: Backend;
  /** Of the worktree that it is to get. */
  branch: string | undefined;
  warnings: string[];
}

/** What a run settles about an agent before it is started. */
export type Assignment = Pick<Agent, 'id' | 'task' | 'worktree_id'> & { usualName: string };

/** Works out what agent a request describes, and refuses one that there cannot be. It changes nothing. */
export class SpawnPlanner {
  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly backends: Backends,
  ) {}

  listBackends(cwd: string, caller: Caller): Output<'backend.list'> {
    const { problems } = this.settings.for(cwd);
    const isInstalled = ({ spawn }: Backend) =>
      findProgram(spawn.cmd[0] ?? '', this.searchPath(caller), cwd) !== undefined;
    return {
      backends: this.backends.in(cwd).map((backend) => ({
        id: backend.id,
        name: backend.name,
        command: backend.spawn.cmd,
        installed: isInstalled(backend),
      })),
      problems,
    };
  }

  describe(request: Request<'agent.spawn'>, caller: Caller, sessionId: string, assignment?: Assignment): SpawnPlan {
    const { id = newId(), task, worktree_id } = assignment ?? {};
    const { feature, conversation_id } = request;
    const cwd = folderFrom(caller, request.cwd);
    const roleName = request.role ?? (feature === undefined ? undefined : USUAL_ROLE);
    if (feature !== undefined) checkSlug(feature, 'a feature');
    const role = roleName === undefined ? undefined : findRole(rolesFor(this.store, this.paths, cwd), roleName);
    const command = request.command.length === 0 && role?.backend ? [role.backend] : request.command;
    if (command.length === 0) {
      const why = role ? `The role ${role.name} names no backend` : 'There is no command';
      throw new RzError('usage', `${why}: say what to start, such as claude.`);
    }
    const isIsolated = request.worktree || feature !== undefined;
    if (request.base !== undefined && !isIsolated) throw new RzError('usage', '--base needs --worktree or --feature.');

    const { problems } = this.settings.for(cwd);
    const search_path = this.searchPath(caller);
    const named = this.backendFor(command, cwd);
    const wrapped = named === program ? wrappedCliOf(this.backends.in(cwd), { command, search_path, cwd }) : undefined;
    const backend = wrapped?.reach === 'by-arguments' ? wrapped.backend : named;
    if (conversation_id !== undefined) this.checkAdoptable(backend, conversation_id);
    const part = roleName && (slugOf(roleName) || 'role');
    const usualName =
      assignment?.usualName ?? part ?? (named === program ? path.basename(command[0] ?? '') : backend.id);
    const name =
      request.name ?? (feature === undefined ? this.freeName(usualName, sessionId, isIsolated) : `${feature}-${part}`);
    const agent = newAgent(
      {
        ...{ id, session_id: sessionId, name, backend: backend.id, command, cwd, task, worktree_id },
        search_path,
        expects_cli: wrapped?.reach === 'by-name' || undefined,
        bootstrap: request.bootstrap,
        role: role && part ? { name: part, instructions: role.instructions } : undefined,
      },
      this.clock.now(),
    );
    this.checkPlaceFor(agent);
    const branch = feature === undefined ? `agent/${slugOf(name) || id}` : `agent/${feature}/${part}`;
    return { agent, backend, branch: isIsolated ? branch : undefined, warnings: [...problems] };
  }

  backendFor(command: string[], cwd: string): Backend {
    const backends = this.backends.in(cwd);
    return backends.find((other) => other.id === command[0]) ?? recognise(backends, command) ?? program;
  }

  /** Its name is free, and there is room for one more. */
  checkPlaceFor(agent: Agent): void {
    checkRoomFor(this.store, this.settings, agent);
    checkName(agent.name, this.store.agents.inSession(agent.session_id));
  }

  /** A worktree keeps its name after its agent is closed. */
  private freeName(wanted: string, sessionId: string, isIsolated: boolean): string {
    const { agents, worktrees } = this.store;
    const others = isIsolated ? worktrees.all().filter(({ state }) => state !== 'removed') : [];
    return freeName(wanted, [...agents.inSession(sessionId), ...others]);
  }

  private checkAdoptable(backend: Backend, conversation: string): void {
    if (resumeMethod(backend) !== 'by-id')
      throw new RzError(
        'refused',
        `${backend.name} cannot resume a conversation by its id: start it with "rz spawn" instead.`,
      );
    const owner = this.store.agents.all().find(({ conversation_id }) => conversation_id === conversation);
    if (owner)
      throw new RzError(
        'refused',
        `That conversation belongs to the agent "${owner.name}": use that one, or close it first.`,
      );
  }

  private searchPath({ env }: Caller): string {
    return joinSearchPaths(this.paths.bin, env.PATH ?? process.env.PATH);
  }
}
