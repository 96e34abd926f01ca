// What follows from the states of a run's tasks. It changes nothing.
import { RzError } from '../../../protocol/errors';
import { hasEnded, hasSetback, isActive, type RunState, type TaskState } from '../../../protocol/run-states';
import { oneLine, someOf } from '../../../common/text';
import type { Run, Task } from '../../base/store/run-records';

export interface Move {
  task: Task;
  state: TaskState;
  reason?: string;
}

export const taskIn = (run: Run, id: string | undefined): Task | undefined => run.tasks.find((task) => task.id === id);

export function requireTask(run: Run, id: string): Task {
  const task = taskIn(run, id);
  if (task) return task;
  const known = someOf(
    run.tasks.map((other) => other.id),
    20,
  );
  throw new RzError('unknown-task', `The run ${run.id} has no task "${oneLine(id, 80)}": it has ${known}.`);
}

export const entrantsOf = (run: Run, { id }: Task): Task[] => run.tasks.filter(({ entrant_of }) => entrant_of === id);

export const dependenciesOf = (run: Run, task: Task): Task[] =>
  (taskIn(run, task.entrant_of) ?? task).depends_on.flatMap((id) => taskIn(run, id) ?? []);

export const sharesWorktree = ({ place, contest }: Task): boolean => place === 'run' && !contest;

/** One task at a time works in the run's own worktree, and no merge changes the files under it. */
export const isWorktreeTaken = (run: Run): boolean => run.tasks.some((task) => sharesWorktree(task) && isActive(task));

/** Undefined once the run has to wait for its agents, or has ended. */
export function nextMove(run: Run): Move | undefined {
  const hasRoom = run.tasks.filter((task) => isActive(task) && !task.contest).length < run.max_workers;
  for (const task of run.tasks) {
    const judge = taskIn(run, task.entrant_of);
    const needed = dependenciesOf(run, task);
    const obstacle = needed.find(hasSetback);
    if (task.state === 'waiting' && obstacle)
      return { task, state: 'skipped', reason: `It depends on ${obstacle.id}, which is not done.` };
    if (task.state === 'skipped' && !obstacle) return { task, state: 'waiting' };
    if (judge && judge.state !== 'skipped' && hasEnded(judge) && !hasEnded(task)) return { task, state: 'cancelled' };

    const isReady = judge ? judge.state === 'working' : needed.every(({ state }) => state === 'done');
    const hasPlace = task.contest ?? (hasRoom && !(sharesWorktree(task) && isWorktreeTaken(run)));
    if (task.state === 'waiting' && run.state === 'running' && isReady && hasPlace) return { task, state: 'starting' };
  }
  return undefined;
}

export const isAtRest = (run: Run): boolean => !run.tasks.some((task) => isActive(task) || task.state === 'waiting');

/** Of a run that is at rest. An entrant that fails only loses. */
export function outcomeOf(run: Run): { state: RunState; reason?: string } {
  const [first, ...others] = run.tasks.filter(
    (task) => hasSetback(task) && task.state !== 'skipped' && !task.entrant_of,
  );
  if (!first) return { state: 'completed' };
  const rest = others.length > 0 ? ` Also not done: ${someOf(others.map(({ id }) => id))}.` : '';
  return { state: 'failed', reason: describeSetback(first) + rest };
}

export const describeSetback = ({ id, state, reason = '' }: Task): string =>
  `${id} ${state === 'failed' ? state : `is ${state}`}. ${reason}`.trim();
