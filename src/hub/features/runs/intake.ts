import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { paneVariables } from '../../../common/environment';
import { PLANS_FOLDER } from '../../../common/paths';
import { oneLine } from '../../../common/text';
import { readPlan } from '../../../config/plan';
import { YamlFile } from '../../../config/yaml-file';
import { repositoryAround } from '../../../git/repository';
import { locate, resolveBase } from '../../../git/worktrees';
import { messageOf, RzError } from '../../../protocol/errors';
import type { FileProblem } from '../../../protocol/model';
import { newId } from '../../../protocol/names';
import type { Caller, Request } from '../../../protocol/operations';
import type { Clock } from '../../base/clock';
import { checkFolder, folderFrom } from '../../base/must-exist';
import type { Settings } from '../../base/settings';
import type { Job } from '../../base/store/jobs';
import { newTask, type Run } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import { checkText } from '../../delivery/outbox';
import { gitIn } from '../worktrees/commands';
import type { BackendChooser } from './backend-chooser';
import type { Goals } from './goals';
import { isIsolated, tasksOfPlan } from './plan-tasks';

const USUAL_WORKERS = 4;
const NAME_LENGTH = 60;
const LISTED_FAULTS = 20;

type Origin = Pick<Request<'run.plan'>, 'request_id' | 'cwd' | 'backend'>;

