import { RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import { HUB } from '../../../protocol/names';
import type { Output } from '../../../protocol/operations';
import { Alarm } from '../../base/alarm';
import type { Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { StoredTimer } from '../../base/store/coordination';
import { between } from '../../base/store/message-record';
import { agentIdOf } from '../../base/store/party';
import type { Store } from '../../base/store/store';
import type { Outbox } from '../../delivery/outbox';
import { theHub } from '../../delivery/outcomes';
import { contactOf, person, type Contact } from '../../roster/directory';
import type { Roster } from '../../roster/roster';
import { takesNoMessages } from '../../roster/shells-and-editors';

const LABEL_BYTES = 4000;

/** Sends each timer's message once, also if it fell due while no hub ran. */
export class Timers {
  private readonly alarm: Alarm;
  private readonly sending = new Set<number>();

  constructor(
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly store: Store,
    private readonly roster: Roster,
    private readonly outbox: Outbox,
  ) {
    this.alarm = new Alarm(clock, (now) => this.review(now));
  }

  get isSet(): boolean {
    return this.store.timers.all().length > 0;
  }

  set(sessionId: string, owner: Contact, seconds: number, label: string): Output<'timer.set'> {
    const { timers } = this.store;
    if (Buffer.byteLength(label) > LABEL_BYTES)
      throw new RzError('limit', `A timer's label can have ${LABEL_BYTES} bytes: put the rest in a file.`);
    if (timers.all().length >= limits.timers)
      throw new RzError('limit', `${limits.timers} timers are set already: see "rz timer --list", and cancel some.`);
    const timer = timers.add({
      session_id: owner.agent?.session_id ?? sessionId,
      owner: owner.party,
      owner_name: owner.name,
      program: owner.agent ? null : (this.roster.placeOf(owner.party)?.pane.foreground ?? null),
      label,
      due_at: Math.ceil(this.clock.now() + seconds * 1000),
    });
    this.alarm.ring();
    const warning = 'This is not an agent, so unless a script here is still running then, the timer shows in "rz log".';
    return { ...this.view(timer), warning: owner.agent ? undefined : warning };
  }

  list(sessionId: string): Output<'timer.list'> {
    const timers = this.store.timers.all();
    return timers.filter(({ session_id }) => session_id === sessionId).map((timer) => this.view(timer));
  }

  cancel(id: number, asker: Contact): Output<'timer.cancel'> {
    const timer = this.store.timers.all().find((other) => other.id === id);
    if (!timer) throw new RzError('unknown-timer', `There is no timer ${id}: it has gone off, or was cancelled.`);
    const view = this.view(timer);
    if (asker.agent && asker.party !== timer.owner)
      throw new RzError('refused', `Timer ${id} was set by ${view.owner}, and an agent can cancel only its own.`);
    this.store.timers.remove(id);
    return view;
  }

  start(): void {
    this.alarm.start();
  }

  stop(): void {
    this.alarm.stop();
  }

  private review(now: number): number[] {
    const timers = this.store.timers.all();
    for (const timer of timers) if (timer.due_at <= now && !this.sending.has(timer.id)) void this.send(timer);
    return timers.map(({ due_at }) => due_at);
  }

  private async send(timer: StoredTimer): Promise<void> {
    const { store, log } = this;
    this.sending.add(timer.id);
    try {
      const addressed = await this.addressed(timer);
      store.transaction(() => {
        if (!store.timers.remove(timer.id)) return;
        const kind = { kind: 'timer', body: { label: timer.label } } as const;
        this.outbox.post({ ...addressed, session_id: timer.session_id, kind });
      });
    } catch (error) {
      log.error(`send timer ${timer.id}`, error);
    } finally {
      this.sending.delete(timer.id);
    }
  }

  private async addressed({ owner, owner_name, program }: StoredTimer) {
    const agent = this.store.agents.get(agentIdOf(owner));
    if (agent) return between(theHub, contactOf(agent));
    const address = this.roster.addressOf(owner);
    const pane = address && (await this.roster.refreshPane(address.session, address.pane).catch(() => undefined));
    // A script that set a timer asked to be written to, so the message goes with its own rights.
    const isStillThere = pane?.foreground === program && !takesNoMessages(program?.split(' ') ?? []);
    return isStillThere
      ? between({ party: owner, name: HUB }, { party: owner, name: owner_name })
      : between(theHub, person);
  }

  private view({ id, owner, owner_name, label, due_at }: StoredTimer) {
    return { id, owner: this.store.agents.get(agentIdOf(owner))?.name ?? owner_name, label, due_at };
  }
}
