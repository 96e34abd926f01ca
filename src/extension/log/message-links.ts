import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { oneLine } from '../../common/text';
import { textOf } from '../../protocol/wire';
import { askText } from '../commands/ask';
import type { Messenger } from '../agents/messenger';
import type { Chats } from '../chat/chats';
import { execute, type Command } from '../commands/register';
import type { Team } from '../team';

/** What the lenses in a log and the links in a terminal do. */
export function messageCommands(team: Team, chats: Chats, messenger: Messenger) {
  const find = async (argument: unknown) => {
    await team.ready();
    const id = typeof argument === 'object' && argument !== null && 'id' in argument ? argument.id : undefined;
    if (typeof id !== 'string') throw new RzError('usage', 'This command needs a message: run it from a log.');
    const message = await team.hub.call('message.show', { id });
    const session = team.find({ session: message.session_id })?.session;
    if (!session) throw new RzError('unknown-session', 'The session of this message has ended.');
    return { message, session };
  };
  return {
    async showMessage(_, [argument]) {
      const { message, session } = await find(argument);
      await chats.open({ session }, message.id);
    },
    async replyToMessage(_, [argument]) {
      const { message } = await find(argument);
      const to = team.agent(message.from_agent);
      if (!to) throw new RzError('refused', `${message.from} is no agent now, so it takes no reply.`);
      const text = await askText({
        title: `Reply to ${to.row.title}`,
        placeHolder: oneLine(textOf(message.kind), 100),
      });
      await messenger.send([to], text, message.id);
    },
  } satisfies Record<string, Command>;
}

// By its start alone, since an agent CLI wraps the rest onto other lines.
const envelopeStart = /@@RZ:\{"id":"([\w-]+)"[^│┃]*[^\s│┃]/g;

export function registerTerminalLinks(): vscode.Disposable {
  const provider: vscode.TerminalLinkProvider<vscode.TerminalLink & { id: string }> = {
    provideTerminalLinks: ({ line }) =>
      [...line.matchAll(envelopeStart)].map(({ 0: text, 1: id = '', index }) => ({
        id,
        startIndex: index,
        length: text.length,
        tooltip: 'Open in Chat',
      })),
    handleTerminalLink: ({ id }) => void execute('showMessage', { id }),
  };
  return vscode.window.registerTerminalLinkProvider(provider);
}
