import { RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import type { Caller, Output, Request } from '../../../protocol/operations';
import { textOf } from '../../../protocol/wire';
import { whyNoReply } from '../../../wording/verdicts';
import type { Agent } from '../../base/store/agents';
import type { StoredMessage } from '../../base/store/message-record';
import type { Store } from '../../base/store/store';
import type { Worktree } from '../../base/store/worktrees';
import type { Outbox } from '../../delivery/outbox';
import type { Outcomes } from '../../delivery/outcomes';
import { reviewRequest, verdictIn } from './review-text';
import type { WorktreeWatcher } from './watcher';

/** Asks one agent to review another's work. The verdict is kept even if whoever asked has gone. */
export class Reviews {
  constructor(
    private readonly store: Store,
    private readonly watcher: WorktreeWatcher,
    private readonly outbox: Outbox,
    private readonly outcomes: Outcomes,
  ) {}

  async ask(
    worktree: Worktree,
    reviewer: Agent,
    { timeout_seconds: seconds = limits.waitSeconds }: Request<'worktree.review'>,
    { caller, signal }: { caller: Caller; signal: AbortSignal },
  ): Promise<Output<'worktree.review'>> {
    const { worktrees, agents } = this.store;
    if (reviewer.id === worktree.agent_id)
      throw new RzError('usage', `${reviewer.name} cannot review itself: name another agent.`);
    const work = await this.watcher.look(worktree);
    if (work.files.length === 0)
      throw new RzError('refused', `${worktree.name} has changed nothing, so there is nothing to review.`);
    const brief = agents.stored(worktree.agent_id)?.feature?.brief;
    const text = await reviewRequest(worktree, work, brief && `What was asked for is in ${brief}.`);
    const message = await this.outbox.accept({ session: reviewer.session_id, target: reviewer.id, text }, caller);
    worktrees.save(worktree, { review: { message_id: message.id, stamp: work.stamp } });

    const answer = await this.outcomes.reply(message, seconds, signal);
    const problem = whyNoReply(answer, reviewer.name, seconds);
    if (problem !== undefined || !answer.reply) throw new RzError('refused', problem ?? '');
    const reply = textOf(answer.reply.kind);
    return { verdict: verdictIn(reply) ?? null, text: reply, reviewer: reviewer.name };
  }

  messageChanged({ ref, kind }: StoredMessage): void {
    const { worktrees } = this.store;
    const worktree = ref === null ? undefined : worktrees.all().find(({ review }) => review?.message_id === ref);
    const verdict = worktree && kind.kind === 'chat' ? verdictIn(textOf(kind)) : undefined;
    if (worktree?.review && verdict) worktrees.save(worktree, { review: { ...worktree.review, verdict } });
  }
}
