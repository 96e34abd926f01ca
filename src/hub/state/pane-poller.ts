import type { Paths } from '../../common/paths';
import { RzError } from '../../protocol/errors';
import type { Pane } from '../../zellij/panes';
import type { Cancel, Clock } from '../base/clock';
import type { Log } from '../base/log';
import type { Settings } from '../base/settings';
import type { Agent } from '../base/store/agents';
import { agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { LiveSession, Roster } from '../roster/roster';
import type { Observation, Observer } from './observer';
import { OutputSensor } from './output';

const TICK_MS = 250;
// The longer a session's panes have stayed the same, the less often they are listed.
const LIST_EVERY_MS = { watched: 1000, unwatched: 3000, atRest: 8000 };
const LOOK_EVERY_MS = { starting: 250, active: 700, withoutSignals: 3000, withSignals: 15_000 };

/** Decides when to look. Hooks and titles tell of most changes, and a silent agent's screen is not read. */
export class PanePoller {
  private cancelTimer: Cancel | undefined;
  private readonly busy = new Set<string>();
  private readonly failedAt = new Map<string, number>();
  private readonly listings = new WeakMap<LiveSession, { panes: Pane[]; text: string; since: number }>();
  private readonly output: OutputSensor;

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly log: Log,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly roster: Roster,
    private readonly observer: Observer,
    /** While a window is open, even sessions with no agent are followed. */
    private readonly isWatched: () => boolean,
  ) {
    this.output = new OutputSensor(paths);
  }

  start(): void {
    this.cancelTimer = this.clock.every(
      TICK_MS,
      () => void this.attempt('follow the sessions', () => Promise.resolve(this.tick())),
    );
  }

  stop(): void {
    this.cancelTimer?.();
  }

  /** Brings a session's panes and statuses up to date, for a caller who is about to read them. */
  async catchUp(session: LiveSession): Promise<void> {
    await this.roster.refreshPanes(session);
    const due = this.runningIn(session).filter((agent) => this.isDue(agent, 0.3));
    await Promise.allSettled(due.map((agent) => this.observer.look(agentParty(agent.id))));
  }

  lookSoon(agent: Agent): void {
    void this.attempt(`look at agent ${agent.id}`, () => this.observer.look(agentParty(agent.id)));
  }

  private tick(): void {
    for (const session of this.roster.refreshSessions()) {
      const agents = this.runningIn(session);
      if (!this.isWatched() && agents.length === 0 && this.settings.for(undefined).tab_names.tabs !== 'all') continue;
      // Zellij 0.44 starts ps for every pane that it lists, and opens no pane meanwhile.
      if (this.clock.now() - session.listedAt < Math.min(session.listingMs * 3, LIST_EVERY_MS.atRest)) continue;
      if (this.clock.now() - session.listedAt >= this.listingInterval(session)) {
        void this.attempt(`list session ${session.id}`, () => this.roster.refreshPanes(session));
      }
      for (const agent of agents) if (this.isDue(agent, 1)) this.lookSoon(agent);
    }
  }

  private listingInterval(session: LiveSession): number {
    const { panes } = session;
    const before = this.listings.get(session);
    const text = before?.panes === panes ? before.text : JSON.stringify(panes);
    const since = text === before?.text ? before.since : this.clock.now();
    this.listings.set(session, { panes, text, since });
    const soonest = LIST_EVERY_MS[this.isWatched() ? 'watched' : 'unwatched'];
    return Math.min(Math.max((this.clock.now() - since) / 5, soonest), LIST_EVERY_MS.atRest);
  }

  private runningIn(session: LiveSession): Agent[] {
    return this.store.agents.inSession(session.id).filter((agent) => agent.life === 'running' && agent.pane);
  }

  private isDue(agent: Agent, patience: number): boolean {
    const party = agentParty(agent.id);
    const [last, pane] = [this.observer.last(party), this.roster.placeOf(party)?.pane];
    if (!last || last.at <= agent.turn.at || last.pane?.state !== pane?.state) return true;
    // A spinner in the title changes all the time, but a working agent is watched closely anyway.
    const hasChanged =
      last.pane?.title !== pane?.title || (pane?.foreground && last.pane?.foreground !== pane.foreground);
    if (hasChanged && last.status !== 'working') return true;
    if (this.clock.now() - last.at < intervalFor(agent, last) * patience) return false;
    const isAtRest = last.occupant.holds === 'cli' ? last.status === 'idle' : last.occupant.holds === 'program';
    return !isAtRest || !agent.ready || this.output.takeNews(agent);
  }

  // A session that has frozen or ended is tried again soon, but logged once a minute at most.
  private async attempt(what: string, work: () => Promise<unknown>): Promise<void> {
    if (this.busy.has(what)) return;
    this.busy.add(what);
    try {
      await work();
    } catch (error) {
      const hasEnded = error instanceof RzError && error.code === 'unknown-session';
      if (!hasEnded && this.clock.now() - (this.failedAt.get(what) ?? 0) > 60_000) {
        this.failedAt.set(what, this.clock.now());
        this.log.error(what, error);
      }
    } finally {
      this.busy.delete(what);
    }
  }
}

function intervalFor(agent: Agent, { status, occupant, title }: Observation): number {
  if (status === 'starting') return LOOK_EVERY_MS.starting;
  if (occupant.holds === 'nothing') return LOOK_EVERY_MS.withSignals;
  if (occupant.holds === 'cli' && status !== 'idle') return LOOK_EVERY_MS.active;
  return agent.hooked || title ? LOOK_EVERY_MS.withSignals : LOOK_EVERY_MS.withoutSignals;
}
