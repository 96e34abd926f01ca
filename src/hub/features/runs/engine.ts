import { describeDuration } from '../../../common/durations';
import { messageOf, RzError } from '../../../protocol/errors';
import { hasEnded, isActive, isLive, type RunState } from '../../../protocol/run-states';
import type { Cancel, Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { Wakeup } from '../../base/wakeup';
import type { Goals } from './goals';
import { isAtRest, nextMove, outcomeOf } from './graph';
import type { RunWorktrees } from './run-worktrees';
import type { Step } from './step';
import type { TaskAgents } from './task-agents';
import type { TaskSteps } from './task-steps';

const TICK_MS = 1000;

interface Underway {
  run: Run;
  moves: number;
  stop: AbortController;
}

/** Keeps one step going for each task and run that needs one. All that it knows is in the store. */
export class Engine {
  private readonly underway = new Map<Run | Task, Underway>();
  private readonly due = new Set<Run>();
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly store: Store,
    private readonly changes: Wakeup,
    private readonly taskAgents: TaskAgents,
    private readonly runWorktrees: RunWorktrees,
    private readonly steps: TaskSteps,
    private readonly goals: Goals,
  ) {}

  start(): void {
    const reviewAll = () => this.store.runs.open().forEach((run) => this.reviewSoon(run));
    this.cancelTimer = this.clock.every(TICK_MS, reviewAll);
    reviewAll();
  }

  stop(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    for (const { stop } of this.underway.values()) stop.abort();
  }

  reviewSoon(run: Run): void {
    if (this.due.has(run)) return;
    this.due.add(run);
    setImmediate(() => {
      this.due.delete(run);
      try {
        if (this.cancelTimer) this.review(run);
      } catch (error) {
        this.log.error(`go on with the run ${run.id}`, error);
      }
    });
  }

  /** With its tasks, whose work is kept, and the runs that their agents started. */
  end(run: Run, state: RunState, reason: string): void {
    const { store } = this;
    store.transaction(() => {
      store.runs.moveRun(run, state, { reason });
      for (const task of run.tasks.filter((other) => !hasEnded(other))) store.runs.moveTask(run, task, 'cancelled');
      const staff = run.tasks.flatMap((task) => task.staff);
      for (const started of store.runs
        .open()
        .filter((other) => isLive(other) && staff.includes(other.starter_id ?? '')))
        this.end(started, 'cancelled', `The run ${run.id}, whose agent started it, has ended.`);
    });
  }

  private review(run: Run): void {
    if (isLive(run)) this.enforceDeadlines(run);
    if (isLive(run) && run.is_prepared) this.advance(run);
    for (const [part, { moves, stop }] of this.underway) if (part.moves !== moves) stop.abort();
    this.changes.fire();

    for (const task of run.tasks) {
      const work = this.steps.for(run, task);
      if (work && (run.is_prepared || !isActive(task))) this.runStep(run, task, work);
    }
    if (isLive(run) && !run.is_prepared) this.launch(run, run, (signal) => this.prepare(run, signal));
    const isBusy = [...this.underway.values()].some((other) => other.run === run);
    if (!isLive(run) && !run.is_tidy && !isBusy) this.launch(run, run, (signal) => this.windUp(run, signal));
  }

  private advance(run: Run): void {
    const { runs } = this.store;
    for (let move = nextMove(run); move; move = nextMove(run)) {
      const { task, state, reason } = move;
      runs.moveTask(run, task, state, state === 'starting' ? { started_at: this.clock.now() } : { reason });
    }
    try {
      if (!isAtRest(run) || this.goals.carryOn(run)) return;
    } catch (error) {
      return this.end(run, 'failed', this.explain(error));
    }
    const { state, reason } = outcomeOf(run);
    runs.moveRun(run, state, { reason });
  }

  private enforceDeadlines(run: Run): void {
    const isPast = ({ deadline }: Run | Task) => deadline !== undefined && deadline <= this.clock.now();
    if (run.state === 'paused') return;
    if (isPast(run))
      return this.end(run, 'killed', `It ran for its maximum of ${describeDuration(run.job?.max_seconds ?? 0)}.`);
    for (const task of run.tasks.filter((other) => isActive(other) && isPast(other))) {
      const reason = `It did not end within ${describeDuration(task.timeout ?? 0)}.`;
      this.store.runs.moveTask(run, task, 'failed', { reason });
      void this.taskAgents.interrupt(task);
    }
  }

  private async prepare(run: Run, signal: AbortSignal): Promise<void> {
    try {
      await this.runWorktrees.prepare(run, this.taskAgents.contextFor(run, signal));
      await this.taskAgents.sessionFor(run);
      this.store.runs.change(run, run, { is_prepared: true });
    } catch (error) {
      if (!signal.aborted) this.end(run, 'failed', this.explain(error));
    }
  }

  private async windUp(run: Run, signal: AbortSignal): Promise<void> {
    const { moves } = run;
    await this.runWorktrees.windUp(run, this.taskAgents.contextFor(run, signal));
    // If the hub is stopping, the next one does the rest.
    if (run.moves === moves && !signal.aborted) this.store.runs.change(run, run, { is_tidy: true, is_prepared: false });
  }

  private runStep(run: Run, task: Task, work: (step: Step) => Promise<void>): void {
    const { runs } = this.store;
    this.launch(run, task, async (signal) => {
      const { moves } = task;
      const isOutdated = () => signal.aborted || task.moves !== moves;
      const current = <T>(value: T): T => {
        if (isOutdated()) throw new Error('The task has moved on.');
        return value;
      };
      await work({
        ...{ run, task, context: this.taskAgents.contextFor(run, signal) },
        save: (changes, alongside) => runs.change(run, current(task), changes, alongside),
        move: (state, changes) => runs.moveTask(run, current(task), state, changes),
        until: async (check, seconds) => current(await this.changes.until(() => current(check)(), seconds, signal)),
      }).catch((error: unknown) => {
        if (isOutdated()) return;
        const reason = this.explain(error);
        // A failure to tidy up does not undo the task.
        if (isActive(task)) runs.moveTask(run, task, 'failed', { reason });
        else runs.change(run, task, { is_tidy: true, reason: `${task.reason ?? ''} ${reason}`.trim() });
      });
    });
  }

  /** The next step waits for one that is out of date to end, so that no two touch one worktree. */
  private launch(run: Run, part: Run | Task, work: (signal: AbortSignal) => Promise<void>): void {
    if (this.underway.has(part)) return;
    const stop = new AbortController();
    this.underway.set(part, { run, moves: part.moves, stop });
    work(stop.signal)
      .finally(() => this.underway.delete(part))
      .then(
        () => this.reviewSoon(run),
        // It is tried again at the next tick.
        (error: unknown) => this.log.error(`go on with the run ${run.id}`, error),
      );
  }

  private explain(error: unknown): string {
    if (!(error instanceof RzError)) this.log.error('do a step of a run', error);
    return messageOf(error);
  }
}
