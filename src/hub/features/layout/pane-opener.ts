import path from 'node:path';
import { RzError } from '../../../protocol/errors';
import { paneName } from '../../../protocol/names';
import type { Caller, Output, Request } from '../../../protocol/operations';
import { folderFrom, layoutFrom, requireProgram } from '../../base/must-exist';
import type { ZellijAccess } from '../../base/zellij-access';
import type { LiveSession, Roster } from '../../roster/roster';
import type { TabNames } from '../tabs/tab-names';
import type { FoundTab } from './pane-finder';

type Opened = Output<'zellij.new_pane'>;
type PaneRequest = Request<'zellij.new_pane'> & Partial<Request<'zellij.run_command'> & Request<'zellij.edit_file'>>;

/** Opens tabs and panes that hold no agent. */
export class PaneOpener {
  constructor(
    private readonly zellij: ZellijAccess,
    private readonly roster: Roster,
    private readonly tabNames: TabNames,
  ) {}

  async tab(session: LiveSession, request: Request<'zellij.new_tab'>, caller: Caller): Promise<Opened> {
    const tab = {
      name: request.name,
      layout: layoutFrom(caller, request.layout),
      cwd: folderFrom(caller, request.cwd),
    };
    const pane = await this.zellij.require().layout.openTab(session.name, tab);
    if (request.name === undefined && request.layout === undefined) this.tabNames.manage(session, pane);
    return this.finish(session, pane.id, pane.tabId, request.switch_to);
  }

  async pane({ session, id: tabId }: FoundTab, request: PaneRequest, caller: Caller): Promise<Opened> {
    const { floating, direction, name, file, line_number, close_on_exit } = request;
    if (floating && direction) throw new RzError('usage', 'A floating pane has no direction: give one or the other.');
    const cwd = folderFrom(caller, request.cwd);
    const command = request.command?.map((word, index) =>
      index === 0 ? requireProgram(word, caller.env.PATH ?? '', cwd) : word,
    );
    const edit = file === undefined ? undefined : { file: path.resolve(cwd, file), line: line_number };
    const pane = { tabId, cwd, floating, direction, name, command, edit, closeOnExit: close_on_exit };
    const id = await this.zellij.require().layout.openPane(session.name, pane);
    return this.finish(session, id, tabId, request.switch_to);
  }

  private async finish(session: LiveSession, pane: number, tabId: number, switchTo: boolean): Promise<Opened> {
    const { clients } = this.zellij.require();
    if (switchTo && (await clients.people(session.name)).length > 0)
      await clients.focusPane({ session: session.name, pane });
    await this.roster.refreshPanes(session);
    return { pane_id: paneName(pane), tab_id: tabId };
  }
}
