import * as vscode from 'vscode';
import { messageOf } from '../../protocol/errors';
import { escapeMarkdown } from '../../message-log/markdown';
import type { Finding } from '../../protocol/operations/hub';
import { count } from '../../common/text';
import type { Team } from '../team';

const REPORT = vscode.Uri.from({ scheme: 'zellij-agents-doctor', path: '/Zellij Agents Set-up.md' });
const marks = { ok: '✓ OK', note: '○ Note', warning: '**▲ Warning**', error: '**✗ Error**' };

/** Shows what `rz doctor` finds, as a page. */
export class Doctor implements vscode.Disposable {
  private report = 'Run **Zellij Agents: Check Set-up (Doctor)** to see this report.';
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(REPORT.scheme, {
    onDidChange: this.changed.event,
    provideTextDocumentContent: () => this.report,
  });

  constructor(private readonly team: Team) {}

  async show(): Promise<void> {
    const { hub } = this.team;
    const findings = await vscode.window.withProgress(
      { location: vscode.ProgressLocation.Notification, title: 'Checking the set-up' },
      () =>
        hub
          .call('hub.doctor', {})
          .catch((error: unknown): Finding[] => [
            { check: 'Hub', level: 'error', text: messageOf(error), fix: `See ${hub.paths.log}.` },
          ]),
    );
    this.report = reportOn(findings);
    this.changed.fire(REPORT);
    await vscode.commands.executeCommand('markdown.showPreview', REPORT);
  }

  dispose(): void {
    vscode.Disposable.from(this.changed, this.provider).dispose();
  }
}

function reportOn(findings: Finding[]): string {
  const toFix = findings.filter(({ level }) => level === 'warning' || level === 'error').length;
  const rows = findings.map(({ level, check, text, fix }) => {
    const cells = [marks[level].replace(' ', '\u00a0'), ...[check, text, fix ?? ''].map(escapeMarkdown)];
    return `| ${cells.join(' | ')} |`;
  });
  const verdict = toFix === 0 ? 'Nothing needs fixing.' : `${count(toFix, 'thing')} to fix.`;
  return ['# Zellij Agents set-up', verdict, '', '| | Check | Finding | What to do |', '|-|-|-|-|', ...rows].join('\n');
}
