import type * as vscode from 'vscode';
import { addressOf, type Member, type Team } from '../team';
import { labelOf } from '../tree/row-text';
import { LiveDocuments } from './live-documents';

export const SCROLLBACK_SCHEME = 'zellij-agents-scrollback';

/** Shows a pane's history in an editor. Opening it again reads it again. */
export class Scrollbacks implements vscode.Disposable {
  private readonly documents: LiveDocuments;

  constructor(team: Team) {
    this.documents = new LiveDocuments(SCROLLBACK_SCHEME, async ({ query }) => {
      const [session, target = ''] = query.split('/');
      return `${(await team.hub.call('pane.dump', { session, target })).text}\n`;
    });
  }

  open(member: Member): Promise<void> {
    const { session, target } = addressOf(member);
    return this.documents.show(`${labelOf(member.row)}.scrollback`, `${session}/${target}`);
  }

  dispose(): void {
    this.documents.dispose();
  }
}
