import { RzError } from '../../protocol/errors';
import type { Core } from '../core';
import type { LiveSession, Roster } from '../roster/roster';
import type { Agent } from '../store/agents';
import { agentParty } from '../store/party';
import type { Observation, Observer } from './observer';

const TICK_MS = 250;
const LIST_EVERY_MS = { watched: 1000, unwatched: 3000 };
const LOOK_EVERY_MS = { starting: 250, active: 700, withoutSignals: 3000, withSignals: 15_000 };

/** Decides when to look. Hooks and titles tell of most changes, so a quiet agent's screen is read rarely. */
export class Patrol {
  private timer: NodeJS.Timeout | undefined;
  private readonly busy = new Set<string>();
  private readonly failedAt = new Map<string, number>();

  constructor(
    private readonly core: Core,
    private readonly roster: Roster,
    private readonly observer: Observer,
    /** While a window is open, even sessions with no agent are followed. */
    private readonly isWatched: () => boolean,
  ) {}

  start(): void {
    this.timer = setInterval(
      () => void this.attempt('follow the sessions', () => Promise.resolve(this.tick())),
      TICK_MS,
    );
  }

  stop(): void {
    clearInterval(this.timer);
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
      if (!this.isWatched() && agents.length === 0 && this.core.settings.for(undefined).tab_names.tabs !== 'all')
        continue;
      if (Date.now() - session.listedAt >= LIST_EVERY_MS[this.isWatched() ? 'watched' : 'unwatched']) {
        void this.attempt(`list session ${session.id}`, () => this.roster.refreshPanes(session));
      }
      for (const agent of agents) if (this.isDue(agent, 1)) this.lookSoon(agent);
    }
  }

  private runningIn(session: LiveSession): Agent[] {
    return this.core.store.agents.inSession(session.id).filter((agent) => agent.life === 'running' && agent.pane);
  }

  private isDue(agent: Agent, patience: number): boolean {
    const party = agentParty(agent.id);
    const [last, pane] = [this.observer.last(party), this.roster.placeOf(party)?.pane];
    if (!last || last.at <= agent.turn.at || last.pane?.state !== pane?.state) return true;
    // A spinner in the title changes all the time, but a working agent is watched closely anyway.
    const hasChanged =
      last.pane?.title !== pane?.title || (pane?.foreground && last.pane?.foreground !== pane.foreground);
    return (
      (Boolean(hasChanged) && last.status !== 'working') || Date.now() - last.at >= intervalFor(agent, last) * patience
    );
  }

  // A session that has frozen or ended is tried again soon, but logged once a minute at most.
  private async attempt(what: string, work: () => Promise<unknown>): Promise<void> {
    if (this.busy.has(what)) return;
    this.busy.add(what);
    try {
      await work();
    } catch (error) {
      const hasEnded = error instanceof RzError && error.code === 'unknown-session';
      if (!hasEnded && Date.now() - (this.failedAt.get(what) ?? 0) > 60_000) {
        this.failedAt.set(what, Date.now());
        this.core.log.error(what, error);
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
