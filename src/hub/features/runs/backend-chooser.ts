import { split } from 'shlex';
import type { Paths } from '../../../common/paths';
import { oneLine } from '../../../common/text';
import { messageOf, RzError } from '../../../protocol/errors';
import { findRole, rolesFor } from '../../agents/roles';
import type { SpawnPlanner } from '../../agents/spawn-planner';
import type { Run, TaskSpec } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import { DEMO_BACKEND } from '../../drivers/registry';

const USUAL_ROUNDS = 3;

type Setting = Pick<Run, 'cwd' | 'env' | 'backend' | 'starter_id'>;

export type TaskRequest = Pick<TaskSpec, 'id' | 'prompt' | 'depends_on' | 'role' | 'check' | 'timeout'> & {
  backend?: string;
  review?: string;
  max_rounds?: number;
};

/** Settles which kind of agent does a task, and refuses one that could not be started. */
export class BackendChooser {
  constructor(
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly spawnPlanner: SpawnPlanner,
  ) {}

  specFor(setting: Setting, request: TaskRequest): Omit<TaskSpec, 'place'> {
    const { id, prompt, depends_on, role, check, timeout, review, max_rounds = USUAL_ROUNDS } = request;
    const ofRole = this.backendOfRole(setting, role);
    const command = this.command(setting, request.backend ?? ofRole ?? setting.backend ?? this.usualBackend(setting));
    const reviewer = this.backendOfRole(setting, review);
    return {
      ...{ id, prompt, depends_on, role, check, timeout, max_rounds, command },
      review:
        review === undefined
          ? undefined
          : { role: review, command: reviewer === undefined ? command : this.command(setting, reviewer) },
    };
  }

  backendOfRole({ cwd }: Setting, role: string | undefined): string | undefined {
    return role === undefined ? undefined : findRole(rolesFor(this.store, this.paths, cwd), role).backend;
  }

  command(setting: Setting, written: string): string[] {
    const words = wordsOf(written);
    const { backends, problems } = this.list(setting);
    const backend = backends.find(({ id }) => id === words[0]);
    if (backend?.installed) return words;
    if (backend)
      throw new RzError('missing-program', `${backend.name} is not installed: "${backend.command[0]}" was not found.`);
    const [known, note] = [backends.map(({ id }) => id).join(', '), problems[0] ? ` Note that ${problems[0]}` : ''];
    throw new RzError('usage', `There is no backend "${oneLine(words[0] ?? '', 80)}": choose one of ${known}.${note}`);
  }

  private usualBackend(setting: Setting): string {
    const installed = this.list(setting).backends.flatMap(({ id, installed }) => (installed ? [id] : []));
    const own = this.store.agents.get(setting.starter_id)?.backend;
    // The demo agent would only pretend to do the work.
    const chosen = installed.find((id) => id === own) ?? installed.find((id) => id !== DEMO_BACKEND);
    if (chosen !== undefined) return chosen;
    throw new RzError('missing-program', 'No agent CLI is installed: install one, or name a backend, such as demo.');
  }

  private list({ cwd, env }: Setting) {
    return this.spawnPlanner.listBackends(cwd, { kind: 'cli', cwd, env });
  }
}

export function wordsOf(command: string): string[] {
  try {
    return split(command);
  } catch (cause) {
    throw new RzError('usage', `"${oneLine(command, 120)}" cannot be split into words: ${messageOf(cause)}.`);
  }
}
