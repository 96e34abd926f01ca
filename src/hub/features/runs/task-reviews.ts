import { textOf } from '../../../protocol/wire';
import type { ReviewVerdict } from '../../../protocol/worktrees';
import type { SpawnPlanner } from '../../agents/spawn-planner';
import { agentParty } from '../../base/store/party';
import type { Task } from '../../base/store/run-records';
import type { Store } from '../../base/store/store';
import { ASK_FOR_VERDICT, reviewRequest, verdictIn } from '../worktrees/review-text';
import type { WorktreeWatcher } from '../worktrees/watcher';
import { paragraphs, reviewPurpose, verdictByCommand } from './prompts';
import type { RunWorktrees } from './run-worktrees';
import type { Step } from './step';
import type { TaskAgentWatcher } from './task-agent-watcher';
import type { TaskAgents } from './task-agents';

interface Parts {
  taskAgents: TaskAgents;
  runWorktrees: RunWorktrees;
  agentWatcher: TaskAgentWatcher;
  spawnPlanner: SpawnPlanner;
  watcher: WorktreeWatcher;
}

type Outcome = { verdict: ReviewVerdict; reply: string } | { problem: string };

/** Has a task's work reviewed, by a new agent in each round. */
export class TaskReviews {
  constructor(
    private readonly store: Store,
    private readonly parts: Parts,
  ) {}

  async obtain(step: Step): Promise<Outcome> {
    const { run, task } = step;
    const { agentWatcher, taskAgents } = this.parts;
    if (task.review_text === undefined && task.told_id === undefined && task.to_say === undefined) await this.ask(step);
    for (;;) {
      const found = await agentWatcher.watch(step, task.reviewer_id, () => this.verdictOn(task));
      if (found?.is === 'answered') {
        // Stored first, so that a hub which finds the reviewer closed still has its verdict.
        if (task.review_text !== found.answer.reply) step.save({ review_text: found.answer.reply });
        await taskAgents.close(task.reviewer_id);
        this.store.runs.log(run, task, 'review', found.answer.reply);
        return found.answer;
      }
      if (found && found.is !== 'idle') return { problem: `Its reviewer ${found.why}, and gave no verdict.` };
      if (task.was_reminded) return { problem: 'Its reviewer said neither APPROVE nor REVISE, also when asked again.' };
      step.save({ was_reminded: true, to_say: `Your verdict is missing. ${ASK_FOR_VERDICT}` });
    }
  }

  private async ask(step: Step): Promise<void> {
    const { run, task } = step;
    const { taskAgents, runWorktrees, spawnPlanner, watcher } = this.parts;
    await step.until(() => run.state !== 'paused' || undefined);
    const { role, command = task.command } = task.review ?? {};
    const worktree = runWorktrees.worktreeOf(run, task);
    const cwd = runWorktrees.folderIn(run, worktree);
    const purpose = paragraphs(
      reviewPurpose(run, task, this.store.runs.resultOf(run, task) ?? ''),
      !spawnPlanner.backendFor(command, cwd).driver && verdictByCommand,
    );
    const request = worktree
      ? await reviewRequest(worktree, await watcher.look(worktree), purpose)
      : paragraphs(`Review the work on "${task.id}", in ${cwd}. Change nothing.`, purpose, ASK_FOR_VERDICT);
    step.save({
      to_say: await taskAgents.start(step, { seat: 'reviewer_id', command, role, cwd, prompt: () => request }),
    });
  }

  private verdictOn({ review_text, told_id, reviewer_id = '' }: Task) {
    const { messages } = this.store;
    const asked = messages.get(told_id);
    const replies = (asked ? messages.repliesTo(asked) : [])
      .filter(({ sender, kind }) => sender === agentParty(reviewer_id) && kind.kind === 'chat')
      .map(({ kind }) => textOf(kind));
    for (const reply of [review_text ?? '', ...replies]) {
      const verdict = verdictIn(reply);
      if (verdict) return { verdict, reply };
    }
    return undefined;
  }
}
