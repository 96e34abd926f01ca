import * as vscode from 'vscode';
import { fromChat, type Conversation, type FromChat, type ToChat } from '../../protocol/chat';
import { belongsTo, keyOf } from '../../protocol/conversation';
import { messageOf } from '../../protocol/errors';
import { commandId } from '../commands/ids';
import type { Report } from '../commands/register';
import type { Subject, Team } from '../team';
import { loadChatPage } from './page';

const CHAT_VIEW = 'zellijAgents.chat';
const REMEMBERED = 'conversation';
const PAGE = 100;

/** The editor's side of the chat. The page is thrown away when hidden, so all that it shows is sent again on `ready`. */
export class ChatView implements vscode.Disposable {
  private view: vscode.WebviewView | undefined;
  private isLoaded = false;
  private wantsFocus = false;
  private conversation: Conversation | undefined;
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly team: Team,
    private readonly report: Report,
  ) {
    this.conversation = context.workspaceState.get(REMEMBERED);
    this.subscriptions = [
      vscode.window.registerWebviewViewProvider(CHAT_VIEW, { resolveWebviewView: (view) => this.adopt(view) }),
      team.onDidChange(() => this.sendSessions()),
      team.onDidConnect(() => this.sendConversation()),
      team.onMessage(
        (message) =>
          this.conversation && belongsTo(this.conversation, message) && this.post({ type: 'message', message }),
      ),
    ];
  }

  /** Brings the chat into view, ready to type in. */
  async open(subject: Subject): Promise<void> {
    this.turnTo(subject);
    this.wantsFocus = true;
    await vscode.commands.executeCommand(`${CHAT_VIEW}.focus`);
    this.sendFocus();
    await this.markRead();
  }

  /** Changes the conversation, and leaves the view and the focus where they are. */
  turnTo({ session, row }: Subject): void {
    this.show({ session: session.id, agent: row?.id ?? undefined });
  }

  show(conversation: Conversation | undefined): void {
    if (keyOf(conversation) === keyOf(this.conversation)) return;
    this.conversation = conversation;
    void this.context.workspaceState.update(REMEMBERED, conversation);
    this.sendConversation();
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private adopt(view: vscode.WebviewView): void {
    [this.view, this.isLoaded] = [view, false];
    view.webview.onDidReceiveMessage((raw: unknown) => void this.handle(raw).catch(this.report));
    view.onDidChangeVisibility(() => (this.isLoaded &&= view.visible));
    view.onDidDispose(() => (this.view = this.view === view ? undefined : this.view));
    loadChatPage(view.webview, this.context.extensionUri);
  }

  private async handle(raw: unknown): Promise<unknown> {
    const request = fromChat.parse(raw);
    switch (request.type) {
      case 'ready':
        this.isLoaded = true;
        this.sendSessions();
        this.sendConversation();
        return this.sendFocus();
      case 'open':
        this.show(request.conversation);
        return this.markRead();
      case 'send':
        return this.send(request);
      case 'cancel':
      case 'retry':
        return this.team.hub.call(`message.${request.type}`, { id: request.id });
      case 'load-earlier':
        return this.sendHistory(request.before);
      case 'read':
        return this.markRead();
      case 'attach':
        return vscode.commands.executeCommand(commandId('attachTerminal'), this.subject());
      case 'new-agent':
        return vscode.commands.executeCommand(commandId('newAgent'));
    }
  }

  private async send({ conversation, to, text }: Extract<FromChat, { type: 'send' }>): Promise<void> {
    try {
      await this.team.hub.call('message.send', { session: conversation.session, target: to, text });
    } catch (error) {
      this.post({ type: 'not-sent', conversation, text, problem: messageOf(error) });
    }
  }

  private subject(): Subject | undefined {
    const session = this.team.sessions.find(({ id }) => id === this.conversation?.session);
    return session && { session, row: session.rows.find(({ id }) => id === this.conversation?.agent) };
  }

  private sendSessions(): void {
    const { sessions, agents, zellij, problem } = this.team;
    if (!zellij) return;
    this.post({ type: 'sessions', sessions });
    // A closed agent's messages are still in its session's conversation.
    const current = this.subject();
    if (problem !== undefined || (current && (current.row || this.conversation?.agent === undefined))) return;
    const next = current ?? agents[0];
    this.show(next && { session: next.session.id, agent: next.row?.id ?? undefined });
  }

  private sendConversation(): void {
    this.post({ type: 'conversation', conversation: this.conversation });
    if (this.isLoaded && this.subject()) this.sendHistory().catch(this.report);
  }

  private async sendHistory(before?: number): Promise<void> {
    const { conversation } = this;
    if (!conversation) return;
    const request = { session: conversation.session, target: conversation.agent, last: PAGE + 1, before_seq: before };
    const messages = await this.team.hub.call('message.log', request);
    this.post({ type: 'history', conversation, messages: messages.slice(-PAGE), hasEarlier: messages.length > PAGE });
  }

  private sendFocus(): void {
    if (!this.isLoaded || !this.wantsFocus) return;
    this.wantsFocus = false;
    this.post({ type: 'focus' });
  }

  private async markRead(): Promise<void> {
    if (this.conversation)
      await this.team.hub.call('message.mark-read', {
        session: this.conversation.session,
        target: this.conversation.agent,
      });
  }

  private post(message: ToChat): void {
    if (this.isLoaded) void this.view?.webview.postMessage(message);
  }
}
