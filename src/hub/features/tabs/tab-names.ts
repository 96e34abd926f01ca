import type { Paths } from '../../../common/paths';
import { tabName } from '../../../config/tab-names';
import { RzError } from '../../../protocol/errors';
import type { Row } from '../../../protocol/model';
import type { Pane } from '../../../zellij/panes';
import { agentIdInCommand } from '../../base/agent-files';
import type { Cancel, Clock } from '../../base/clock';
import type { Log } from '../../base/log';
import type { Settings } from '../../base/settings';
import type { Store } from '../../base/store/store';
import type { TabRecord } from '../../base/store/tab-names';
import type { ZellijAccess } from '../../base/zellij-access';
import type { LiveSession, Roster } from '../../roster/roster';
import type { Rows } from '../../state/rows';
import { factsOf } from './pane-facts';

// A status that is over sooner is not worth a flicker in the tab bar.
const SETTLE_MS = 500;
// Zellij empties a name when the person starts to type a new one.
const BLANK_FOR_MS = 5000;

type TabOf = Pick<Pane, 'tabId' | 'tab'>;

/** Keeps the names of managed tabs up to date, and leaves alone any that the person has named. */
export class TabNames {
  private readonly reviews = new Map<string, Cancel>();
  private readonly blankSince = new Map<string, number>();
  private renaming: Promise<void> | undefined;
  private readonly reported = new Set<string>();
  /** A listing that started before this knows nothing of our last change. */
  private readonly changedAt = new WeakMap<LiveSession, number>();

  constructor(
    private readonly clock: Clock,
    private readonly paths: Paths,
    private readonly log: Log,
    private readonly store: Store,
    private readonly settings: Settings,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly rows: Rows,
  ) {}

  manage(session: LiveSession, { tabId, tab }: TabOf): void {
    this.record(session, { tab: tabId, is_manual: 0, name: tab, earlier_name: null });
    this.reviewSoon(session.id);
  }

  leave(session: LiveSession, { tabId, tab }: TabOf): void {
    this.record(session, { tab: tabId, is_manual: 1, name: tab, earlier_name: null });
  }

  /** For a name that the person gives. */
  async rename(session: LiveSession, tab: TabOf): Promise<void> {
    this.leave(session, tab);
    await this.renaming?.catch(() => undefined);
    await this.zellij.require().layout.renameTab(session.name, tab.tabId, tab.tab);
    this.remember(session, tab.tabId, tab.tab);
  }

  reviewSoon(sessionId: string): void {
    if (this.reviews.has(sessionId)) return;
    const review = () =>
      this.review(sessionId)
        .catch((error: unknown) => {
          if (!(error instanceof RzError && error.code === 'unknown-session')) this.reportOnce('name a tab', error);
        })
        .finally(() => this.reviews.delete(sessionId));
    this.reviews.set(
      sessionId,
      this.clock.after(SETTLE_MS, () => void review()),
    );
  }

  private async review(sessionId: string): Promise<void> {
    const session = this.roster.live(sessionId);
    const isCurrent = session && session.listedAt > (this.changedAt.get(session) ?? 0);
    const isOff = this.settings.for(undefined).tab_names.tabs === 'none';
    if (!session || isOff || (isCurrent && this.dueNames(session).length === 0)) return;
    // The person may have renamed it since the last listing.
    await this.roster.refreshPanes(session);
    if (session.listedAt < (this.changedAt.get(session) ?? 0)) return;
    for (const due of this.dueNames(session)) {
      const isTakenOver = this.store.tabNames
        .inSession(session)
        .some(({ tab, is_manual }) => tab === due.tab && is_manual);
      if (isTakenOver && due.earlier_name?.trim() !== '') continue;
      this.record(session, due);
      this.renaming = this.zellij.require().layout.renameTab(session.name, due.tab, due.name);
      await this.renaming;
      this.changedAt.set(session, this.clock.now());
    }
  }

