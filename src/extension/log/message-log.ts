import * as vscode from 'vscode';
import type { Conversation } from '../../protocol/chat';
import { belongsTo } from '../../protocol/conversation';
import { toWire } from '../../protocol/wire';
import type { Subject, Team } from '../team';

const SCHEME = 'zellij-agents-log';
const MAX_MESSAGES = 10_000;
const REFRESH_MS = 250;

/** Serves the store as read-only `.rzlog` documents that follow new messages. */
export function registerMessageLog(team: Team): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  const stale = new Set<vscode.Uri>();
  const refresh = (isAffected: (conversation: Conversation) => boolean) => {
    for (const { uri } of vscode.workspace.textDocuments) {
      if (uri.scheme !== SCHEME || stale.has(uri) || !isAffected(conversationOf(uri))) continue;
      stale.add(uri);
      setTimeout(() => stale.delete(uri) && changed.fire(uri), REFRESH_MS);
    }
  };
  const provider: vscode.TextDocumentContentProvider = {
    onDidChange: changed.event,
    async provideTextDocumentContent(uri) {
      const { session, agent } = conversationOf(uri);
      const messages = await team.hub.call('message.log', { session, target: agent, last: MAX_MESSAGES });
      const lines = messages.map(({ id, from, to, ref, kind, ts, state, reason }) => {
        const entry = { id, from, to, ref, kind, ts, state, reason };
        return `${toWire(entry)}\n`;
      });
      return lines.join('') || 'No messages yet.\n';
    },
  };
  return vscode.Disposable.from(
    changed,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, provider),
    team.onMessage((message) => refresh((conversation) => belongsTo(conversation, message))),
    team.onDidConnect(() => refresh(() => true)),
  );
}

export async function openMessageLog({ session, row }: Subject): Promise<void> {
  const name = (row?.name ?? session.name).replaceAll('/', '-');
  const document = await vscode.workspace.openTextDocument(
    vscode.Uri.from({ scheme: SCHEME, path: `/${name}.rzlog`, query: `${session.id}/${row?.id ?? ''}` }),
  );
  const end = new vscode.Position(document.lineCount - 1, 0);
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(end, end), preview: false });
}

function conversationOf({ query }: vscode.Uri): Conversation {
  const [session = '', agent] = query.split('/');
  return { session, agent: agent || undefined };
}
