import { setTimeout as sleep } from 'node:timers/promises';
import type { PaneInput, WriteOutcome } from '../../zellij/route';
import { replaceFile } from '../base/agent-files';
import type { Core } from '../base/core';
import type { Roster } from '../roster/roster';
import type { Observation, Observer } from '../state/observer';
import type { Occupant } from '../state/occupant';
import type { Agent } from '../base/store/agents';
import { isPending, type StoredMessage } from '../base/store/message-record';
import { agentIdOf } from '../base/store/party';
import type { Keystrokes } from './keystrokes';
import { writeKey, type Outcomes, type Write } from './outcomes';

export interface DeliveryParts {
  core: Core;
  roster: Roster;
  observer: Observer;
  outcomes: Outcomes;
}

const LOOK_AGAIN_MS = 15;
const CLEAR_LINE = '\x15';

/** One try at typing one message. Each step is stored before it is taken, and each write happens at most once. */
export class Attempt {
  readonly agent: Agent | undefined;

  constructor(
    private readonly parts: DeliveryParts,
    readonly message: StoredMessage,
  ) {
    this.agent = parts.core.store.agents.get(agentIdOf(message.recipient));
  }

  get core(): Core {
    return this.parts.core;
  }

  /** False once it is cancelled, retried, or confirmed by a hook. */
  get isCurrent(): boolean {
    const stored = this.core.store.messages.get(this.message.id);
    return stored !== undefined && isPending(stored) && stored.attempt === this.message.attempt;
  }

  /** Changes whenever the program that would get the text is started again, or gives way to another kind. */
  destination(occupant: Occupant): string {
    return `${this.agent?.pane?.instance ?? this.message.recipient}/${this.agent?.launched_at ?? 0}/${occupant.holds}`;
  }

  /** The first collapsed paste seen after ours is ours. Any other is the person's, however alike it looks. */
  claimCollapsedPaste(shown: string): boolean {
    if (this.agent && this.agent.typed_shown_as === undefined)
      this.core.store.agents.update(this.agent, { typed_shown_as: shown });
    return (this.agent?.typed_shown_as ?? shown) === shown;
  }

  hasBegun(write: Write): boolean {
    return this.core.zellij.require().route.hasBegun(writeKey(this.message, write));
  }

  get lastScreen(): string {
    return this.parts.observer.last(this.message.recipient)?.screen ?? '';
  }

  look(): Promise<Observation> {
    return this.parts.observer.look(this.message.recipient);
  }

  /** Looks until `isEnough`, or for `ms`. Undefined if the attempt is overtaken meanwhile. */
  async lookUntil(ms: number, isEnough: (seen: Observation) => boolean): Promise<Observation | undefined> {
    for (
      const startedAt = Date.now();
      this.isCurrent;
      await sleep(Math.max(LOOK_AGAIN_MS, (Date.now() - startedAt) / 10))
    ) {
      const seen = await this.look();
      if (this.isCurrent && (isEnough(seen) || seen.at - startedAt >= ms)) return seen;
    }
    return undefined;
  }

  beginPasting({ file }: Keystrokes, into: Occupant): void {
    if (file) replaceFile(file.path, file.text);
    const { store } = this.core;
    store.transaction(() => {
      store.messages.update(this.message.id, {
        state: 'queued',
        reason: null,
        step: 'pasting',
        typed_into: this.destination(into),
      });
      if (this.agent) store.agents.update(this.agent, { typed_message_id: this.message.id, typed_shown_as: undefined });
    });
  }

  /** After a crash this only waits to hear how the first write went. */
  paste(text: string): Promise<WriteOutcome> {
    return this.write('paste', { paste: text });
  }

  submit(keys: string, alongside?: () => void, write: Exclude<Write, 'paste'> = 'submit'): Promise<WriteOutcome> {
    const { store } = this.core;
    if (!this.hasBegun(write)) {
      store.transaction(() => {
        store.messages.update(this.message.id, { state: 'queued', reason: null, step: 'submitting' });
        alongside?.();
      });
    }
    return this.write(write, { keys });
  }

  async clearLine(): Promise<void> {
    const address = this.parts.roster.paneAddressOf(this.message.recipient);
    if (address) await this.core.zellij.require().type(address, CLEAR_LINE);
  }

  /** For text that is known not to have been submitted. */
  startOver(): void {
    const { message, core } = this;
    core.store.messages.update(message.id, { step: 'waiting', attempt: message.attempt + 1, typed_into: null });
    core.zellij.require().route.forget(writeKey(message, 'paste'));
  }

  hold(reason: string): void {
    this.parts.outcomes.hold(this.message.id, reason);
  }

  settle(...outcome: [state: 'delivered', reason?: string] | [state: 'failed' | 'unconfirmed', reason: string]): void {
    this.parts.outcomes.settle(this.message.id, outcome[0], outcome[1]);
  }

  private async write(write: Write, input: PaneInput): Promise<WriteOutcome> {
    const address = this.parts.roster.paneAddressOf(this.message.recipient);
    if (!address) return this.hasBegun(write) ? 'unsure' : 'not-written';
    return this.core.zellij.require().route.write(writeKey(this.message, write), address, input);
  }
}
