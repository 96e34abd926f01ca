import { oneLine } from '../../common/text';
import { parseEnvelope } from '../../protocol/envelope';
import { RzError } from '../../protocol/errors';
import { limits } from '../../protocol/limits';
import { newId } from '../../protocol/names';
import type { Caller, Input, Request, Verdict } from '../../protocol/operations';
import { chat, textOf, WIRE_PREFIX } from '../../protocol/wire';
import type { Clock } from '../base/clock';
import type { Agent } from '../base/store/agents';
import { between, isPending, type NewMessage, type StoredMessage } from '../base/store/message-record';
import { agentIdOf, paneOf, type Party } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { Backends } from '../drivers/registry';
import { commandsOf } from '../drivers/shared/own-commands';
import { contactOf, person, type Contact } from '../roster/directory';
import type { AgentStates } from '../state/agent-states';
import type { Addressing } from './addressing';
import type { Handover } from './handover';
import { slashCommandIn } from './keystrokes';
import type { LoopGuard } from './loop-guard';
import { theHub, type Outcomes } from './outcomes';

type Sending = Input<'message.send'> & { follows?: string };

export function checkText(text: string): void {
  if (text.trim() === '') throw new RzError('usage', 'The message is empty: write some text to send.');
  const bytes = Buffer.byteLength(text);
  if (bytes > limits.messageBytes) {
    throw new RzError(
      'limit',
      `The message has ${bytes} bytes, and the limit is 1 MB (${limits.messageBytes}): put it in a file and send the path.`,
    );
  }
}

