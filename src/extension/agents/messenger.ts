import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Verdict } from '../../protocol/operations';
import { isWaiting } from '../../wording/verdicts';
import type { Chats } from '../chat/chats';
import { offer } from '../commands/ask';
import { addressOf, conversationOf, type Member, type Team } from '../team';
import { labelOf } from '../tree/row-text';
import { forEachMember } from './for-each';

const LAST_AGENT = 'lastAgent';
const CONFIRMATION_MS = 4000;

/** Sends the person's text from a command, and says how it went. */
export class Messenger {
  constructor(
    private readonly team: Team,
    private readonly chats: Chats,
    private readonly memory: vscode.Memento,
  ) {}

  get lastAgent(): string | undefined {
    return this.memory.get(LAST_AGENT);
  }

  async send(recipients: Member[], text: string, ref?: string): Promise<void> {
    const [first] = recipients;
    if (first?.row.id) {
      await this.memory.update(LAST_AGENT, first.row.id);
      this.chats.turnTo(conversationOf(first));
    }
    await forEachMember(recipients, async (to) =>
      this.tell(to, await this.team.hub.call('message.send', { ...addressOf(to), text, ref })),
    );
  }

  tell(to: Member, { state, reason = '' }: Verdict): void {
    if (state === 'delivered')
      return void vscode.window.setStatusBarMessage(`$(check) Sent to ${labelOf(to.row)}`, CONFIRMATION_MS);
    if (!isWaiting({ state })) throw new RzError('refused', reason);
    void offer('information', `The message is queued. ${reason}`, { 'Open Chat': () => this.chats.open(to) });
  }
}
