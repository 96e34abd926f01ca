import { EventEmitter } from 'node:events';
import { rmSync, watch, type FSWatcher } from 'node:fs';
import type { Paths } from '../../common/paths';
import { RzError } from '../../protocol/errors';
import type { Cancel, Clock } from '../base/clock';
import type { Log } from '../base/log';
import type { Agent } from '../base/store/agents';
import type { Store } from '../base/store/store';
import type { Backends } from '../drivers/registry';
import type { AgentEvent } from '../drivers/shared/events';
import type { AgentStates } from './agent-states';
import type { Links } from './links';
import type { Look } from './look';
import { eventsOfLook } from './look-events';
import { readSpooled, spooledEvents, type SpooledEvent } from './spool';
import type { StateEvent } from './state-event';

const POLL_MS = 250;
// An agent at rest is read less often: whatever wakes it, or is to be typed into it, brings a look.
const POLLS_AT_REST_EVERY = 4;
const LOG_EVERY_MS = 60_000;

/** Brings the events of all sources to the reducer, in the order of their times. None is lost while the store fails. */
export class Sources extends EventEmitter<{ told: [Agent] }> {
  private readonly unstored = new Map<Agent, StateEvent[]>();
  /** A link reads each hook once, also if its events cannot be stored at the first try. */
  private unstoredFile: { name: string; events: StateEvent[] } | undefined;
  private watcher: FSWatcher | undefined;
  private cancelTimer: Cancel | undefined;
  private loggedAt = -Infinity;
  private isGathering = false;

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly log: Log,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly links: Links,
    private readonly states: AgentStates,
  ) {
    super();
  }

  start(): void {
    this.links.on('events', (agent, events) => {
      this.keep(agent, events);
      queueMicrotask(() => this.gather([agent]));
    });
    this.gather(this.store.agents.all());
    let polls = 0;
    this.cancelTimer = this.clock.every(POLL_MS, () => {
      const all = this.store.agents.all();
      this.gather(++polls % POLLS_AT_REST_EVERY === 0 ? all : all.filter((agent) => !isAtRest(agent)));
    });
    // The timer reads the folder too, so without a watcher events only come later.
    const onError = (error: unknown) => this.log.error('watch for hook events', error);
    try {
      this.watcher = watch(this.paths.hookSpool, () => this.gather([])).on('error', onError);
    } catch (error) {
      onError(error);
    }
  }

  stop(): void {
    this.watcher?.close();
    this.cancelTimer?.();
    this.links.removeAllListeners('events');
  }

  /** Takes what waits in the spool, and what the links of these agents have read. */
  gather(agents: Agent[]): void {
    if (this.isGathering) return;
    this.isGathering = true;
    this.guarded(() => {
      // Files first, then the spool: a hook that fired before a record was written is then never missed.
      for (const agent of agents) this.poll(agent);
      for (const event of spooledEvents(this.paths.hookSpool)) this.takeSpooled(event);
      for (const agent of [...this.unstored.keys()]) this.commit(agent, [], Infinity);
    });
    this.isGathering = false;
  }

  takeLook(agent: Agent, look: Look): void {
    // A conclusion from the screen must not overtake what the CLI has told.
    if (this.unstored.has(agent)) return;
    this.guarded(() => {
      const told = look.occupant.holds === 'cli' ? this.links.of(agent)?.readScreen?.(look.lines) : undefined;
      this.states.apply(
        agent,
        (told ?? []).map((event) => ({ ...event, source: 'hub' })),
      );
      this.states.note(agent, ...eventsOfLook(agent, look, this.links.of(agent)?.isLoading?.()));
    });
  }

  private poll(agent: Agent): void {
    this.guarded(() => this.keep(agent, this.links.of(agent)?.poll?.() ?? []));
  }

  private keep(agent: Agent, events: AgentEvent[]): void {
    if (events.length === 0) return;
    this.unstored.set(
      agent,
      [...(this.unstored.get(agent) ?? []), ...events].sort((a, b) => a.at - b.at),
    );
  }

  private takeSpooled(spooled: SpooledEvent): void {
    const { agents } = this.store;
    const agent = agents.get(spooled.agentId);
    try {
      // The name is stored with the event's effects, so a crash before the file is removed does not repeat them.
      if (agent && agent.last_hook_file !== spooled.name) {
        const link = this.links.of(agent);
        const events =
          this.unstoredFile?.name === spooled.name
            ? this.unstoredFile.events
            : readSpooled(spooled, link?.readHook ? link : this.backends.of(agent).driver);
        this.unstoredFile = { name: spooled.name, events };
        this.commit(agent, events, events[0]?.at ?? spooled.at, spooled.name);
      }
    } catch (error) {
      if (isStoreFailure(error)) throw error;
      this.log.error(`use the hook event ${spooled.name}`, error);
    }
    rmSync(spooled.file, { force: true });
  }

  /** Stores these events, after the kept ones that happened before them. */
  private commit(agent: Agent, events: StateEvent[], before: number, last_hook_file?: string): void {
    const kept = this.unstored.get(agent) ?? [];
    const earlier = kept.filter(({ at }) => at < before);
    const forgetEarlier = () =>
      earlier.length < kept.length ? this.unstored.set(agent, kept.slice(earlier.length)) : this.unstored.delete(agent);
    try {
      this.store.transaction(() => {
        if (agent.life !== 'closed') this.states.apply(agent, [...earlier, ...events]);
        if (last_hook_file !== undefined) this.store.agents.update(agent, { last_hook_file });
      });
    } catch (error) {
      if (!isStoreFailure(error)) forgetEarlier();
      throw error;
    }
    forgetEarlier();
    this.emit('told', agent);
  }

  private guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (this.clock.now() - this.loggedAt < LOG_EVERY_MS) return;
      this.loggedAt = this.clock.now();
      this.log.error("record an agent's events", error);
    }
  }
}

const isAtRest = ({ ready, turn, reported }: Agent): boolean =>
  ready && turn.phase === 'idle' && (reported?.status ?? 'idle') === 'idle';

const isStoreFailure = (error: unknown): boolean => error instanceof RzError && error.code === 'store-failed';