/** The one way in for messages. Once stored, a message is its queue's to deliver. */
export class Outbox {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly states: AgentStates,
    private readonly addressing: Addressing,
    private readonly outcomes: Outcomes,
    private readonly handover: Handover,
    private readonly loopGuard: LoopGuard,
  ) {}

  async send(
    request: Request<'message.send'>,
    caller: Caller,
    signal: AbortSignal,
    sender?: Contact,
  ): Promise<Verdict> {
    const message = await this.accept(request, caller, sender);
    return request.wait_seconds === undefined
      ? this.outcomes.firstVerdict(message, signal)
      : this.outcomes.reply(message, request.wait_seconds, signal);
  }

  /** All are stored at once, so that they go on with the window closed. Resolves with the verdict on the first. */
  async sendSteps(
    { steps, ...where }: Request<'message.send-steps'>,
    caller: Caller,
    signal: AbortSignal,
  ): Promise<Verdict> {
    steps.forEach(checkText);
    const to = await this.addressing.recipient(where, caller);
    const from = await this.addressing.sender(undefined, to.sessionId, caller);
    if (!to.agent) throw new RzError('refused', `${to.name} is not an agent, so it has no turns to wait for.`);
    const ids = steps.map(() => newId());
    this.store.transaction(() => {
      for (const [index, text] of steps.entries()) {
        const step = { id: ids[index], follows: ids[index - 1], text, raw: slashCommandIn(text) !== undefined };
        this.add({ ...where, ...step }, caller, from, to);
      }
    });
    return this.outcomes.firstVerdict(this.find(ids[0] ?? ''), signal);
  }

  /** A request repeated with the same id, after a lost connection, stores nothing new. */
  async accept(given: Sending, caller: Caller, sender?: Contact): Promise<StoredMessage> {
    const request = this.unwrapped(given);
    const { messages } = this.store;
    const earlier = messages.get(request.id);
    if (earlier) return earlier;
    if ((request.kind ?? 'chat') === 'chat') checkText(request.text);
    const to = await this.addressing.recipient(request, caller);
    const from = sender ?? (await this.addressing.sender(request.from, to.sessionId, caller));
    return messages.get(request.id) ?? this.add(request, caller, from, to);
  }

  currentVerdict(message: StoredMessage): Promise<Verdict> {
    // A hold from while the agent was starting is out of date, so a message that can go now gets its chance.
    if (this.outcomes.verdictOn(message).state === 'held') this.requeue(message);
    return this.outcomes.firstVerdict(message);
  }

  /** A message from the hub itself. */
  tell(agent: Agent, text: string, how: Pick<NewMessage, 'id' | 'form'> = {}): void {
    this.post({ ...how, ...between(theHub, contactOf(agent)), session_id: agent.session_id, kind: chat(text) });
  }

  /** A message that no caller sent, such as a timer's. For the person it is kept in the log. */
  post(message: Omit<NewMessage, 'state'>): void {
    const isKept = message.recipient === 'person';
    this.store.messages.add(isKept ? { unread: 1, ...message, state: 'delivered' } : { ...message, state: 'queued' });
  }

  /** For a sender who may never see the answer to their call. Anyone but an agent finds it in the log. */
  reportFailure(sessionId: string, sender: Contact, message: string): void {
    this.post({
      ...between(theHub, sender.agent ? sender : person),
      session_id: sessionId,
      kind: { kind: 'error', body: { message } },
    });
  }

  cancel(id: string): Verdict {
    if (this.find(id).step === 'handover' && isPending(this.find(id))) this.handover.withdraw(this.find(id));
    const message = this.find(id);
    if (message.state === 'cancelled') return this.outcomes.verdictOn(message);
    if (!isPending(message))
      throw new RzError(
        'refused',
        `Message ${id} is not waiting (its state is ${message.state}), so it cannot be cancelled.`,
      );
    const isTyped = message.step === 'pasting' || message.step === 'submitting';
    if (message.step === 'submitting' || (isTyped && message.state === 'queued')) {
      throw new RzError('refused', `Message ${id} is being typed right now, so it is too late to cancel it.`);
    }
    this.outcomes.settle(id, 'cancelled', isTyped ? 'Its text is still in the input box: clear it in the pane.' : null);
    return this.outcomes.verdictOn(message);
  }

  retry(id: string, signal: AbortSignal): Promise<Verdict> {
    const { messages, agents } = this.store;
    const message = this.find(id);
    if (message.state === 'delivered')
      throw new RzError('refused', `Message ${id} was delivered, and a retry would deliver it twice: send a new one.`);
    const agentId = agentIdOf(message.recipient);
    if (agentId !== undefined && !agents.get(agentId)) {
      throw new RzError(
        'unknown-target',
        `${message.recipient_name} has been closed: send the message to another agent.`,
      );
    }
    this.liftProblem(agents.get(agentId));
    if (!isPending(message)) {
      this.checkRoom({ party: message.recipient, name: message.recipient_name });
      messages.update(id, {
        state: 'queued',
        reason: null,
        step: 'waiting',
        attempt: message.attempt + 1,
        typed_into: null,
        follows: null,
      });
    } else if (message.step === 'paused') {
      this.loopGuard.release(message);
      messages.update(id, { state: 'queued', reason: null, step: 'waiting' });
    } else this.requeue(message);
    return this.outcomes.firstVerdict(message, signal);
  }

  /** Tells the senders of all that was waiting for an agent which is now closed. */
  failPending(recipient: Party): void {
    for (const { id, step, recipient_name: name } of this.store.messages.pendingFor(recipient)) {
      if (step === 'submitting')
        this.outcomes.settle(id, 'unconfirmed', `${name} was closed just as the message was submitted.`);
      else this.outcomes.settle(id, 'failed', `${name} was closed before the message could be delivered.`);
    }
  }

  private add(request: Sending, caller: Caller, from: Contact, to: Contact & { sessionId: string }): StoredMessage {
    const { messages, agents } = this.store;
    this.checkAnswerable(request.ref, from);
    // A shell can take nothing but the answer that it is waiting for, with or without a ref.
    const awaited = this.outcomes
      .awaitedBy(to.party)
      .find(({ id, recipient }) =>
        request.ref
          ? id === request.ref
          : paneOf(to.party) && recipient === from.party && !request.raw && this.outcomes.hasGoneOut(id),
      );
    const fields: NewMessage = {
      ...between(from, to),
      id: request.id,
      session_id: to.sessionId,
      ref: request.ref ?? awaited?.id,
      kind: request.kind === 'ping' || request.kind === 'pong' ? { kind: request.kind } : chat(request.text),
      form: this.formOf(request, caller, to),
      follows: request.follows,
      state: 'queued',
    };
    if (awaited) return messages.add({ ...fields, state: 'delivered' });
    if (to.party === 'person') return messages.add({ ...fields, state: 'delivered', unread: 1 });

    // Such a caller has the person's rights, but a model must not type into their editor or shell.
    if (caller.kind === 'tool' && !from.agent && !to.agent && !request.raw)
      throw new RzError('refused', `${to.name} is not an agent: send to one of those that list_agents shows.`);
    this.checkRoom(to);
    if (to.agent && !from.agent) agents.update(to.agent, { attended_at: this.clock.now() });
    if (fields.form === 'plain') this.liftProblem(to.agent);
    const pause = from.agent && to.agent && this.loopGuard.check(from.agent, to.agent);
    if (pause && from.agent && to.agent) {
      const paused = messages.add({ ...fields, state: 'held', step: 'paused', reason: pause });
      this.loopGuard.report(from.agent, to.agent, paused);
      return paused;
    }
    if (!(request.now && to.agent && this.handover.isPossible(to.agent))) return messages.add(fields);
    const reason = `${to.name} gets the message after its next tool call, or else when its turn ends.`;
    const offered = messages.add({ ...fields, state: 'held', step: 'handover', reason });
    this.handover.offer(to.agent, offered);
    return offered;
  }

  // "/tmp is full" is no command, so only those that the agent is known to have go as one.
  private formOf({ raw, text }: Sending, caller: Caller, { agent }: Contact): StoredMessage['form'] {
    if (raw || caller.kind !== 'editor') return raw ? 'raw' : 'envelope';
    const command = slashCommandIn(text.trim());
    const isOwn = command && agent && commandsOf(this.backends.of(agent), agent.cwd).includes(command);
    return isOwn ? 'raw' : 'plain';
  }

  // The original rz has no way to send a pong but as raw text.
  private unwrapped(request: Sending): Sending {
    const isWrapped = request.raw && request.text.startsWith(WIRE_PREFIX);
    const inner = isWrapped ? parseEnvelope(request.text.slice(WIRE_PREFIX.length)).envelope : undefined;
    if (!inner?.ref || !this.outcomes.isAwaitingReply(inner.ref)) return request;
    return {
      ...request,
      raw: false,
      ref: inner.ref,
      text: textOf(inner.kind),
      kind: inner.kind.kind === 'pong' ? 'pong' : 'chat',
    };
  }

  private checkAnswerable(ref: string | undefined, from: Contact): void {
    const original = this.store.messages.get(ref);
    if (original?.recipient !== from.party || !isPending(original) || !['waiting', 'paused'].includes(original.step))
      return;
    throw new RzError('refused', `Message ${original.id} has not been delivered to you yet: answer it when it comes.`);
  }

  /** The person has seen it, and wants another try. */
  private liftProblem(agent: Agent | undefined): void {
    if (agent?.problem) this.states.note(agent, { type: 'problem-lifted' });
  }

  private requeue({ id }: StoredMessage): void {
    if (this.find(id).step === 'waiting') this.store.messages.update(id, { state: 'queued', reason: null });
  }

  private checkRoom({ party, name }: Contact): void {
    if (this.store.messages.countPending(party) >= limits.queuedMessages) {
      throw new RzError(
        'limit',
        `${name} already has ${limits.queuedMessages} messages waiting: see why with "rz explain", or cancel some.`,
      );
    }
  }

  find(id: string): StoredMessage {
    const message = this.store.messages.get(id);
    if (message) return message;
    throw new RzError(
      'unknown-message',
      `There is no message with the id "${oneLine(id, 80)}": "rz explain AGENT" and "rz log --json" show the ids.`,
    );
  }
}
