import type { Paths } from '../../common/paths';
import type { PaneInput, WriteOutcome } from '../../zellij/route';
import { replaceFile } from '../base/agent-files';
import type { Clock } from '../base/clock';
import type { Agent } from '../base/store/agents';
import { isPending, type StoredMessage } from '../base/store/message-record';
import { agentIdOf } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Link } from '../drivers/shared/link';
import type { Roster } from '../roster/roster';
import type { AgentStates } from '../state/agent-states';
import type { Links } from '../state/links';
import type { Observation, Observer } from '../state/observer';
import type { Occupant } from '../state/occupant';
import { withTrueBox } from './box-text';
import type { Keystrokes } from './keystrokes';
import { writeKey, type Outcomes, type Write } from './outcomes';

export interface DeliveryParts {
  clock: Clock;
  paths: Paths;
  store: Store;
  zellij: ZellijAccess;
  roster: Roster;
  observer: Observer;
  links: Links;
  states: AgentStates;
  outcomes: Outcomes;
}

/** In place of a destination, for a message that went through the CLI's own prompt channel. */
const CHANNEL = 'channel';
const LOOK_AGAIN_MS = 15;

/** One try at typing one message. Each step is stored before it is taken, and each write happens at most once. */
export class Attempt {
  readonly agent: Agent | undefined;

  constructor(
    readonly parts: DeliveryParts,
    readonly message: StoredMessage,
  ) {
    this.agent = parts.store.agents.get(agentIdOf(message.recipient));
  }

  get link(): Link | undefined {
    return this.parts.links.of(this.agent);
  }

  get tookChannel(): boolean {
    return this.message.step === 'submitting' && this.message.typed_into === CHANNEL;
  }

  /** False once it is cancelled, retried, or confirmed by a hook. */
  get isCurrent(): boolean {
    const stored = this.parts.store.messages.get(this.message.id);
    return stored !== undefined && isPending(stored) && stored.attempt === this.message.attempt;
  }

  /** Changes whenever the program that would get the text is started again, or gives way to another kind. */
  destination(occupant: Occupant): string {
    return `${this.agent?.pane?.instance ?? this.message.recipient}/${this.agent?.launched_at ?? 0}/${occupant.holds}`;
  }

  /** The first collapsed paste seen after ours is ours. Any other is the person's, however alike it looks. */
  claimCollapsedPaste(shown: string): boolean {
    if (this.agent && this.agent.typed_shown_as === undefined)
      this.parts.store.agents.update(this.agent, { typed_shown_as: shown });
    return (this.agent?.typed_shown_as ?? shown) === shown;
  }

  hasBegun(write: Write): boolean {
    return this.parts.zellij.require().route.hasBegun(writeKey(this.message, write));
  }

  get lastScreen(): string {
    return this.parts.observer.last(this.message.recipient)?.screen ?? '';
  }

  async look(): Promise<Observation> {
    return withTrueBox(await this.parts.observer.look(this.message.recipient), this.link);
  }

  /** Looks until `isEnough`, or for `ms`. Undefined if the attempt is overtaken meanwhile. */
  async lookUntil(ms: number, isEnough: (seen: Observation) => boolean): Promise<Observation | undefined> {
    const { clock } = this.parts;
    const startedAt = clock.now();
    while (this.isCurrent) {
      const seen = await this.look();
      if (this.isCurrent && (isEnough(seen) || seen.at - startedAt >= ms)) return seen;
      await clock.sleep(Math.max(LOOK_AGAIN_MS, (clock.now() - startedAt) / 10));
    }
    return undefined;
  }

  beginChannel(keystrokes: Keystrokes): void {
    this.parts.store.transaction(() => {
      this.begin(keystrokes, 'submitting', CHANNEL);
      this.noteSubmitted(keystrokes);
    });
  }

  noteSubmitted({ isCommand }: Keystrokes): void {
    if (this.agent)
      this.parts.states.note(this.agent, { type: 'submitted', message_id: isCommand ? undefined : this.message.id });
  }

  noteNotTaken(): void {
    if (this.agent) this.parts.states.note(this.agent, { type: 'submit-failed' });
  }

  beginPasting(keystrokes: Keystrokes, into: Occupant): void {
    this.begin(keystrokes, 'pasting', this.destination(into));
  }

  private begin({ file }: Keystrokes, step: StoredMessage['step'], typed_into: string): void {
    if (file) replaceFile(file.path, file.text);
    const { store } = this.parts;
    store.transaction(() => {
      store.messages.update(this.message.id, {
        state: 'queued',
        reason: null,
        step,
        typed_into,
      });
      if (this.agent) store.agents.update(this.agent, { typed_message_id: this.message.id, typed_shown_as: undefined });
    });
  }

  /** After a crash this only waits to hear how the first write went. */
  paste(text: string): Promise<WriteOutcome> {
    return this.write('paste', { paste: text });
  }

  submit(keys: string, alongside?: () => void, write: Exclude<Write, 'paste'> = 'submit'): Promise<WriteOutcome> {
    const { store } = this.parts;
    if (!this.hasBegun(write)) {
      store.transaction(() => {
        store.messages.update(this.message.id, { state: 'queued', reason: null, step: 'submitting' });
        alongside?.();
      });
    }
    return this.write(write, { keys });
  }

  async press(keys: string): Promise<void> {
    const address = this.parts.roster.paneAddressOf(this.message.recipient);
    if (address) await this.parts.zellij.require().type(address, keys);
  }

  /** For text that is known not to have been submitted. */
  startOver(): void {
    const { message, parts } = this;
    parts.store.messages.update(message.id, { step: 'waiting', attempt: message.attempt + 1, typed_into: null });
    parts.zellij.require().route.forget(writeKey(message, 'paste'));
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
    return this.parts.zellij.require().route.write(writeKey(this.message, write), address, input);
  }
}
