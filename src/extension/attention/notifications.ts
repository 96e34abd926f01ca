import * as vscode from 'vscode';
import type { Notice } from '../../protocol/events';
import type { Chats } from '../chat/chats';
import { execute, withoutLinks, type Report } from '../commands/register';
import type { Team } from '../team';
import { sessionOfTerminal, type Terminals } from '../terminal/terminals';
import { mergeNotices } from './merge';

const SETTINGS = 'zellijAgents.notifications';

/** Tells the hub what this window shows. The hub picks one window for each notice, and this one shows those that it gets. */
export function registerNotifications(
  team: Team,
  chats: Chats,
  terminals: Terminals,
  report: Report,
): vscode.Disposable {
  // No API says whether a terminal is in view. It counts from when it is opened or picked, until the person works elsewhere.
  let terminal: vscode.Terminal | undefined;
  let reported: string | undefined;
  const reportPresence = () => {
    const presence = {
      focused: vscode.window.state.focused,
      chats: chats.onShow,
      terminal: sessionOfTerminal(team, terminal)?.id,
    };
    if (!team.zellij || JSON.stringify(presence) === reported) return;
    reported = JSON.stringify(presence);
    // After a failure the hub has gone, and connecting again reports again.
    team.hub.call('window.report', presence).catch(() => undefined);
  };
  const setTerminal = (now: vscode.Terminal | undefined) => {
    terminal = now;
    reportPresence();
  };

  const show = async (all: Notice[]) => {
    const notices = all.filter(({ kind }) => vscode.workspace.getConfiguration(SETTINGS).get(kind));
    const merged = mergeNotices(notices);
    if (!merged) return;
    const { text, first } = merged;
    const tell = first.kind === 'replies' ? vscode.window.showInformationMessage : vscode.window.showWarningMessage;
    const choice = await tell(withoutLinks(text), 'Show', 'Configure');
    const subject = team.find({ session: first.session_id, agent: first.agent ?? undefined });
    const [run, job] = [team.runs.find(({ id }) => id === first.run), team.jobs.find(({ id }) => id === first.job)];
    if (choice === 'Configure') await vscode.commands.executeCommand('workbench.action.openSettings', SETTINGS);
    // Enabling asks first only while the job is a proposal, and the notification may have outlasted that.
    else if (choice && job) await execute(job.proposed_by === null ? 'editJob' : 'enableJob', { job });
    else if (choice && run && !subject?.row) await execute('showRun', { run });
    else if (choice && subject) await chats.open(subject);
  };

  return vscode.Disposable.from(
    team.onNotices((notices) => void show(notices).catch(report)),
    team.onDidConnect(() => {
      reported = undefined;
      reportPresence();
    }),
    chats.onDidChange(({ hasFocus }) => setTerminal(hasFocus ? undefined : terminal)),
    vscode.window.onDidChangeWindowState(reportPresence),
    vscode.window.onDidChangeActiveTerminal(setTerminal),
    terminals.onDidShow(setTerminal),
    vscode.window.onDidChangeTextEditorSelection(({ kind }) => kind !== undefined && setTerminal(undefined)),
  );
}
