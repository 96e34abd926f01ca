import * as vscode from 'vscode';
import type { FromDashboard, ToDashboard } from '../../pages/dashboard';
import { messageOf, RzError } from '../../protocol/errors';
import type { RunView } from '../../protocol/runs';
import { actOnCard } from '../agents/card-requests';
import { Dismissed, execute, type Report } from '../commands/register';
import { loadPage } from '../page';
import { addressOf, type Team } from '../team';
import { Watcher } from './watcher';

const DASHBOARD = 'zellijAgents.dashboard';

/** The editor's side of the dashboard. A window has one. Its page is thrown away when hidden, and nothing is read then. */
export class Dashboard implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** There is one while the page is loaded. */
  private watcher: Watcher | undefined;
  /** Problems that came while the page was hidden. They may hold text that was not sent. */
  private readonly missed: ToDashboard[] = [];
  private toShow: ToDashboard | undefined;
  private sentRuns: RunView[] | undefined;
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly team: Team,
    private readonly report: Report,
  ) {
    this.subscriptions = vscode.Disposable.from(
      team.onDidChange(() => this.sendSessions()),
      vscode.window.registerWebviewPanelSerializer(DASHBOARD, {
        deserializeWebviewPanel: (panel) => Promise.resolve(this.panel ? void panel.dispose() : this.adopt(panel)),
      }),
    );
  }

  open(session: string | undefined): void {
    this.reveal(session === undefined ? undefined : { type: 'show', session });
  }

  openRun({ id }: RunView): void {
    this.reveal({ type: 'show-run', run: id });
  }

  dispose(): void {
    this.stopWatching();
    this.subscriptions.dispose();
  }

  private reveal(toShow: ToDashboard | undefined): void {
    this.toShow = toShow;
    this.sendSessions();
    if (this.panel) this.panel.reveal();
    else this.adopt(vscode.window.createWebviewPanel(DASHBOARD, 'Agents Dashboard', vscode.ViewColumn.Active));
  }

  private adopt(panel: vscode.WebviewPanel): void {
    this.panel = panel;
    panel.webview.onDidReceiveMessage((raw: unknown) =>
      import('../../pages/dashboard')
        .then(({ fromDashboard }) => this.handle(fromDashboard.parse(raw)))
        .catch(this.report),
    );
    panel.onDidChangeViewState(() => panel.visible || this.stopWatching());
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.stopWatching();
    });
    loadPage(panel.webview, this.extensionUri, 'Dashboard');
  }

  private async handle(request: FromDashboard): Promise<void> {
    switch (request.type) {
      case 'ready':
        this.stopWatching();
        if (this.panel?.visible) this.watcher = new Watcher(this.team, (message) => this.post(message));
        if (this.watcher) for (const message of this.missed.splice(0)) this.post(message);
        return this.sendSessions();
      case 'watch':
        if (this.watcher) this.watcher.wanted = request;
        return;
      case 'command':
        return execute(request.command);
      case 'on-run': {
        const run = this.team.runs.find(({ id }) => id === request.run);
        const task = run?.tasks.find(({ id }) => id === request.task);
        return execute(request.command, { run, task });
      }
      default:
        return this.actOn(request).catch((error: unknown) => {
          if (error instanceof Dismissed) return;
          const unsent = request.type === 'send' ? request.text : undefined;
          this.post({ type: 'problem', agent: request.agent, problem: messageOf(error), unsent });
        });
    }
  }

  private async actOn(request: Extract<FromDashboard, { agent: string }>): Promise<void> {
    if (request.type === 'answer' || request.type === 'go-on') return actOnCard(this.team, request);
    const { hub } = this.team;
    const member = this.team.agent(request.agent);
    if (!member) throw new RzError('unknown-target', 'This agent has been closed.');
    const address = addressOf(member);
    if (request.type === 'open') {
      await execute(request.where === 'chat' ? 'openChat' : 'attachTerminal', member);
    } else {
      await hub.call('message.mark-read', address);
      const { state, reason = state } = await hub.call('message.send', { ...address, text: request.text });
      // Why one waits is on the agent's row.
      if (state === 'failed' || state === 'unconfirmed')
        this.post({ type: 'problem', agent: request.agent, problem: reason });
    }
  }

  private sendSessions(): void {
    if (!this.watcher || (!this.team.zellij && this.team.problem === undefined)) return;
    const { runs, sessions } = this.team;
    if (runs !== this.sentRuns) this.post({ type: 'runs', runs });
    this.post({ type: 'sessions', sessions });
    if (this.toShow) this.post(this.toShow);
    [this.toShow, this.sentRuns] = [undefined, runs];
  }

  private stopWatching(): void {
    this.watcher?.stop();
    this.watcher = this.sentRuns = undefined;
  }

  private post(message: ToDashboard): void {
    if (this.watcher) void this.panel?.webview.postMessage(message);
    else if (message.type === 'problem') {
      this.missed.push(message);
      this.report(new RzError('refused', message.problem));
    }
  }
}
