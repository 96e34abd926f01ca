// From the tasks of a plan file to those of a run.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Plan, PlannedTask } from '../../../config/plan';
import type { YamlFile } from '../../../config/yaml-file';
import { RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import { isInside } from '../../../common/paths';
import type { Run, TaskSpec } from '../../base/store/run-records';
import { wordsOf, type BackendChooser } from './backend-chooser';

const USUAL = { agents: 2, attemptsEach: 10, graderSeconds: 600 };

export const isIsolated = (task: PlannedTask, isInRepository: boolean): boolean =>
  task.grader !== undefined || (task.worktree ?? isInRepository);

/** What cannot be done is reported in the file. */
export function tasksOfPlan(plan: Plan, file: YamlFile, run: Run, backendChooser: BackendChooser): TaskSpec[] {
  const tried = <T>(where: PropertyKey[], work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof RzError)) throw error;
      return void file.report(where, error.message.replace(/\.$/, ''));
    }
  };
  const known = file.faults.length;
  if (plan.backend !== undefined) tried(['backend'], () => backendChooser.command(run, plan.backend ?? ''));
  if (file.faults.length > known) return [];

  return plan.tasks.flatMap((task, index): TaskSpec[] => {
    const before = file.faults.length;
    const at = (...keys: PropertyKey[]) => ['tasks', index, ...keys];
    const { backend, agents = USUAL.agents } = task;
    for (const key of ['role', 'review'] as const) tried(at(key), () => backendChooser.backendOfRole(run, task[key]));
    if (backend !== undefined) tried(at('backend'), () => backendChooser.command(run, backend));
    const rivals = typeof agents === 'number' ? Array.from({ length: agents }, () => backend) : agents;
    if (typeof agents !== 'number')
      agents.forEach((one, place) => tried(at('agents', place), () => backendChooser.command(run, one)));
    const specFor = (own: string | undefined) =>
      file.faults.length > before
        ? undefined
        : tried(at(), () => backendChooser.specFor(run, { ...task, backend: own }));

    const isOwn = isIsolated(task, run.repository !== undefined);
    const place = isOwn ? 'own' : run.repository ? 'run' : 'here';
    const { grader } = task;
    const spec = specFor(grader === undefined ? backend : rivals[0]);
    if (!spec || grader === undefined) return spec ? [{ ...spec, place }] : [];

    const grader_files = tried(at('grader_files'), () => graderFiles(task, run.cwd)) ?? [];
    const { attempts, time } = task.budget ?? {};
    const max_attempts = attempts ?? (time === undefined ? USUAL.attemptsEach * rivals.length : limits.attempts);
    const { grader_timeout = USUAL.graderSeconds, lower_is_better = false } = task;
    const contest = { grader, grader_files, grader_timeout, lower_is_better, max_attempts, seconds: time };
    return [
      { ...spec, place: 'run', timeout: undefined, contest: { ...contest, budget_from: 0, attempts: [] } },
      ...rivals.map((own, number): TaskSpec => {
        const entrant = { id: `${task.id}.${number + 1}`, entrant_of: task.id, depends_on: [] };
        return { ...(specFor(own) ?? spec), ...entrant, place };
      }),
    ];
  });
}

/** Unless they are listed, the first file that the command names. */
function graderFiles({ grader = '', grader_files }: PlannedTask, cwd: string): string[] {
  const relative = (file: string) => path.relative(cwd, path.resolve(cwd, file));
  const missing = grader_files?.find((file) => !existsSync(path.join(cwd, file)) || relative(file) === '');
  if (missing !== undefined) throw new RzError('usage', `"${missing}" is no file or folder inside ${cwd}`);
  if (grader_files) return grader_files.map(relative);
  const isFile = (file: string) => existsSync(file) && statSync(file).isFile();
  const named = wordsOf(grader).find((word) => !path.isAbsolute(word) && isFile(path.resolve(cwd, word)));
  return named !== undefined && isInside(cwd, path.resolve(cwd, named)) ? [relative(named)] : [];
}