/** The four ways to a run. Each refuses what could not work, and stores and starts nothing. */
export class Intake {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly backendChooser: BackendChooser,
    private readonly goals: Goals,
  ) {}

  async fromPlan(request: Request<'run.plan'>, caller: Caller): Promise<Run> {
    const file = path.resolve(caller.cwd, request.file);
    const run = this.blank('plan', { ...request, cwd: request.cwd ?? projectOfPlan(file) }, caller);
    return this.withPlan(run, file, request.base);
  }

  async faultsOfPlansIn(cwd: string, caller: Caller): Promise<FileProblem[]> {
    const names = await readdir(path.join(cwd, PLANS_FOLDER)).catch(() => []);
    const files = names
      .filter((name) => /\.ya?ml$/.test(name))
      .map((name) => new YamlFile(path.join(cwd, PLANS_FOLDER, name)));
    for (const file of files) await this.readInto(this.blank('plan', { cwd }, caller), file, undefined);
    return files.flatMap(({ faults }) => faults);
  }

  async fromGoal(request: Request<'run.goal'>, caller: Caller): Promise<Run> {
    const { goal: text, autonomous: is_autonomous, base } = request;
    checkText(text);
    if (request.max_waves !== undefined && !is_autonomous)
      throw new RzError('usage', '--max-waves needs --autonomous.');
    const run = this.blank('goal', request, caller);
    const max_waves = request.max_waves ?? this.settings.for(run.cwd).max_waves;
    const goal = { text, is_autonomous, wave: 1, max_waves };
    if (base !== undefined || repositoryAround(run.cwd)) run.repository = await repositoryOf(run, base);
    return { ...run, name: oneLine(text, NAME_LENGTH), goal, tasks: this.goals.firstTasks(run, goal) };
  }

  fromDelegation(request: Request<'run.delegate'>, caller: Caller): Run {
    const { prompt, role, backend, timeout_seconds: timeout } = request;
    checkText(prompt);
    const run = this.blank('delegate', request, caller);
    const spec = this.backendChooser.specFor(run, { id: 'delegate', prompt, role, backend, timeout, depends_on: [] });
    return { ...run, name: oneLine(prompt, NAME_LENGTH), tasks: [newTask({ ...spec, place: 'here' })] };
  }

  /** With no tasks. */
  blankOfJob({ id, name, repo, backend, search_path, session, cleanup, max_seconds }: Job): Run {
    return {
      ...this.fresh('job', repo),
      ...{ name, backend, env: { PATH: search_path }, session_name: session, job: { id, cleanup, max_seconds } },
      deadline: this.clock.now() + max_seconds * 1000,
    };
  }

  async fromJob(job: Job): Promise<Run> {
    const run = this.blankOfJob(job);
    checkFolder(run.cwd);
    if (job.plan !== undefined) return { ...(await this.withPlan(run, job.plan, job.base)), name: job.name };
    const spec = this.backendChooser.specFor(run, { id: job.name, prompt: job.prompt ?? '', depends_on: [] });
    return { ...run, repository: await repositoryOf(run, job.base), tasks: [newTask({ ...spec, place: 'run' })] };
  }

  private async withPlan(run: Run, file: string, base: string | undefined): Promise<Run> {
    if (!existsSync(file)) throw new RzError('usage', `The plan ${oneLine(file, 300)} does not exist: check the path.`);
    const yaml = new YamlFile(file);
    await this.readInto(run, yaml, base);
    yaml.faults.sort((a, b) => a.line - b.line);
    if (yaml.faults.length > 0) throw new RzError('bad-plan', yaml.problems.slice(0, LISTED_FAULTS).join('\n'));
    return run;
  }

  private async readInto(run: Run, yaml: YamlFile, givenBase: string | undefined): Promise<void> {
    const plan = readPlan(yaml);
    if (!plan) return;
    const base = givenBase ?? plan.base;
    const isolated = plan.tasks.findIndex((task) => isIsolated(task, repositoryAround(run.cwd) !== undefined));
    if (isolated >= 0 || base !== undefined || plan.deliver !== undefined || run.job) {
      const cause = base !== undefined ? ['base'] : isolated >= 0 ? ['tasks', isolated, 'worktree'] : ['deliver'];
      run.repository = await repositoryOf(run, base).catch((error: unknown) => {
        if (givenBase !== undefined || run.job) throw error;
        return void yaml.report(cause, messageOf(error).replace(/\.$/, ''));
      });
    }
    run.name = plan.name ?? path.basename(yaml.file).replace(/(?:\.plan)?\.ya?ml$/, '');
    run.backend = plan.backend ?? run.backend;
    run.deliver = plan.deliver === undefined ? undefined : { command: plan.deliver, delivered: false };
    run.tasks = tasksOfPlan(plan, yaml, run, this.backendChooser).map((spec) => newTask(spec));
    run.max_workers = plan.max_workers ?? Math.max(USUAL_WORKERS, run.tasks.filter((task) => task.entrant_of).length);
  }

  private blank(kind: Run['kind'], { request_id, cwd, backend }: Origin, caller: Caller): Run {
    const kept = ['PATH', ...paneVariables];
    const env = Object.fromEntries(Object.entries(caller.env).filter(([name]) => kept.includes(name)));
    // A model that is no agent of ours has no id, and is not the person either.
    const starter_id = this.store.agents.get(env.RZ_AGENT_ID)?.id ?? (caller.kind === 'tool' ? '' : undefined);
    const run = { ...this.fresh(kind, folderFrom(caller, cwd)), request_id, backend, env, starter_id };
    if (backend !== undefined) this.backendChooser.command(run, backend);
    return run;
  }

  private fresh(kind: Run['kind'], cwd: string): Run {
    // Short enough to type, and no digits alone, which would read as a pane.
    const id = newId().slice(0, 6);
    if (this.store.runs.get(id) || /^\d+$/.test(id)) return this.fresh(kind, cwd);
    return {
      ...{ id, name: id, kind, cwd, env: {}, state: 'running', moves: 0 },
      ...{ max_workers: USUAL_WORKERS, tasks: [], started_at: this.clock.now() },
    };
  }
}

function projectOfPlan(file: string): string | undefined {
  const at = file.lastIndexOf(`/${PLANS_FOLDER}/`);
  return at < 0 || !existsSync(file) ? undefined : file.slice(0, at) || '/';
}

async function repositoryOf({ cwd, env }: Run, base: string | undefined): Promise<Run['repository']> {
  const git = gitIn(cwd, env);
  const { root, prefix } = await locate(git);
  const { ref, commit } = await resolveBase(git, base);
  return { root, prefix, base: ref ?? commit };
}
