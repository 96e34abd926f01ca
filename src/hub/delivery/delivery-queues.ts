import { messageOf } from '../../protocol/errors';
import { paneName } from '../../protocol/names';
import { textOf } from '../../protocol/wire';
import type { Log } from '../base/log';
import type { StoredMessage } from '../base/store/message-record';
import { agentIdOf, type Party } from '../base/store/party';
import { Wakeup } from '../base/wakeup';
import type { Backends } from '../drivers/registry';
import type { Observation } from '../state/observer';
import { Attempt, type DeliveryParts } from './attempt';
import { boxHolds, draftIn, isTerminalsAnswer } from './box-text';
import { chooseRoute } from './choose-route';
import { decide, whyNotReady, type SenderKind } from './gate';
import { keystrokesFor, slashCommandIn } from './keystrokes';
import { CLEAR_LINE, clearBox, holdsRestoredPrompt } from './restored-prompt';
import { awaitProof, deliverThroughChannel } from './through-channel';
import { deliverToAgentCli, type AgentCli } from './to-agent-cli';
import { deliverToProgram } from './to-program';

const TRY_AGAIN_MS = 700;
const UNTOUCHED_MS = 2000;

/** One loop for each recipient with a queue, so a pane gets one message at a time and no pane waits for another. */
export class DeliveryQueues {
  private readonly running = new Map<Party, Wakeup>();
  private stopped = false;

  constructor(
    private readonly log: Log,
    private readonly backends: Backends,
    private readonly parts: DeliveryParts,
  ) {}

  /** Something happened that may let this recipient's first message go. */
  wake(recipient: Party): void {
    const signal = this.running.get(recipient);
    if (signal) return signal.fire();
    if (!this.stopped)
      void this.run(recipient).catch((error: unknown) => this.log.error(`deliver to ${recipient}`, error));
  }

  stop(): void {
    this.stopped = true;
  }

