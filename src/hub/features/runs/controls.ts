import { oneLine } from '../../../common/text';
import { nameOfBase } from '../../../git/worktrees';
import { RzError } from '../../../protocol/errors';
import { isLive } from '../../../protocol/run-states';
import type { Clock } from '../../base/clock';
import type { CommandContext } from '../../base/command-context';
import type { Settings } from '../../base/settings';
import type { Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import { contextAt, runShell } from '../worktrees/commands';
import type { Engine } from './engine';
import { entrantsOf } from './graph';
import type { RunWorktrees } from './run-worktrees';

export const CANCELLED = 'It was cancelled.';

const refuse = (why: string) => new RzError('refused', why);

/** What the person can do to a run. */
export class Controls {
  private readonly delivering = new Set<string>();

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly engine: Engine,
    private readonly runWorktrees: RunWorktrees,
    /** Throws if a job's run that has ended may not go on. */
    private readonly checkJobMayReopen: (run: Run) => void,
  ) {}

  find(idOrName: string): Run {
    const run = this.store.runs.find(idOrName);
    if (run) return run;
    throw new RzError('unknown-run', `There is no run "${oneLine(idOrName, 80)}": "rz runs" lists them.`);
  }

  pause(run: Run): void {
    if (run.state === 'paused') return;
    if (run.state !== 'running') throw refuse(`The run ${run.id} is not running: its state is ${run.state}.`);
    this.store.runs.moveRun(run, 'paused', { paused_at: this.clock.now() });
  }

  /** No clock counts the pause. */
  resume(run: Run): void {
    if (run.state === 'running') return;
    if (run.state !== 'paused') throw refuse(`The run ${run.id} is not paused: its state is ${run.state}.`);
    const { store } = this;
    const later = (time: number | undefined) => time && time + this.clock.now() - (run.paused_at ?? this.clock.now());
    store.transaction(() => {
      for (const task of run.tasks) {
        if (task.deadline) store.runs.change(run, task, { deadline: later(task.deadline) });
        if (task.contest) store.runs.change(run, task.contest, { ends_at: later(task.contest.ends_at) });
      }
      store.runs.moveRun(run, 'running', { deadline: later(run.deadline) });
    });
  }

  /** A failed run can be cancelled too, which closes the agents that it left open. */
  cancel(run: Run): void {
    if (run.state === 'cancelled' || run.state === 'killed') return;
    if (run.state === 'completed') throw refuse(`The run ${run.id} has completed, so there is nothing to cancel.`);
    this.engine.end(run, run.job ? 'killed' : 'cancelled', CANCELLED);
  }

  retry(run: Run, task: Task): void {
    if (task.entrant_of !== undefined) throw refuse(`${task.id} competes in ${task.entrant_of}: retry that.`);
    if (task.state === 'skipped') throw refuse(`${task.id} has not been tried. ${task.reason} Retry that task.`);
    if (!['failed', 'blocked', 'cancelled'].includes(task.state))
      throw refuse(`Only a failed, blocked or cancelled task can be retried, and ${task.id} is ${task.state}.`);
    this.reopen(run, () => {
      for (const one of withCancelledDependents(run, task).flatMap((own) => [own, ...entrantsOf(run, own)])) {
        this.store.runs.moveTask(run, one, 'waiting', {
          ...{ is_stale: true, tries: one.tries + 1, round: 1, is_accepted: false },
          ...{ commit: undefined, deadline: undefined, started_at: undefined, review_text: undefined },
        });
      }
    });
  }

  accept(run: Run, task: Task): void {
    const isStuck = task.state === 'blocked' || task.state === 'failed';
    if (!isStuck || task.entrant_of !== undefined)
      throw refuse(
        `Only a blocked or failed task can be accepted, and ${task.id} is ${task.entrant_of ? 'an entrant' : task.state}.`,
      );
    if (task.contest && task.commit === undefined) throw refuse(`${task.id} has no scored attempt: retry it.`);
    if (task.place === 'own' && (task.worktree_id === undefined || task.is_stale))
      throw refuse(`${task.id} never got a worktree, so it has no work: retry it.`);
    this.runWorktrees.worktreeOf(run, task);
    const state = task.contest ? 'merging' : 'checking';
    this.reopen(run, () => this.store.runs.moveTask(run, task, state, { is_accepted: true, deadline: undefined }));
  }

  /** Makes a change for which a run that has ended goes on. */
  reopen(run: Run, change: () => void): void {
    const { store } = this;
    if (isLive(run)) return store.transaction(change);
    if (run.job) this.checkJobMayReopen(run);
    if (store.worktrees.get(run.id)) this.runWorktrees.ofRun(run);
    store.transaction(() => {
      store.runs.moveRun(run, 'running', {
        is_prepared: false,
        deadline: run.job && this.clock.now() + run.job.max_seconds * 1000,
      });
      change();
    });
  }

  async deliver(run: Run, context: CommandContext): Promise<void> {
    const { store, settings } = this;
    const { deliver } = run;
    if (!deliver) throw refuse(`The run ${run.id} has no deliver command: its plan names none.`);
    if (run.state !== 'completed') throw refuse(`Only a completed run is delivered, and ${run.id} is ${run.state}.`);
    if (deliver.delivered || this.delivering.has(run.id)) throw refuse(`The run ${run.id} has been delivered already.`);
    const worktree = this.runWorktrees.ofRun(run);
    const env = { ...context.env, RZ_RUN: run.id, RZ_BRANCH: worktree.branch, RZ_BASE: nameOfBase(worktree.base) };
    store.runs.log(run, undefined, 'deliver', `$ ${deliver.command}`);
    this.delivering.add(run.id);
    const { failure, output } = await runShell(
      deliver.command,
      this.runWorktrees.folderIn(run, worktree),
      settings.for(run.cwd).worktrees.timeout,
      contextAt(worktree, { ...context, env }),
    ).finally(() => this.delivering.delete(run.id));
    const outcome = `The deliver command ${failure ?? 'succeeded'}.`;
    store.runs.change(run, deliver, { delivered: failure === undefined }, () =>
      store.runs.log(run, undefined, 'deliver', `${outcome}\n${output}`.trim()),
    );
    if (failure !== undefined) throw refuse(outcome);
  }
}

/** Those that never got to start. What a goal only proposed was never approved, so there each is retried by itself. */
function withCancelledDependents(run: Run, task: Task): Task[] {
  const found = new Set([task]);
  const isLeft = ({ state, started_at }: Task) =>
    (state === 'cancelled' || state === 'skipped') && started_at === undefined;
  for (const { id } of run.goal ? [] : found)
    for (const other of run.tasks) if (other.depends_on.includes(id) && isLeft(other)) found.add(other);
  return [...found];
}
