import * as vscode from 'vscode';
import { messageOf } from '../../protocol/errors';
import { withoutImages } from '../../message-log/markdown';
import { whyNoReply } from '../../wording/verdicts';
import { textOf } from '../../protocol/wire';
import { commandId } from '../commands/ids';
import { composeMessage, excerptFrom, type Attachment } from '../context/attachment';
import { describeFiles } from '../context/files';
import { excerptsOf, sourceOf } from '../context/selection';
import { addressOf, type Member, type Team } from '../team';
import { describeRow } from '../tree/row-text';

const REPLY_WITHIN_SECONDS = 30 * 60;

/** `@rz NAME TEXT` relays the person's words to an agent, and its reply back. It uses no model of the editor's. */
export async function answerInChat(
  team: Team,
  request: vscode.ChatRequest,
  { history }: vscode.ChatContext,
  stream: vscode.ChatResponseStream,
  token: vscode.CancellationToken,
): Promise<vscode.ChatResult> {
  const hub = team.clientFor('editor');
  token.onCancellationRequested(() => hub.close());
  try {
    await team.ready();
    const { to, text } = addressed(request.prompt.trim(), team.agents, history);
    if (request.command === 'list' || !to || text === '') return list(team.agents, stream);

    stream.progress(`Waiting for ${to.row.title}`);
    const message = composeMessage(text, await attachmentsOf(request), to.row.cwd);
    const verdict = await hub.call('message.send', {
      ...addressOf(to),
      text: message,
      wait_seconds: REPLY_WITHIN_SECONDS,
    });
    const problem = whyNoReply(verdict, to.row.title, REPLY_WITHIN_SECONDS);
    // A plain string is untrusted Markdown, in which commands and HTML do nothing.
    if (verdict.reply && problem === undefined) stream.markdown(withoutImages(textOf(verdict.reply.kind)));
    stream.button({ title: `Open the Chat with ${to.row.title}`, command: commandId('openChat'), arguments: [to] });
    return { metadata: { agent: to.row.id }, errorDetails: problem === undefined ? undefined : { message: problem } };
  } catch (error) {
    return token.isCancellationRequested ? {} : { errorDetails: { message: messageOf(error) } };
  } finally {
    hub.close();
  }
}

/** The agent that the prompt starts with, else the one that answered last, else the only one. */
function addressed(prompt: string, agents: Member[], history: vscode.ChatContext['history']) {
  const startsWith = (name: string) => prompt.startsWith(name) && /^[,:]?(?:\s|$)/.test(prompt.slice(name.length));
  const [named] = agents
    .filter(({ row }) => startsWith(row.title))
    .sort((a, b) => b.row.title.length - a.row.title.length);
  if (named) return { to: named, text: prompt.slice(named.row.title.length).replace(/^[,:]?\s*/, '') };
  const earlier: unknown[] = history.map((turn): unknown =>
    'result' in turn ? turn.result.metadata?.agent : undefined,
  );
  const last = agents.find(({ row }) => row.id === earlier.findLast(Boolean));
  return { to: last ?? (agents.length === 1 ? agents[0] : undefined), text: prompt };
}

function list(agents: Member[], stream: vscode.ChatResponseStream): vscode.ChatResult {
  const text = new vscode.MarkdownString(
    agents.length > 0 ? "Start your message with an agent's name.\n\n" : 'No agent is running.',
  );
  for (const { row } of agents)
    text
      .appendMarkdown('- **')
      .appendText(row.title)
      .appendMarkdown('**: ')
      .appendText(describeRow(row))
      .appendMarkdown('\n');
  stream.markdown(text);
  if (agents.length === 0) stream.button({ title: 'New Agent', command: commandId('newAgent') });
  return {};
}

async function attachmentsOf({ references }: vscode.ChatRequest): Promise<Attachment[]> {
  const values = references
    .filter(({ id }) => !id.startsWith('vscode.prompt') && !id.startsWith('vscode.instructions'))
    .map(({ value }) => value);
  const files = values.flatMap((value) =>
    value instanceof vscode.Uri && value.scheme === 'file' ? [value.fsPath] : [],
  );
  const attachments = files.length > 0 ? [await describeFiles(files)] : [];
  for (const { uri, range } of values.filter((value) => value instanceof vscode.Location)) {
    const document = await vscode.workspace.openTextDocument(uri);
    const source = await sourceOf(document);
    attachments.push(...excerptsOf(document, [range]).map((excerpt) => excerptFrom(source, excerpt)));
  }
  return attachments;
}
