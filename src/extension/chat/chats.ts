import * as vscode from 'vscode';
import type { Conversation } from '../../pages/chat';
import { keyOf } from '../../pages/conversation';
import { conversationOf, type Subject } from '../team';
import { ChatPage, type ChatServices } from './chat-page';

const CHAT_VIEW = 'zellijAgents.chat';
const CHAT_TAB = 'zellijAgents.chatTab';
const REMEMBERED = 'conversation';

/** The chat in the sidebar, and those that are open as editor tabs. */
export class Chats implements vscode.Disposable {
  private readonly sidebar: ChatPage;
  private readonly tabs = new Map<ChatPage, vscode.WebviewPanel>();
  private readonly changed = new vscode.EventEmitter<{ hasFocus: boolean }>();
  /** What is on show has changed, or a chat has taken the focus. */
  readonly onDidChange = this.changed.event;
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly services: ChatServices) {
    const { workspaceState } = services.context;
    this.sidebar = new ChatPage(services, workspaceState.get(REMEMBERED), (hasFocus) => {
      void workspaceState.update(REMEMBERED, this.sidebar.conversation);
      this.changed.fire({ hasFocus });
    });
    this.subscriptions = [
      this.sidebar,
      this.changed,
      vscode.window.registerWebviewViewProvider(CHAT_VIEW, {
        resolveWebviewView: (view) => this.sidebar.showIn(view, view.onDidChangeVisibility),
      }),
      vscode.window.registerWebviewPanelSerializer(CHAT_TAB, {
        deserializeWebviewPanel: (panel, state: { conversation?: Conversation } | undefined) =>
          Promise.resolve(void this.adopt(panel, state?.conversation)),
      }),
    ];
  }

  get onShow(): Conversation[] {
    return [this.sidebar, ...this.tabs.keys()].flatMap((page) => (page.isVisible && page.conversation) || []);
  }

  /** What the chat that the person is most likely to mean is about. */
  get current(): Subject | undefined {
    const [active] = [...this.tabs].find(([, panel]) => panel.active) ?? [];
    return (active ?? this.sidebar).subject;
  }

  /** Brings the conversation into view, ready to type in: in its tab if it has one, and else in the sidebar. */
  async open(subject: Subject, thread?: string): Promise<void> {
    if (this.tabOf(subject)) return this.openAsTab(subject, thread);
    this.turnTo(conversationOf(subject));
    await vscode.commands.executeCommand(`${CHAT_VIEW}.focus`);
    await this.sidebar.focus(thread);
  }

  async openAsTab(subject: Subject, thread?: string): Promise<void> {
    const page =
      this.tabOf(subject) ??
      this.adopt(vscode.window.createWebviewPanel(CHAT_TAB, 'Chat', vscode.ViewColumn.Active), conversationOf(subject));
    this.tabs.get(page)?.reveal();
    await page.focus(thread);
  }

  /** Changes the sidebar's conversation, and leaves the view and the focus where they are. */
  turnTo(conversation: Conversation): void {
    this.sidebar.turnTo(conversation);
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions, ...this.tabs.keys()).dispose();
  }

  private tabOf(subject: Subject): ChatPage | undefined {
    return [...this.tabs.keys()].find((page) => keyOf(page.conversation) === keyOf(conversationOf(subject)));
  }

  private adopt(panel: vscode.WebviewPanel, conversation: Conversation | undefined): ChatPage {
    const page: ChatPage = new ChatPage(this.services, conversation, (hasFocus) => {
      const { subject } = page;
      if (subject && this.tabs.has(page)) panel.title = `Chat: ${subject.row?.name ?? subject.session.name}`;
      this.changed.fire({ hasFocus });
    });
    this.tabs.set(page, panel);
    panel.onDidDispose(() => {
      this.tabs.delete(page);
      page.dispose();
    });
    page.showIn(panel, panel.onDidChangeViewState);
    return page;
  }
}
