import { EventEmitter } from 'node:events';
import { RzError } from '../../protocol/errors';
import { paneName } from '../../protocol/names';
import type { Request } from '../../protocol/operations';
import type { Log } from '../base/log';
import type { PaneReport } from '../base/store/pane-reports';
import { agentParty } from '../base/store/party';
import type { Store } from '../base/store/store';
import type { ZellijAccess } from '../base/zellij-access';
import type { Target } from '../roster/directory';
import type { LiveSession, Roster } from '../roster/roster';
import type { Observer } from './observer';

/** Takes what programs say of their own status. */
export class Reports extends EventEmitter<{ changed: [sessionId: string] }> {
  constructor(
    private readonly log: Log,
    private readonly store: Store,
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly observer: Observer,
  ) {
    super();
  }

  async take({ party, name }: Target, { status, on_focus }: Request<'pane.report'>): Promise<void> {
    const address = this.roster.addressOf(party);
    if (!address) throw new RzError('refused', `${name} has no pane.`);
    const { session, pane } = address;
    await this.record(session, { instance: session.instance, pane, status, on_focus: on_focus ?? null });
  }

  checkFocus(sessionId: string): void {
    const session = this.roster.live(sessionId);
    if (!session || this.store.paneReports.awaitingFocus(session.instance).length === 0) return;
    this.replaceFocused(session).catch((error: unknown) => this.log.error('see which pane has focus', error));
  }

  private async replaceFocused(session: LiveSession): Promise<void> {
    const clients = await this.zellij.require().clients.people(session.name);
    for (const report of this.store.paneReports.awaitingFocus(session.instance)) {
      if (clients.some(({ focus }) => focus === paneName(report.pane)))
        await this.record(session, { ...report, status: report.on_focus ?? report.status, on_focus: null });
    }
  }

  private async record(session: LiveSession, report: PaneReport): Promise<void> {
    this.store.paneReports.set(report);
    this.emit('changed', session.id);
    const agent = this.roster.agentIn(session, report.pane);
    if (agent) await this.observer.look(agentParty(agent.id));
  }
}
