import { EventEmitter } from 'node:events';
import type { Paths } from '../../common/paths';
import { newId } from '../../protocol/names';
import { cursorLineIn, type Pane } from '../../zellij/panes';
import { agentIdInCommand } from '../base/agent-files';
import type { Clock } from '../base/clock';
import { sharedFreshRead } from '../base/shared-read';
import { stateAtLaunch } from '../base/store/agent-state';
import type { Agent } from '../base/store/agents';
import { agentIdOf, agentParty, type Party } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Backends } from '../drivers/registry';
import { toLines, type Line } from '../drivers/screen/lines';
import { readScreen } from '../drivers/screen/read-screen';
import type { LiveSession, Roster } from '../roster/roster';
import { judge, type Judgement } from './judge';
import { lookAfter, type Glimpse, type Look } from './look';
import { hiddenCliOf } from './look-events';
import { occupantOf, type Occupant } from './occupant';
import type { Sources } from './sources';

/** One look at a pane, and what was concluded. */
export type Observation = Look & Judgement;

interface Watch {
  look: () => Promise<Observation>;
  last?: Observation;
}

const REDRAW_MS = 200;
const STALE_MS = 300;
const MAX_ROUNDS = 4;

/** Looks at panes, and remembers the last look at each. The screen is one source of events among the others. */
export class Observer extends EventEmitter<{ observed: [Party, Observation, before: Observation | undefined] }> {
  private readonly watches = new Map<Party, Watch>();

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly store: Store,
    private readonly backends: Backends,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly sources: Sources,
  ) {
    super();
  }

  /** Reads the pane's state and its screen, both after this call. */
  look(party: Party): Promise<Observation> {
    const watch: Watch = this.watches.get(party) ?? { look: sharedFreshRead(() => this.observe(party, watch)) };
    this.watches.set(party, watch);
    return watch.look();
  }

  /** Looks until `isEnough`, or for `ms`, and gives the last look. */
  async lookUntil(party: Party, ms: number, isEnough: (seen: Observation) => boolean): Promise<Observation> {
    for (const giveUpAt = this.clock.now() + ms; ; await this.clock.sleep(50)) {
      const seen = await this.look(party);
      if (isEnough(seen) || this.clock.now() > giveUpAt) return seen;
    }
  }

  last(party: Party): Observation | undefined {
    return this.watches.get(party)?.last;
  }

  /** By all that is known now, which may be newer than the last look. */
  judge(agent: Agent): Judgement {
    const party = agentParty(agent.id);
    const state = agent.life === 'running' ? this.roster.placeOf(party)?.pane.state : 'suspended';
    if (state === 'suspended') return { status: 'stopped', because: 'it has no running pane' };
    if (state === 'exited') return { status: 'exited', because: 'its program has ended' };
    const last = this.last(party);
    return this.judgeLook(agent, last?.pane && last.at >= agent.launched_at ? last : undefined);
  }

  forget(party: Party): void {
    this.watches.delete(party);
  }

  /** Gives the dialog on the screen a new id, since the next one may say just the same. */
  forgetDialog(party: Party): void {
    const last = this.last(party);
    if (last?.screenDialog) last.screenDialog = { ...last.screenDialog, id: newId() };
  }

  private async observe(party: Party, watch: Watch): Promise<Observation> {
    let glimpse = await this.glimpse(party);
    // A screen that is caught half drawn does not end a dialog.
    const isUnclear = glimpse.reading?.shows === 'unknown' || glimpse.reading?.shows === 'scrollback';
    if (isUnclear && watch.last?.reading?.shows === 'dialog') {
      await this.clock.sleep(REDRAW_MS);
      glimpse = await this.glimpse(party);
    }
    const before = watch.last;
    const agent = this.store.agents.get(agentIdOf(party));
    const look = lookAfter(before && before.at >= (agent?.launched_at ?? 0) ? before : undefined, glimpse);
    if (agent) this.sources.takeLook(agent, look);
    const seen = { ...look, ...this.judgeLook(agent, look) };
    watch.last = seen;
    this.emit('observed', party, seen, before);
    return seen;
  }

  private judgeLook(agent: Agent | undefined, look: Look | undefined): Judgement {
    const paneReport = agent?.pane && this.store.paneReports.get(agent.pane.instance, agent.pane.id)?.status;
    return judge({ now: this.clock.now(), state: agent ?? { ...stateAtLaunch(0), ready: true }, look, paneReport });
  }

  private async glimpse(party: Party): Promise<Glimpse> {
    const at = this.clock.now();
    const address = this.roster.addressOf(party);
    const { screen, fresh } = address ? await this.readTogether(address.session, address.pane) : { screen: '' };
    const agent = this.store.agents.get(agentIdOf(party));
    // What the CLI has told meanwhile is counted first.
    if (agent) this.sources.gather([agent]);
    const listed = this.roster.placeOf(party)?.pane;
    if (listed && listed.id !== address?.pane) return this.glimpse(party);
    const pane = listed && (fresh ?? listed);
    const lines = toLines(screen);
    const occupant: Occupant = pane ? this.occupant(pane, lines, agent) : { holds: 'nothing', why: 'stopped' };
    const reading =
      occupant.holds === 'cli' ? readScreen(lines, occupant.rules, pane && cursorLineIn(screen, pane)) : undefined;
    return { at, pane, occupant, screen, lines, reading };
  }

  /** Reads the pane's state and its screen. If one answer has gone stale waiting for the other, it is asked for again. */
  private async readTogether(session: LiveSession, pane: number): Promise<{ screen: string; fresh?: Pane }> {
    const answeredAt = { panes: 0, screen: 0 };
    let screen = '';
    let fresh: Pane | undefined;
    const read = {
      panes: async () => (fresh = await this.roster.refreshPane(session, pane)),
      screen: async () => (screen = await this.zellij.require().route.readScreen({ session: session.name, pane })),
    };
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const stale = (['panes', 'screen'] as const).filter((part) => this.clock.now() - answeredAt[part] > STALE_MS);
      if (stale.length === 0) break;
      await Promise.all(stale.map((part) => read[part]().then(() => (answeredAt[part] = this.clock.now()))));
    }
    return { screen, fresh };
  }

  private occupant(pane: Pane, lines: Line[], agent: Agent | undefined): Occupant {
    if (agent?.has_exited && agent.wrapper_backend !== undefined) return { holds: 'nothing', why: 'exited' };
    return occupantOf({
      pane,
      lines,
      agent: agent && { ...agent, backend: this.backends.of(agent) },
      runsOurScript: agentIdInCommand(this.paths, pane.foreground) !== undefined,
      backends: this.backends.in(agent?.cwd ?? pane.cwd),
      seenBefore: agent && hiddenCliOf(agent, pane),
    });
  }
}
