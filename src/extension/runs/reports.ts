import * as vscode from 'vscode';
import { reportOn } from '../../wording/run-report';
import { LiveDocuments } from '../log/live-documents';
import type { Team } from '../team';

/** Shows all that is kept of a run, and keeps that up to date. */
export class RunReports implements vscode.Disposable {
  private readonly documents: LiveDocuments;
  private readonly subscription: vscode.Disposable;
  private readonly shown = new Map<string, string | undefined>();

  constructor(team: Team) {
    this.documents = new LiveDocuments('zellij-agents-run', async ({ query }) =>
      reportOn(await team.hub.call('run.show', { run: query, events: true })),
    );
    this.subscription = team.onDidChange(() => {
      for (const uri of this.documents.open) {
        const now = JSON.stringify(team.runs.find(({ id }) => id === uri.query));
        if (now !== this.shown.get(uri.query)) this.documents.refresh(uri);
        this.shown.set(uri.query, now);
      }
    });
  }

  /** At that task, if one is given. */
  open(run: string, task?: string): Promise<void> {
    return this.documents.show(`Run ${run}.md`, run, (text) => Math.max(text.indexOf(`\n## ${task}: `) + 1, 0));
  }

  dispose(): void {
    this.subscription.dispose();
    this.documents.dispose();
  }
}
