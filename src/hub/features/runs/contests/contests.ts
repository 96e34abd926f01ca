import { count, oneLine } from '../../../../common/text';
import { RzError } from '../../../../protocol/errors';
import type { Caller, Request } from '../../../../protocol/operations';
import { hasEnded, isActive } from '../../../../protocol/run-states';
import type { Clock } from '../../../base/clock';
import type { Attempt, Contest, Run, Task } from '../../../base/store/run-records';
import type { Store } from '../../../base/store/store';
import type { Worktree } from '../../../base/store/worktrees';
import type { Wakeup } from '../../../base/wakeup';
import { gitIn } from '../../worktrees/commands';
import { entrantsOf, taskIn } from '../graph';
import type { RunWorktrees } from '../run-worktrees';
import type { Step } from '../step';
import type { Grader } from './grader';
import { attemptsLeft, bestOf, isGraded, sinceRetry } from './score';

// Time for an agent to say what it has learned, after the last attempt.
const LAST_WORDS_SECONDS = 60;

/** Scored tasks: takes attempts, grades them one at a time so that they do not slow each other, and picks the best. */
export class Contests {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly changes: Wakeup,
    private readonly runWorktrees: RunWorktrees,
    private readonly grader: Grader,
  ) {}

  async open(step: Step): Promise<void> {
    const contest = contestOf(step.task);
    await this.grader.copyFiles(step, contest);
    step.move('working', { contest: { ...contest, ends_at: undefined, budget_from: contest.attempts.length } });
  }

  /** With the first entrant, since they may have had to wait for a free worker. */
  startClock(run: Run, contest: Contest): void {
    if (contest.seconds !== undefined && contest.ends_at === undefined)
      this.store.runs.change(run, contest, { ends_at: nowIn(run, this.clock) + contest.seconds * 1000 });
  }

  hideGrader(step: Step, contest: Contest, worktree: Worktree): Promise<void> {
    return this.grader.hideFiles(step, contest, worktree);
  }

  async judge(step: Step): Promise<void> {
    const { run, task } = step;
    const [contest, entrants] = [contestOf(task), entrantsOf(run, task)];
    const ungraded = () => contest.attempts.find((attempt) => !isGraded(attempt));
    const isTimeUp = () => isOutOfTime(contest, run, this.clock);
    const haveEnded = () => entrants.every(hasEnded);
    await step.until(() => ungraded() ?? (haveEnded() || isTimeUp() || attemptsLeft(contest) === 0 || undefined));
    const next = ungraded();
    // The engine starts this step again.
    if (next) return this.grade(step, contest, next);

    const { runs } = this.store;
    const reason = 'The budget is spent.';
    for (const entrant of entrants.filter(({ state }) => state === 'waiting'))
      runs.moveTask(run, entrant, 'cancelled', { reason });
    await step.until(() => haveEnded() || isTimeUp() || undefined, LAST_WORDS_SECONDS);
    for (const entrant of entrants.filter(isActive)) runs.moveTask(run, entrant, 'done', { reason });

    const best = bestOf(contest);
    if (!best) {
      const why = contest.attempts.at(-1)?.problem ?? entrants.find((entrant) => entrant.reason)?.reason ?? '';
      return step.move('failed', { reason: `No attempt got a score. ${why}`.trim() });
    }
    const summary = `The best of ${count(contest.attempts.length, 'attempt')} is number ${best.number}, by ${best.agent}`;
    runs.log(run, task, 'result', `${summary}, with the score ${best.score}: ${best.message}`);
    step.move('merging', { commit: best.commit });
  }

  async evaluate(
    { run, task }: { run: Run; task: Task },
    { request_id, message }: Request<'task.eval'>,
    { caller, signal }: { caller: Caller; signal: AbortSignal },
  ): Promise<{ attempt: Attempt; contest: Contest }> {
    const judge = taskIn(run, task.entrant_of);
    if (!judge?.contest) throw new RzError('refused', `The task ${task.id} has no grader: end it with "rz done".`);
    const { contest } = judge;
    const earlier =
      request_id === undefined ? undefined : contest.attempts.find((one) => one.request_id === request_id);
    const attempt = earlier ?? (await this.enter(run, task, judge, { request_id, message }, caller));
    await this.changes.until(() => isGraded(attempt) || judge.state !== 'working' || undefined, undefined, signal);
    return { attempt, contest };
  }

  /** So that an agent which forgot to have its last change graded does not lose by that. */
  enterLastWork({ run, task }: Step): void {
    const [judge, { commit = '' }] = [taskIn(run, task.entrant_of), task];
    const isNew = judge?.contest && sinceRetry(judge.contest).every((attempt) => attempt.commit !== commit);
    const hasWorked = commit !== this.store.worktrees.get(task.worktree_id)?.base.commit;
    if (judge && isNew && hasWorked && whyClosed(run, judge, this.clock) === undefined)
      this.add(run, task, judge, { message: 'Its last state', commit });
  }

  private async enter(
    run: Run,
    task: Task,
    judge: Task,
    entry: Pick<Attempt, 'request_id' | 'message'>,
    caller: Caller,
  ) {
    const refuseIfClosed = () => {
      const why = whyClosed(run, judge, this.clock);
      if (why !== undefined) throw new RzError('limit', `${why} Say what you have learned with "rz done".`);
    };
    refuseIfClosed();
    const worktree = this.runWorktrees.worktreeOf(run, task);
    if (!worktree) throw new Error(`The entrant ${task.id} has no worktree.`);
    const commit = await this.runWorktrees.commit(worktree, entry.message, caller);
    const same = sinceRetry(contestOf(judge)).find((one) => one.commit === commit && one.problem === undefined);
    if (same) return same;
    refuseIfClosed();
    return this.add(run, task, judge, { ...entry, commit });
  }

  private add(run: Run, task: Task, judge: Task, entry: Pick<Attempt, 'request_id' | 'message' | 'commit'>): Attempt {
    const { runs, agents } = this.store;
    const contest = contestOf(judge);
    const agent = agents.get(task.agent_id)?.name ?? task.id;
    const attempt = { ...entry, number: contest.attempts.length + 1, entrant: task.id, agent, at: this.clock.now() };
    runs.change(run, contest, { attempts: [...contest.attempts, attempt] });
    return attempt;
  }

  private async grade(step: Step, contest: Contest, attempt: Attempt): Promise<void> {
    const { run, task, context } = step;
    const { number, agent, commit, message } = attempt;
    // The commit outlasts its branch, which the agent may reset.
    const ref = `refs/rz/attempts/${run.id}/${task.id}/${number}`;
    await gitIn(this.runWorktrees.ofRun(run).root, context.env).text(['update-ref', ref, commit]);
    const grade = await this.grader.grade(step, contest, commit);
    context.signal.throwIfAborted();
    const { runs } = this.store;
    const headline = `${number} by ${agent}, "${oneLine(message, 200)}": ${grade.score ?? grade.problem}`;
    runs.change(run, attempt, grade, () =>
      runs.log(run, task, 'attempt', `${headline}\n${grade.feedback ?? ''}`.trim()),
    );
  }
}

function contestOf({ id, contest }: Task): Contest {
  if (contest) return contest;
  throw new Error(`The task ${id} is not scored.`);
}

/** A run's time stands still during a pause. */
const nowIn = ({ state, paused_at }: Run, clock: Clock): number => (state === 'paused' && paused_at) || clock.now();

const isOutOfTime = ({ ends_at }: Contest, run: Run, clock: Clock): boolean =>
  ends_at !== undefined && ends_at <= nowIn(run, clock);

function whyClosed(run: Run, judge: Task, clock: Clock): string | undefined {
  const contest = contestOf(judge);
  if (judge.state !== 'working') return `The task ${judge.id} takes no more attempts.`;
  if (isOutOfTime(contest, run, clock)) return 'The time is up.';
  return attemptsLeft(contest) > 0 ? undefined : `The budget of ${count(contest.max_attempts, 'attempt')} is spent.`;
}
