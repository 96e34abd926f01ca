import { messageOf } from '../../protocol/errors';
import { Wakeup } from '../base/wakeup';
import type { Observation } from '../state/observer';
import type { StoredMessage } from '../base/store/message-record';
import { agentIdOf, type Party } from '../base/store/party';
import { Attempt, type DeliveryParts } from './attempt';
import { boxHolds, decide, draftIn, isTerminalsAnswer, whyNotReady, type SenderKind } from './gate';
import { keystrokesFor } from './keystrokes';
import { deliverToAgentCli } from './to-agent-cli';
import { deliverToProgram } from './to-program';

const TRY_AGAIN_MS = 700;

/** One loop for each recipient with a queue, so a pane gets one message at a time and no pane waits for another. */
export class DeliveryQueues {
  private readonly running = new Map<Party, Wakeup>();
  private stopped = false;

  constructor(private readonly parts: DeliveryParts) {}

  /** Something happened that may let this recipient's first message go. */
  wake(recipient: Party): void {
    const signal = this.running.get(recipient);
    if (signal) return signal.fire();
    if (!this.stopped)
      void this.run(recipient).catch((error: unknown) => this.parts.core.log.error(`deliver to ${recipient}`, error));
  }

  stop(): void {
    this.stopped = true;
  }

  private async run(recipient: Party): Promise<void> {
    const { core, outcomes, observer } = this.parts;
    const signal = new Wakeup();
    const first = () => (this.stopped ? undefined : core.store.messages.firstInQueue(recipient));
    this.running.set(recipient, signal);
    try {
      for (let message = first(); message; message = first()) {
        const { id } = message;
        await this.advance(message)
          .catch((error: unknown) => {
            if (this.stopped) return;
            const reason = `${messageOf(error).replace(/\.?$/, '.')} It will be tried again.`;
            if (core.store.messages.get(id)?.reason !== reason) core.log.error(`deliver message ${id}`, error);
            outcomes.hold(id, reason);
          })
          // On a full disk not even that can be stored, and the queue must still go on once there is room.
          .catch(() => undefined);
        if (first()?.id === id) await signal.wait(TRY_AGAIN_MS);
      }
    } finally {
      this.running.delete(recipient);
      if (agentIdOf(recipient) === undefined) observer.forget(recipient);
    }
  }

  private async advance(message: StoredMessage): Promise<void> {
    const attempt = new Attempt(this.parts, message);
    const name = message.recipient_name;
    if (attempt.agent && this.parts.roster.bindings.isRearranging(attempt.agent))
      return attempt.hold(`${name} is being started or stopped.`);
    const seen = await attempt.lookUntil(1000, ({ occupant }) => occupant.holds !== 'unclear');
    if (!seen) return;
    if (attempt.hasBegun('paste') || attempt.hasBegun('submit')) return this.carryOn(attempt, seen);
    if (this.passToNewAgent(message)) return;
    const broken = this.whyStepIsOff(message);
    if (broken !== undefined) return this.parts.outcomes.settle(message.id, 'cancelled', broken);

    const { occupant } = seen;
    if (occupant.holds === 'cli' && this.isLeftInBox(message, seen)) return deliverToAgentCli(attempt, occupant, true);
    if (isTerminalsAnswer(draftIn(seen) ?? '') && whyNotReady(name, seen) === undefined) return attempt.clearLine();
    const decision = decide({
      message,
      seen,
      sender: this.kindOf(message.sender),
      toAgent: agentIdOf(message.recipient) !== undefined,
      isWaiting: this.parts.outcomes.awaitedBy(message.recipient).length > 0,
    });
    if (decision.action === 'hold') return attempt.hold(decision.reason);
    if (decision.action === 'refuse') return attempt.settle('failed', decision.reason);
    if (decision.action === 'keep') return attempt.settle('delivered', decision.reason);
    if (occupant.holds === 'cli') return deliverToAgentCli(attempt, occupant, false);
    if (occupant.holds === 'program' || occupant.holds === 'shell') return deliverToProgram(attempt, occupant);
  }

  /** Part of this message was typed before: by a hub that crashed, or before it was held. */
  private async carryOn(attempt: Attempt, { occupant }: Observation): Promise<void> {
    const { message } = attempt;
    const name = message.recipient_name;
    if (occupant.holds === 'unclear') return;
    if (occupant.holds === 'nothing' || message.typed_into !== attempt.destination(occupant)) {
      // An agent CLI's hook would have told us if the person had pressed Enter.
      if (!attempt.hasBegun('submit') && attempt.agent?.hooked) return attempt.startOver();
      return attempt.settle(
        'unconfirmed',
        `The program in ${name} changed while the message was being typed: check whether it arrived, then retry.`,
      );
    }
    return occupant.holds === 'cli' ? deliverToAgentCli(attempt, occupant, false) : deliverToProgram(attempt, occupant);
  }

  /** Asked after a look, which has ended the turn of the step before if that was cut short. */
  private whyStepIsOff({ follows }: StoredMessage): string | undefined {
    const { messages } = this.parts.core.store;
    const before = messages.get(follows ?? undefined);
    if (!before) return undefined;
    if (before.state !== 'delivered') return 'The step before it was not delivered.';
    const hasFailed = messages.repliesTo(before).some(({ kind }) => kind.kind === 'error');
    return hasFailed ? 'The turn of the step before it did not finish.' : undefined;
  }

  /** A retried message may still be in the box, word for word. */
  private isLeftInBox(message: StoredMessage, seen: Observation): boolean {
    if (
      message.attempt === 0 ||
      seen.occupant.holds !== 'cli' ||
      whyNotReady(message.recipient_name, seen) !== undefined
    )
      return false;
    return boxHolds(
      draftIn(seen) ?? '',
      keystrokesFor(message, seen.occupant.backend.typing, this.parts.core.paths).text,
      {},
    );
  }

  /** A pane has one queue, also when an agent CLI is started in it while messages wait. */
  private passToNewAgent({ id, recipient }: StoredMessage): boolean {
    const place = this.parts.roster.placeOf(recipient);
    const party = place && this.parts.roster.partyIn(place.session, place.pane.id);
    if (party === undefined || party === recipient) return false;
    this.parts.core.store.messages.update(id, { recipient: party });
    return true;
  }

  // A closed agent gets the least trust, since its backend is no longer at hand.
  private kindOf(sender: Party): SenderKind {
    const { store, settings } = this.parts.core;
    const id = agentIdOf(sender);
    if (id === undefined) return sender === 'hub' ? 'program' : 'person';
    const agent = store.agents.get(id);
    return agent && !settings.backendOf(agent).screen ? 'program' : 'agent-cli';
  }
}
