import { oneLine } from '../../../common/text';
import type { Verdict } from '../../../protocol/operations';
import type { Clock } from '../../base/clock';
import type { Agent } from '../../base/store/agents';
import type { StoredMessage } from '../../base/store/message-record';
import { agentIdOf } from '../../base/store/party';
import type { Store } from '../../base/store/store';
import type { Outcomes } from '../../delivery/outcomes';
import type { Backends } from '../../drivers/registry';
import type { Observer } from '../../state/observer';
import { describeProblem } from '../../state/problems';
import { tellsOfTurns } from '../../state/state-event';

const CHECK_EVERY_MS = 250;
// Time for a first hook, or a transcript's first record.
const FIRST_WORD_WITHIN_MS = 4000;

export type TellObstacle = (text: string) => void;

/** Why a wait for an agent may not end by itself. */
export class Obstacles {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly observer: Observer,
    private readonly outcomes: Outcomes,
  ) {}

  /** The reply to a message. Without one, the verdict's reason says what stood in its way. */
  async awaitReply(message: StoredMessage, seconds: number, gone: AbortSignal, tell: TellObstacle): Promise<Verdict> {
    let deliveredAt: number | undefined;
    const find = () => {
      const agent = this.store.agents.get(agentIdOf(message.recipient));
      const { state, reason } = this.outcomes.verdictOn(message);
      if (state === 'delivered') deliveredAt ??= this.clock.now();
      if (!agent) return undefined;
      const isHeldForLong =
        state !== 'delivered' && !['working', 'starting'].includes(this.observer.judge(agent).status);
      return this.of(agent) ?? (isHeldForLong ? reason : this.whyNoReply(agent, deliveredAt));
    };
    const verdict = await this.telling(find, tell, this.outcomes.reply(message, seconds, gone));
    const isTimeOut = !verdict.reply && ['queued', 'held', 'delivered'].includes(verdict.state);
    return isTimeOut ? { ...verdict, reason: verdict.reason ?? find() } : verdict;
  }

  of(agent: Agent): string | undefined {
    const { name, problem } = agent;
    const { dialog, status } = this.observer.judge(agent);
    if (status === 'needs-input')
      return `${name} is showing a dialog${dialog ? ` ("${oneLine(dialog.text, 120)}")` : ''}, and goes on only when the person has answered it.`;
    return problem && (status === 'idle' || problem.until !== undefined)
      ? `${name} has a problem. ${describeProblem(problem)}`
      : undefined;
  }

  /** Tells of each new obstacle until `waiting` is over. */
  telling<T>(find: () => string | undefined, tell: TellObstacle, waiting: Promise<T>): Promise<T> {
    let last: string | undefined;
    const cancel = this.clock.every(CHECK_EVERY_MS, () => {
      const found = find();
      if (found !== undefined && found !== last) tell(found);
      last = found;
    });
    return waiting.finally(cancel);
  }

  private whyNoReply(agent: Agent, deliveredAt: number | undefined): string | undefined {
    if (deliveredAt === undefined || this.clock.now() - deliveredAt < FIRST_WORD_WITHIN_MS) return undefined;
    if (!this.backends.includes(agent) || tellsOfTurns(agent)) return undefined;
    const why = agent.adopted
      ? 'was started by hand, and no transcript of it was found'
      : 'has no hooks that fire, and no transcript of it was found';
    return `${agent.name} ${why}, so the text of its turn cannot be collected: only a message of its own can be the reply.`;
  }
}
