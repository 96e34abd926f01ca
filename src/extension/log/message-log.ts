import * as vscode from 'vscode';
import type { Conversation } from '../../pages/chat';
import { belongsTo, conversationWithKey, keyOf } from '../../pages/conversation';
import { toLogLine } from '../../message-log/entry';
import { conversationOf, type Subject, type Team } from '../team';
import { LiveDocuments } from './live-documents';

const MAX_MESSAGES = 10_000;
const REFRESH_MS = 250;

/** Serves the store as read-only `.rzlog` documents that follow new messages. */
export class MessageLogs implements vscode.Disposable {
  private readonly documents: LiveDocuments;
  private readonly stale = new Set<vscode.Uri>();
  private readonly subscriptions: vscode.Disposable;

  constructor(team: Team) {
    this.documents = new LiveDocuments('zellij-agents-log', async ({ query }) => {
      const { session, agent } = conversationWithKey(query);
      const messages = await team.hub.call('message.log', { session, target: agent, last: MAX_MESSAGES });
      return messages.map(toLogLine).join('') || 'No messages yet.\n';
    });
    this.subscriptions = vscode.Disposable.from(
      this.documents,
      team.onMessage((message) => this.refreshSoon((conversation) => belongsTo(conversation, message))),
      team.onDidConnect(() => this.refreshSoon(() => true)),
    );
  }

  open(subject: Subject): Promise<void> {
    return this.documents.show(`${subject.row?.name ?? subject.session.name}.rzlog`, keyOf(conversationOf(subject)));
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private refreshSoon(isAffected: (conversation: Conversation) => boolean): void {
    for (const uri of this.documents.open) {
      if (this.stale.has(uri) || !isAffected(conversationWithKey(uri.query))) continue;
      this.stale.add(uri);
      setTimeout(() => this.stale.delete(uri) && this.documents.refresh(uri), REFRESH_MS);
    }
  }
}