  private async run(recipient: Party): Promise<void> {
    const { clock, store, outcomes, observer } = this.parts;
    const signal = new Wakeup(clock);
    const first = () => (this.stopped ? undefined : this.nextFor(recipient));
    this.running.set(recipient, signal);
    try {
      for (let message = first(); message; message = first()) {
        const { id } = message;
        await this.advance(message)
          .catch((error: unknown) => {
            if (this.stopped) return;
            const reason = `${messageOf(error).replace(/\.?$/, '.')} It will be tried again.`;
            if (store.messages.get(id)?.reason !== reason) this.log.error(`deliver message ${id}`, error);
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

  /** A command such as /login or /model may be what solves a problem, so it goes before the messages that wait for that. */
  private nextFor(recipient: Party): StoredMessage | undefined {
    const { agents, messages } = this.parts.store;
    const first = messages.firstInQueue(recipient);
    if (first?.step !== 'waiting' || !agents.get(agentIdOf(recipient))?.problem) return first;
    return messages.pendingFor(recipient, 'waiting').find((message) => this.isPersonsCommand(message)) ?? first;
  }

  private isPersonsCommand({ sender, form, kind, follows }: StoredMessage): boolean {
    const isCommand = form === 'raw' && slashCommandIn(textOf(kind).trim()) !== undefined;
    return isCommand && follows === null && this.kindOf(sender) === 'person';
  }

  private async advance(message: StoredMessage): Promise<void> {
    const attempt = new Attempt(this.parts, message);
    const name = message.recipient_name;
    if (attempt.agent && this.parts.roster.bindings.isRearranging(attempt.agent))
      return attempt.hold(`${name} is being started or stopped.`);
    const seen = await attempt.lookUntil(1000, ({ occupant }) => occupant.holds !== 'unclear');
    if (!seen) return;
    if (attempt.tookChannel) return awaitProof(attempt);
    if (attempt.hasBegun('paste') || attempt.hasBegun('submit')) return this.carryOn(attempt, seen);
    if (this.passToNewAgent(message)) return;
    const broken = this.whyStepIsOff(message);
    if (broken !== undefined) return this.parts.outcomes.settle(message.id, 'cancelled', broken);

    const { occupant } = seen;
    if (occupant.holds === 'cli' && this.isLeftInBox(message, seen)) return deliverToAgentCli(attempt, occupant, true);
    if (isTerminalsAnswer(draftIn(seen) ?? '') && whyNotReady(name, seen) === undefined)
      return attempt.press(CLEAR_LINE);
    const { agent } = attempt;
    if (agent && occupant.holds === 'cli' && holdsRestoredPrompt(this.parts, agent, seen))
      // The person may be about to change it.
      return seen.at - seen.stillSince < UNTOUCHED_MS && seen.at - agent.turn.at < UNTOUCHED_MS
        ? undefined
        : clearBox(this.parts, agent, occupant.backend);
    const sender = this.kindOf(message.sender);
    const decision = decide({
      message,
      seen,
      sender,
      problem: this.isPersonsCommand(message) ? undefined : agent?.problem,
      toAgent: agentIdOf(message.recipient) !== undefined,
      isWaiting: this.parts.outcomes.awaitedBy(message.recipient).length > 0,
    });
    if (decision.action === 'hold') return attempt.hold(decision.reason);
    if (decision.action === 'refuse') return attempt.settle('failed', decision.reason);
    if (decision.action === 'keep') return attempt.settle('delivered', decision.reason);
    if (occupant.holds === 'cli') return this.deliverToCli(attempt, occupant, seen);
    if (occupant.holds === 'program' || occupant.holds === 'shell') return deliverToProgram(attempt, occupant);
  }

  private async deliverToCli(attempt: Attempt, cli: AgentCli, seen: Observation): Promise<void> {
    const { message, link } = attempt;
    const keystrokes = keystrokesFor(message, cli.backend.typing, this.parts.paths);
    const prompter = link?.prompter?.();
    const choice = chooseRoute({
      name: message.recipient_name,
      seen,
      prompter,
      ownKeys: link?.ownKeys?.(),
      isCommand: keystrokes.isCommand ?? false,
      isFromPerson: this.kindOf(message.sender) === 'person',
      // A CLI counts only typed words as the person's own, so theirs are typed all the same.
      wouldDisturb:
        prompter !== undefined && message.form === 'envelope' && (await this.isPersonInOtherPane(message.recipient)),
    });
    if (!attempt.isCurrent || (attempt.agent && this.parts.observer.judge(attempt.agent).status !== 'idle')) return;
    if (choice.route === 'none') return attempt.hold(choice.reason);
    if (choice.route === 'channel' && prompter) return deliverThroughChannel(attempt, prompter, keystrokes);
    return deliverToAgentCli(attempt, cli, false);
  }

  private async isPersonInOtherPane(recipient: Party): Promise<boolean> {
    const address = this.parts.roster.paneAddressOf(recipient);
    const zellij = this.parts.zellij.require();
    if (!address || !zellij.route.scrollsOnWrite(address.session)) return false;
    const people = await zellij.clients.people(address.session).catch(() => []);
    return people.some(({ focus }) => focus !== paneName(address.pane));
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
    const { messages } = this.parts.store;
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
      keystrokesFor(message, seen.occupant.backend.typing, this.parts.paths).text,
      {},
    );
  }

  /** A pane has one queue, also when an agent CLI is started in it while messages wait. */
  private passToNewAgent({ id, recipient }: StoredMessage): boolean {
    const place = this.parts.roster.placeOf(recipient);
    const party = place && this.parts.roster.partyIn(place.session, place.pane.id);
    if (party === undefined || party === recipient) return false;
    this.parts.store.messages.update(id, { recipient: party });
    return true;
  }

  // A closed agent gets the least trust, since its backend is no longer at hand.
  private kindOf(sender: Party): SenderKind {
    const id = agentIdOf(sender);
    if (id === undefined) return sender === 'hub' ? 'program' : 'person';
    const agent = this.parts.store.agents.get(id);
    return agent && !this.backends.includes(agent) ? 'program' : 'agent-cli';
  }
}
