import { oneLine } from '../../../common/text';
import type { Output } from '../../../protocol/operations';
import type { AttemptView, ContestView, RunDetail, RunView, TaskView } from '../../../protocol/runs';
import type { Attempt, Contest, Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { TokenCounter } from '../activity/token-counter';
import { attemptsLeft, bestOf, isGraded, ranked } from './contests/score';

const TITLE_LENGTH = 120;

/** Runs as clients see them. */
export class RunViews {
  constructor(
    private readonly store: Store,
    private readonly tokenCounter: TokenCounter,
  ) {}

  recent(): RunView[] {
    return this.store.runs.recent().map((run) => this.of(run));
  }

  of(run: Run): RunView {
    const { id, name, kind, state, cwd, started_at } = run;
    return {
      ...{ id, name, kind, state, cwd, started_at },
      reason: run.reason ?? null,
      session_id: run.session_id ?? null,
      branch: this.branchOf(run),
      job_id: run.job?.id ?? null,
      deliver: run.deliver ?? null,
      ended_at: run.ended_at ?? null,
      tasks: run.tasks.map((task) => this.ofTask(task)),
    };
  }

  branchOf({ id }: Run): string | null {
    const worktree = this.store.worktrees.get(id);
    return worktree?.state === 'ready' ? worktree.branch : null;
  }

  ofTask(task: Task): TaskView {
    const { agents, worktrees } = this.store;
    const { id, state, depends_on, round } = task;
    const agent = (state === 'reviewing' ? agents.get(task.reviewer_id) : undefined) ?? agents.get(task.agent_id);
    const worktree = worktrees.get(task.worktree_id);
    return {
      ...{ id, state, depends_on, round },
      reason: task.reason ?? null,
      title: oneLine(task.prompt.slice(0, TITLE_LENGTH * 4), TITLE_LENGTH),
      backend: task.command[0] ?? '',
      role: task.role ?? null,
      agent_id: agent?.id ?? null,
      agent: agent?.name ?? null,
      worktree_id: worktree?.state === 'ready' ? worktree.id : null,
      commit: task.commit ?? null,
      started_at: task.started_at ?? null,
      ended_at: task.ended_at ?? null,
      contest: task.contest ? contestView(task.contest, task) : null,
      entrant_of: task.entrant_of ?? null,
    };
  }

  async detail(run: Run, withEvents: boolean): Promise<RunDetail> {
    const { agents, history, runs } = this.store;
    const staff = run.tasks.flatMap((task) => task.staff);
    await Promise.all(staff.flatMap((id) => agents.get(id) ?? []).map((agent) => this.tokenCounter.catchUp(agent)));
    return {
      ...this.of(run),
      tasks: run.tasks.map((task) => ({
        ...this.ofTask(task),
        prompt: task.prompt,
        result: runs.resultOf(run, task) ?? null,
        tokens: history.tokens(task.staff) ?? null,
      })),
      tokens: history.tokens(staff) ?? null,
      events: withEvents ? runs.events(run) : [],
    };
  }
}

function attemptView(attempt: Attempt, judge: Task): AttemptView {
  const { number, agent, message, commit, at, score = null } = attempt;
  const isLeft = !isGraded(attempt) && judge.state !== 'working';
  return {
    number,
    agent,
    message,
    commit,
    at,
    score,
    problem: isLeft ? 'It was not graded.' : (attempt.problem ?? null),
  };
}

export const withFeedback = (attempt: Attempt, judge: Task) => ({
  ...attemptView(attempt, judge),
  feedback: attempt.feedback ?? '',
});

const contestView = (contest: Contest, judge: Task): ContestView => ({
  lower_is_better: contest.lower_is_better,
  attempts: contest.attempts.map((attempt) => attemptView(attempt, judge)),
  best: bestOf(contest)?.number ?? null,
  attempts_left: attemptsLeft(contest),
  ends_at: contest.ends_at ?? null,
});

export const leaderboardOf = (contest: Contest, judge: Task): Output<'task.leaderboard'> => ({
  ...contestView(contest, judge),
  attempts: ranked(contest).map((attempt) => withFeedback(attempt, judge)),
});
