import * as vscode from 'vscode';
import { count } from '../../common/text';
import { standingOf } from '../../wording/presentation';
import { needyOf } from '../attention/needy';
import { commandId } from '../commands/ids';
import type { Team } from '../team';

/** One status bar item, with a badge each for work, dialogs, problems and unread replies. It is hidden while there is no agent. */
export function registerBadges(team: Team): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('zellijAgents.status', vscode.StatusBarAlignment.Left);
  item.name = 'Zellij Agents';
  item.command = commandId('goToNextAgent');

  const update = () => {
    const rows = team.agents.map(({ row }) => row);
    if (rows.length === 0) return item.hide();
    const working = rows.filter(({ status }) => status === 'working').length;
    const asking = rows.filter(({ status }) => status === 'needs-input').length;
    const problems = rows.filter((row) => standingOf(row) === 'problem').length;
    const unread = rows.reduce((total, row) => total + row.unread, 0);
    const badges = [
      { amount: working, icon: 'sync~spin', words: `${working} working` },
      { amount: asking, icon: 'bell-dot', words: `${asking} ${asking === 1 ? 'needs' : 'need'} input` },
      { amount: problems, icon: 'warning', words: count(problems, 'problem') },
      { amount: unread, icon: 'mail', words: `${unread} unread` },
    ].filter(({ amount }) => amount > 0);
    const summary = [count(rows.length, 'agent'), ...badges.map(({ words }) => words)].join(', ');
    const next = needyOf(team.agents)[0]?.row.name;

    item.text =
      badges.length > 0 ? badges.map(({ icon, words }) => `$(${icon}) ${words}`).join('  ') : `$(hubot) ${summary}`;
    item.tooltip = `Zellij Agents: ${summary}. Click to ${next ? `go to ${next}` : 'show them'}.`;
    item.accessibilityInformation = { label: `Zellij Agents: ${summary}`, role: 'button' };
    const alarm = problems > 0 ? 'error' : asking > 0 ? 'warning' : undefined;
    item.backgroundColor = alarm && new vscode.ThemeColor(`statusBarItem.${alarm}Background`);
    item.show();
  };
  return vscode.Disposable.from(item, team.onDidChange(update));
}
