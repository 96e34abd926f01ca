import * as vscode from 'vscode';
import type { Conversation, Filter, FromChat, ToChat } from '../../pages/chat';
import { belongsTo, joinDrafts, keyOf } from '../../pages/conversation';
import { messageOf } from '../../protocol/errors';
import { actOnCard } from '../agents/card-requests';
import { Dismissed, execute } from '../commands/register';
import { filesIn, pickFiles } from '../context/files';
import { macrosFor, onDidChangeMacros, runMacro } from '../macros/macros';
import { loadPage } from '../page';
import { addressOf, conversationOf, isMember, type Subject, type Team } from '../team';
import { draftOf, keepDraft } from './drafts';
import type { EditorActions } from './editor-actions';
import { followScreen } from './screen-feed';
import { sendDraft } from './send-draft';

const PAGE = 100;

export interface ChatServices {
  context: vscode.ExtensionContext;
  team: Team;
  editor: EditorActions;
  log: vscode.LogOutputChannel;
}

type Frame = vscode.WebviewView | vscode.WebviewPanel;

/** The editor's side of one chat. Its page is thrown away when hidden, so all that it shows is sent again on `ready`. */
export class ChatPage implements vscode.Disposable {
  private frame: Frame | undefined;
  private isLoaded = false;
  private wantsFocus: { thread?: string } | undefined;
  private filter: Filter = {};
  private screen: AbortController | undefined;
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly services: ChatServices,
    public conversation: Conversation | undefined,
    private readonly changed: (hasFocus: boolean) => void,
  ) {
    const { team } = services;
    this.subscriptions = [
      team.onDidChange(() => this.sendSessions()),
      team.onDidConnect(() => this.attempt(() => this.sendHistory())),
      team.onMessage(
        (message) =>
          this.conversation && belongsTo(this.conversation, message) && this.post({ type: 'message', message }),
      ),
      onDidChangeMacros(() => this.attempt(() => this.sendAbilities())),
    ];
  }

  get isVisible(): boolean {
    return this.frame?.visible ?? false;
  }

  get subject(): Subject | undefined {
    return this.conversation && this.services.team.find(this.conversation);
  }

  showIn(frame: Frame, onDidChangeVisibility: vscode.Event<unknown>): void {
    [this.frame, this.isLoaded] = [frame, false];
    frame.webview.onDidReceiveMessage((raw: unknown) =>
      this.attempt(async () => this.handle((await import('../../pages/chat')).fromChat.parse(raw))),
    );
    const update = () => {
      this.isLoaded &&= this.isVisible;
      if (!this.isLoaded) this.screen?.abort();
      this.changed(false);
    };
    onDidChangeVisibility(update);
    frame.onDidDispose(() => {
      if (this.frame === frame) this.frame = undefined;
      update();
    });
    loadPage(frame.webview, this.services.context.extensionUri, 'Chat');
    update();
  }

  turnTo(conversation: Conversation | undefined): void {
    if (keyOf(conversation) === keyOf(this.conversation)) return;
    this.conversation = conversation;
    this.sendConversation();
    this.changed(false);
  }

  /** With `thread`, it shows only the thread of that message. */
  async focus(thread?: string): Promise<void> {
    this.wantsFocus = this.isLoaded ? undefined : { thread };
    if (thread !== undefined) this.post({ type: 'filter', filter: { thread } });
    this.post({ type: 'focus' });
    await this.markRead();
  }

  dispose(): void {
    this.screen?.abort();
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private attempt(work: () => unknown): void {
    (async () => await work())().catch((error: unknown) => {
      if (error instanceof Dismissed) return;
      this.services.log.warn(messageOf(error));
      this.post({ type: 'problem', problem: messageOf(error) });
    });
  }

  private async handle(request: FromChat): Promise<unknown> {
    const { team, editor, context } = this.services;
    const { subject, conversation } = this;
    const member = subject && isMember(subject) ? subject : undefined;
    switch (request.type) {
      case 'ready':
        this.isLoaded = true;
        this.sendSessions();
        this.sendConversation();
        return this.wantsFocus && this.focus(this.wantsFocus.thread);
      case 'focused':
        this.changed(true);
        return this.sendAbilities();
      case 'open':
        this.turnTo(request.conversation);
        return this.markRead();
      case 'open-tab':
        return execute('openChatTab', subject);
      case 'load':
        this.filter = request.filter;
        return Promise.all([this.sendHistory(request.before), this.sendAbilities()]);
      case 'read':
        return this.markRead();
      case 'draft':
        return keepDraft(context.workspaceState, request.conversation, request.draft);
      case 'send':
        return this.send(request);
      case 'cancel':
      case 'retry':
        return team.hub.call(`message.${request.type}`, { id: request.id });
      case 'answer':
      case 'go-on':
        return actOnCard(team, request);
      case 'press':
        return member && team.hub.call('agent.press', { ...addressOf(member), key: request.key });
      case 'watch-screen':
        this.screen?.abort();
        if (!request.isOn || !member || !conversation) return undefined;
        this.screen = new AbortController();
        return followScreen(team, member, this.screen.signal, (lines) =>
          this.post({ type: 'screen', conversation, lines }),
        );
      case 'macro':
        return member && runMacro(team, member, request.label);
      case 'pick-files':
        this.post({ type: 'files', files: await pickFiles() });
        return this.post({ type: 'focus' });
      case 'drop-files':
        return this.post({ type: 'files', files: filesIn(request.uris) });
      case 'open-file':
        return editor.openFile(request, team.agent(request.agent)?.row.cwd);
      case 'copy':
        return vscode.env.clipboard.writeText(request.text);
      case 'insert':
        return editor.insertAtCursor(request.text);
      case 'attach': {
        const chosen = conversation && team.find({ ...conversation, agent: request.agent ?? conversation.agent });
        return execute('attachTerminal', chosen);
      }
      case 'new-agent':
        return execute('newAgent');
    }
  }

  private async send(request: Extract<FromChat, { type: 'send' }>): Promise<void> {
    const { conversation, draft } = request;
    const { workspaceState } = this.services.context;
    const { wasTaken, problem } = await sendDraft(this.services.team, request);
    if (problem === undefined) return;
    // Sending it again would double it for those who have it.
    if (wasTaken) return this.post({ type: 'problem', problem });
    keepDraft(workspaceState, conversation, joinDrafts(draft, draftOf(workspaceState, conversation)));
    this.post({ type: 'not-sent', conversation, draft, problem });
  }

  private sendSessions(): void {
    const { sessions, agents, zellij, problem } = this.services.team;
    if (!zellij) return;
    this.post({ type: 'sessions', sessions });
    this.changed(false);
    // A closed agent's messages are still in its session's conversation.
    const current = this.subject;
    if (problem !== undefined || (current && (current.row || this.conversation?.agent === undefined))) return;
    const next = current ?? agents[0];
    this.turnTo(next && conversationOf(next));
  }

  private sendConversation(): void {
    const { conversation } = this;
    const draft = conversation && draftOf(this.services.context.workspaceState, conversation);
    this.post({ type: 'conversation', conversation, draft });
  }

  private async sendHistory(before?: number): Promise<void> {
    const { conversation, filter } = this;
    if (!conversation || !this.isLoaded || !this.subject) return;
    const request = { session: conversation.session, target: conversation.agent, last: PAGE + 1, before_seq: before };
    const found = await this.services.team.hub.call('message.log', { ...request, ...filter });
    this.post({ type: 'history', conversation, filter, messages: found.slice(-PAGE), hasEarlier: found.length > PAGE });
  }

  private async sendAbilities(): Promise<void> {
    const { conversation, subject } = this;
    if (!conversation || !subject || !isMember(subject) || !this.isLoaded) return;
    const own = await this.services.team.hub.call('agent.abilities', addressOf(subject));
    this.post({ type: 'abilities', conversation, abilities: { ...own, macros: await macrosFor(subject.row) } });
  }

  private async markRead(): Promise<void> {
    const { session, agent: target } = this.conversation ?? {};
    if (session !== undefined) await this.services.team.hub.call('message.mark-read', { session, target });
  }

  private post(message: ToChat): void {
    if (this.isLoaded) void this.frame?.webview.postMessage(message);
  }
}
