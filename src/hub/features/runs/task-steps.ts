import { count, oneLine, someOf } from '../../../common/text';
import { RzError } from '../../../protocol/errors';
import { hasEnded, isLive } from '../../../protocol/run-states';
import { viaOf, type Via } from '../../agents/instructions';
import type { Log } from '../../base/log';
import type { Settings } from '../../base/settings';
import type { Run, Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import type { Backends } from '../../drivers/registry';
import { contextAt, runShell } from '../worktrees/commands';
import type { Merger } from '../worktrees/merger';
import type { Contests } from './contests/contests';
import { dependenciesOf, isWorktreeTaken, sharesWorktree, taskIn } from './graph';
import { checkFeedback, reminder, reviewFeedback, taskPrompt, withEnding } from './prompts';
import type { RunWorktrees } from './run-worktrees';
import type { Step } from './step';
import type { TaskAgentWatcher } from './task-agent-watcher';
import type { TaskAgents } from './task-agents';
import type { TaskReviews } from './task-reviews';

interface Parts {
  taskAgents: TaskAgents;
  runWorktrees: RunWorktrees;
  agentWatcher: TaskAgentWatcher;
  reviews: TaskReviews;
  contests: Contests;
  merger: Merger;
}

export const deadlineFor = ({ timeout }: Task, now: number): number | undefined =>
  timeout === undefined ? undefined : now + timeout * 1000;

/** A task's way from its start to the run's branch. */
export class TaskSteps {
  constructor(
    private readonly log: Log,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly backends: Backends,
    private readonly parts: Parts,
  ) {}

  for(run: Run, task: Task): ((step: Step) => Promise<void>) | undefined {
    const { contests } = this.parts;
    if (task.state === 'starting') return (step) => (task.contest ? contests.open(step) : this.start(step));
    if (task.state === 'working') return (step) => (task.contest ? contests.judge(step) : this.attend(step));
    if (task.state === 'checking') return (step) => this.check(step);
    if (task.state === 'reviewing') return (step) => this.review(step);
    if (task.state === 'merging') return (step) => this.merge(step);
    return hasEnded(task) && !task.is_tidy && isOfNoMoreUse(run, task) ? (step) => this.tidy(step) : undefined;
  }

  private async start(step: Step): Promise<void> {
    const { run, task, context } = step;
    const { taskAgents, runWorktrees, contests } = this.parts;
    if (task.is_stale) {
      for (const id of [task.reviewer_id, task.agent_id]) await taskAgents.close(id);
      // One that cannot be removed stays, and is in nobody's way.
      await runWorktrees.remove(task.worktree_id, context).catch((error) => this.log.error(`clear ${task.id}`, error));
      step.save({ is_stale: false, agent_id: undefined, reviewer_id: undefined, worktree_id: undefined });
    }
    await runWorktrees.provide(step);
    const worktree = runWorktrees.worktreeOf(run, task);
    const contest = taskIn(run, task.entrant_of)?.contest;
    if (contest && worktree) await contests.hideGrader(step, contest, worktree);
    const results = dependenciesOf(run, task).map((other) => ({
      id: other.id,
      text: this.store.runs.resultOf(run, other) ?? '',
    }));
    const to_say = await taskAgents.start(step, {
      ...{ seat: 'agent_id', command: task.command, role: task.role, cwd: runWorktrees.folderIn(run, worktree) },
      prompt: (via) => taskPrompt(run, task, { results, contest, via }),
    });
    if (contest) contests.startClock(run, contest);
    step.move('working', { to_say, deadline: deadlineFor(task, context.clock.now()) });
  }

  /** The agent's own `done` or `blocked` moves the task, and so ends this. */
  private async attend(step: Step): Promise<void> {
    const { task } = step;
    const found = await this.parts.agentWatcher.watch(step, task.agent_id);
    if (found?.is === 'gone') step.move('failed', { reason: `Its agent ${found.why} before it was done.` });
    else if (found?.is === 'unreachable') step.move('blocked', { reason: `Its agent ${found.why}.` });
    else if (!task.was_reminded) step.save({ was_reminded: true, to_say: reminder(task, this.viaOf(task)) });
    else
      step.move('blocked', { reason: 'Its agent ended its turn without "done" or "blocked", also after a reminder.' });
  }

  private async check(step: Step): Promise<void> {
    const { run, task, context } = step;
    const { agentWatcher, runWorktrees, contests } = this.parts;
    const { runs } = this.store;
    const lastWords = task.is_accepted ? undefined : await agentWatcher.turnEnd(step);
    if (lastWords !== undefined && !runs.resultOf(run, task)) runs.log(run, task, 'result', lastWords);

    const worktree = runWorktrees.worktreeOf(run, task);
    try {
      if (worktree && task.place === 'own')
        step.save({ commit: await runWorktrees.commit(worktree, subjectOf(task), context) });
    } catch (error) {
      if (!(error instanceof RzError) || error.code === 'missing-folder') throw error;
      return this.sendBack(step, `Your work could not be committed. ${error.message}`, error.message);
    }
    if (task.entrant_of !== undefined) {
      contests.enterLastWork(step);
      return step.move('done');
    }
    if (task.check !== undefined && !task.is_accepted) {
      const { timeout } = this.settings.for(run.cwd).worktrees;
      const inSite = worktree ? contextAt(worktree, context) : context;
      const finished = await runShell(task.check, runWorktrees.folderIn(run, worktree), timeout, inSite);
      const outcome = `The check "${oneLine(task.check, 120)}" ${finished.failure ?? 'passed'}.`;
      step.save({}, () => runs.log(run, task, 'check', `${outcome}\n${finished.output}`.trim()));
      if (finished.failure !== undefined) return this.sendBack(step, checkFeedback(task.check, finished), outcome);
    }
    if (task.review && !task.is_accepted) step.move('reviewing');
    else pass(step);
  }

  private async review(step: Step): Promise<void> {
    const outcome = await this.parts.reviews.obtain(step);
    if ('problem' in outcome) step.move('blocked', { reason: outcome.problem });
    else if (outcome.verdict === 'APPROVE') pass(step);
    else this.sendBack(step, reviewFeedback(outcome.reply, step.run), 'The reviewer asks for changes.');
  }

  private sendBack({ task, move }: Step, feedback: string, summary: string): void {
    if (task.is_accepted) return move('blocked', { reason: summary });
    if (task.round >= task.max_rounds)
      return move('failed', { reason: `${summary} It has had its ${count(task.max_rounds, 'round')}.` });
    move('working', { reason: summary, round: task.round + 1, to_say: withEnding(feedback, this.viaOf(task)) });
  }

  private async merge({ run, task, context, move, until }: Step): Promise<void> {
    const { runWorktrees } = this.parts;
    if (sharesWorktree(task))
      return move('done', { commit: await runWorktrees.commit(runWorktrees.ofRun(run), subjectOf(task), context) });
    await until(() => !isWorktreeTaken(run) || undefined);
    const { root, branch } = runWorktrees.ofRun(run);
    const conflicts = await this.parts.merger.mergeCommit(root, task.commit ?? '', branch, `Merge ${task.id}`, context);
    if (conflicts.length === 0) return move('done');
    const folder = this.store.worktrees.get(task.worktree_id)?.path;
    const advice = folder
      ? `In ${folder}, merge ${branch} and commit. Then run "rz runs accept ${run.id} ${task.id}".`
      : `Merge ${task.commit} into it by hand, then run "rz runs accept ${run.id} ${task.id}".`;
    move('blocked', { reason: `It conflicts with ${branch} in ${someOf(conflicts)}. ${advice}` });
  }

  private async tidy({ run, task, context, save }: Step): Promise<void> {
    const { taskAgents, runWorktrees } = this.parts;
    if (task.state !== 'done') await taskAgents.keepScreen(run, task);
    for (const id of [task.reviewer_id, task.agent_id]) await taskAgents.close(id);
    if ((taskIn(run, task.entrant_of) ?? task).state === 'done') await runWorktrees.remove(task.worktree_id, context);
    save({ is_tidy: true });
  }

  private viaOf({ agent_id }: Task): Via {
    const agent = this.store.agents.get(agent_id);
    return agent ? viaOf(this.backends.of(agent)) : 'command';
  }
}

const subjectOf = ({ id, prompt }: Task): string => `${id}: ${oneLine(prompt.trim().split('\n')[0] ?? '', 60)}`;

/** Its time is not spent on waiting for other merges. */
const pass = ({ task, move }: Step): void =>
  move(task.place === 'here' || task.proposes ? 'done' : 'merging', { deadline: undefined });

/** The agent of a failed or blocked task stays for the person, unless nobody is there to look. */
function isOfNoMoreUse(run: Run, task: Task): boolean {
  const judge = taskIn(run, task.entrant_of);
  if (judge) return hasEnded(judge) && (task.state === 'done' || isOfNoMoreUse(run, judge));
  if (task.state === 'done' || task.state === 'cancelled') return true;
  return run.state === 'cancelled' || (run.job !== undefined && !isLive(run));
}
