import { oneLine } from '../../common/text';
import type { MessageState } from '../../protocol/model';
import { HUB } from '../../protocol/names';
import type { Verdict } from '../../protocol/operations';
import { textOf } from '../../protocol/wire';
import type { Clock } from '../base/clock';
import { between, isPending, toView, type StoredMessage } from '../base/store/message-record';
import { agentIdOf, type Party } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';

export const theHub = { party: 'hub', name: HUB } as const;

const writes = ['paste', 'submit', 'resubmit'] as const;

export type Write = (typeof writes)[number];

export const writeKey = ({ id, attempt }: StoredMessage, write: Write): string => `${id}.${attempt}.${write}`;

interface Listener {
  message: StoredMessage;
  forReply: boolean;
}

/** Records how each message ends, and sees to it that its sender finds out. */
export class Outcomes {
  private readonly listeners = new Set<Listener>();

  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
  ) {}

  hold(id: string, reason: string): void {
    const message = this.store.messages.get(id);
    if (message && isPending(message) && message.reason !== reason)
      this.store.messages.update(id, { state: 'held', reason });
  }

  /** Only proof of delivery changes a message that has already ended. */
  settle(id: string, state: Exclude<MessageState, 'queued' | 'held'>, reason: string | null = null): void {
    const { store, zellij } = this;
    const message = store.messages.get(id);
    if (!message || message.state === 'delivered' || (!isPending(message) && state !== 'delivered')) return;
    store.transaction(() => {
      store.messages.update(id, { state, reason });
      if (state !== 'delivered') this.tellSender(message, state, reason);
    });
    // Not at once: a caller's own transaction may still be rolled back, and then the receipts are needed.
    setImmediate(() => {
      if (store.messages.get(id)?.state !== state) return;
      for (const write of writes) zellij.current?.route.forget(writeKey(message, write));
    });
  }

  /** A quick program may answer before Zellij has confirmed the Enter. */
  hasGoneOut(id: string): boolean {
    const message = this.store.messages.get(id);
    return message?.state === 'delivered' || message?.step === 'submitting';
  }

  isAwaitingReply(id: string): boolean {
    return [...this.listeners].some(({ message, forReply }) => forReply && message.id === id);
  }

  /** The messages of this sender whose replies a running `rz send --wait` wants. */
  awaitedBy(sender: Party): StoredMessage[] {
    return [...this.listeners]
      .filter(({ message, forReply }) => forReply && message.sender === sender)
      .map(({ message }) => message);
  }

  /** The delivered messages that this agent got in mid-turn, and whose replies are waited for. */
  awaitedHandovers(recipient: Party): StoredMessage[] {
    return [...this.listeners]
      .flatMap(({ message, forReply }) =>
        forReply && message.recipient === recipient ? (this.store.messages.get(message.id) ?? []) : [],
      )
      .filter(({ step, state }) => step === 'handover' && state === 'delivered');
  }

  /** Resolves once the message is delivered, has failed, or is known to have to wait. */
  firstVerdict(message: StoredMessage, signal?: AbortSignal): Promise<Verdict> {
    return this.listen({ message, forReply: false }, signal, () => {
      const verdict = this.verdictOn(message);
      return verdict.state !== 'queued' || verdict.reason !== undefined ? verdict : undefined;
    });
  }

  /** Resolves with the reply, or without one if the message fails or the time runs out. */
  reply(message: StoredMessage, seconds: number, signal: AbortSignal): Promise<Verdict> {
    const { messages } = this.store;
    const timeout = new AbortController();
    const cancel = this.clock.after(seconds * 1000, () => timeout.abort());
    return this.listen({ message, forReply: true }, AbortSignal.any([signal, timeout.signal]), () => {
      const verdict = this.verdictOn(message);
      if (['failed', 'cancelled', 'unconfirmed'].includes(verdict.state)) return verdict;
      // Only a message that has gone out can have a reply.
      if (!this.hasGoneOut(message.id)) return undefined;
      const reply = messages
        .repliesTo(message)
        .find(({ recipient, sender }) => recipient === message.sender && sender !== 'hub');
      if (!reply) return undefined;
      // It came while this caller was reconnecting, so it was queued to be typed.
      if (isPending(reply) && reply.step === 'waiting') this.settle(reply.id, 'delivered');
      return { id: message.id, state: 'delivered', reply: toView(reply) };
    }).finally(cancel);
  }

  verdictOn({ id }: StoredMessage): Verdict {
    const { messages } = this.store;
    const message = messages.get(id);
    if (!message) throw new Error(`Message ${id} is not in the store.`);
    const first = message.state === 'queued' ? messages.firstInQueue(message.recipient) : undefined;
    const reason = first?.state === 'held' ? `An earlier message is waiting. ${first.reason}` : message.reason;
    return { id, state: message.state, reason: reason ?? undefined };
  }

  private async listen(
    listener: Listener,
    signal: AbortSignal | undefined,
    check: () => Verdict | undefined,
  ): Promise<Verdict> {
    const { messages } = this.store;
    const { id, recipient } = listener.message;
    let wake = () => {};
    const onChange = (changed: StoredMessage) =>
      (changed.recipient === recipient || changed.id === id || changed.ref === id) && wake();
    const onAbort = () => wake();
    this.listeners.add(listener);
    messages.on('changed', onChange);
    signal?.addEventListener('abort', onAbort);
    try {
      for (;;) {
        const verdict = check() ?? (signal?.aborted ? this.verdictOn(listener.message) : undefined);
        if (verdict) return verdict;
        await new Promise<void>((resolve) => (wake = resolve));
      }
    } finally {
      this.listeners.delete(listener);
      messages.off('changed', onChange);
      signal?.removeEventListener('abort', onAbort);
    }
  }

  // The person sees the state in the chat and the log. An agent whose call has long returned must be told.
  private tellSender(message: StoredMessage, state: MessageState, reason: string | null): void {
    const { agents, messages } = this.store;
    const sender = agents.get(agentIdOf(message.sender));
    if (
      !sender ||
      message.kind.kind === 'ping' ||
      [...this.listeners].some((listener) => listener.message.id === message.id)
    )
      return;
    const notice = `Your message to ${message.recipient_name} ("${oneLine(textOf(message.kind), 60)}") is ${state}. ${reason ?? ''}`;
    messages.add({
      ...between(theHub, { party: message.sender, name: sender.name }),
      session_id: sender.session_id,
      ref: message.id,
      kind: { kind: 'error', body: { message: notice.replace('is failed', 'failed').trim() } },
      state: 'queued',
    });
  }
}