  private dueNames(session: LiveSession): TabRecord[] {
    const { tabNames } = this.store;
    const records = new Map(tabNames.inSession(session).map((record) => [record.tab, record]));
    const tabs = Map.groupBy(session.panes, ({ tabId }) => tabId);
    // Zellij gives a closed tab's number to the next.
    for (const tab of records.keys()) if (!tabs.has(tab)) tabNames.remove(session, tab);
    return [...tabs].flatMap(([tab, panes]) => {
      // It would be named as a shell, and that name then taken for the person's.
      if (panes.some((pane) => this.awaitsItsAgent(session, pane))) return [];
      const current = panes[0]?.tab ?? '';
      const isManaged = this.isManaged(session, records.get(tab), panes);
      if (records.has(tab) && current.trim() !== '') this.remember(session, tab, isManaged ? undefined : current);
      const name = isManaged ? this.nameFor(session, panes) : '';
      return name === '' || name === current ? [] : [{ tab, is_manual: 0 as const, name, earlier_name: current }];
    });
  }

  private awaitsItsAgent(session: LiveSession, { id, openedWith }: Pane): boolean {
    const owner = this.store.agents.get(agentIdInCommand(this.paths, openedWith));
    return owner !== undefined && this.roster.agentIn(session, id) !== owner;
  }

  private isManaged(session: LiveSession, record: TabRecord | undefined, panes: Pane[]): boolean {
    const [{ tab, tabId } = { tab: '', tabId: 0 }] = panes;
    const { tabs } = this.settings.for(undefined).tab_names;
    const key = `${session.instance} ${tabId}`;
    if (tab.trim() === '') {
      this.blankSince.set(key, this.blankSince.get(key) ?? this.clock.now());
      return (
        (record !== undefined || tabs === 'all') && this.clock.now() - (this.blankSince.get(key) ?? 0) >= BLANK_FOR_MS
      );
    }
    this.blankSince.delete(key);
    if (!record) {
      const holdsOurs = panes.some(({ openedWith }) => agentIdInCommand(this.paths, openedWith));
      const isResurrected = holdsOurs && this.store.tabNames.gaveEarlier(session, tab);
      if (isResurrected) this.manage(session, { tab, tabId });
      return isResurrected || (tabs === 'all' && /^Tab #\d+$/.test(tab));
    }
    if (record.is_manual) return false;
    if (tab === record.name && record.earlier_name !== null)
      this.store.tabNames.set(session, { ...record, earlier_name: null });
    // So a renaming that the person cancels leaves the tab ours.
    return tab === record.name || tab === record.earlier_name;
  }

  /** Only for an agent that has the tab to itself. */
  private remember(session: LiveSession, tab: number, tab_name: string | undefined): void {
    const [pane, ...others] = session.panes.filter(({ tabId }) => tabId === tab);
    const agent = pane && others.length === 0 ? this.roster.agentIn(session, pane.id) : undefined;
    if (agent && agent.tab_name !== tab_name) this.store.agents.update(agent, { tab_name });
  }

  /** Empty if the template gives nothing, or fails. */
  private nameFor(session: LiveSession, panes: Pane[]): string {
    const ordered = panes.toSorted((a, b) => a.box.x - b.box.x || a.box.y - b.box.y);
    const rowsOf = (isHidden: boolean) =>
      ordered.filter((pane) => pane.isHidden === isHidden).map((pane) => this.rows.ofPlace({ session, pane }));
    const [shown, hidden] = [rowsOf(false), rowsOf(true)];
    const naming = this.settings.for(shown[0]?.cwd ?? undefined).tab_names;
    const facts = (rows: Row[]) => rows.map((row) => factsOf(row, naming.skip_programs));
    try {
      return tabName(naming, facts(shown), facts(hidden));
    } catch (error) {
      this.reportOnce("fill in the template of a tab's name", error);
      return '';
    }
  }

  private record(session: LiveSession, record: TabRecord): void {
    this.store.tabNames.set(session, record);
    this.changedAt.set(session, this.clock.now());
  }

  private reportOnce(attempt: string, error: unknown): void {
    if (!this.reported.has(String(error))) this.log.error(attempt, error);
    this.reported.add(String(error));
  }
}
