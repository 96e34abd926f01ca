import path from 'node:path';
import * as vscode from 'vscode';
import { toLogLine } from '../../message-log/entry';
import { escapeMarkdown, toMarkdown, withoutImages } from '../../message-log/markdown';
import type { Message } from '../../protocol/model';
import { orDismiss } from '../commands/register';
import { workspaceFolder, type Subject, type Team } from '../team';

const PAGE = 1000;

const formats = [
  {
    label: 'Markdown',
    extension: 'md',
    write: (messages: Message[], name: string) =>
      withoutImages([`# Conversation: ${escapeMarkdown(name)}\n`, ...messages.map(toMarkdown)].join('\n')),
  },
  { label: 'Message Log', extension: 'rzlog', write: (messages: Message[]) => messages.map(toLogLine).join('') },
];

export async function exportConversation({ hub }: Team, { session, row }: Subject): Promise<void> {
  const [title, name] = ['Export Conversation', row?.name ?? session.name];
  const items = formats.map((format) => ({ ...format, description: `.${format.extension}` }));
  const { label, extension, write } = orDismiss(await vscode.window.showQuickPick(items, { title }));
  const defaultUri = vscode.Uri.file(path.join(workspaceFolder(), `${name.replaceAll('/', '-')}.${extension}`));
  const file = orDismiss(await vscode.window.showSaveDialog({ title, defaultUri, filters: { [label]: [extension] } }));

  const pages: Message[][] = [];
  do {
    const request = { session: session.id, target: row?.id ?? undefined, last: PAGE, before_seq: pages[0]?.[0]?.seq };
    pages.unshift(await hub.call('message.log', request));
  } while (pages[0]?.length === PAGE);
  await vscode.workspace.fs.writeFile(file, Buffer.from(write(pages.flat(), name)));
  await vscode.window.showTextDocument(file);
}
