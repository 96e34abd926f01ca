import * as vscode from 'vscode';
import { RzError } from '../protocol/errors';
import { agentCommands } from './agents/agent-commands';
import { Messenger } from './agents/messenger';
import { Starting } from './agents/starting';
import { registerEditorAi } from './ai/editor-ai';
import { registerNotifications } from './attention/notifications';
import { editBookmarks, insertBookmark } from './bookmarks/bookmark-picker';
import { chatCommands } from './chat/chat-commands';
import { Chats } from './chat/chats';
import { EditorActions } from './chat/editor-actions';
import { Picker } from './commands/pick';
import { Dismissed, errorReporter, registerCommands } from './commands/register';
import { contextCommands } from './context/context-commands';
import { ContextSender } from './context/context-sender';
import { registerFixAction } from './context/fix-action';
import { registerLanguageClient } from './log/language-client';
import { openMessageLog, registerMessageLog } from './log/message-log';
import { editMacros } from './macros/macros';
import { disableBridge, enableBridge } from './set-up/bridge';
import { registerFileProblems } from './set-up/file-problems';
import { lookForZellij, openConfig, registerHubSettings } from './set-up/hub-settings';
import { installRz, registerRzInTerminals } from './set-up/rz-on-path';
import { registerBadges } from './status-bar/badges';
import { Team, type Subject } from './team';
import { TERMINAL_PROFILE, Terminals } from './terminal/terminals';
import { registerTree } from './tree/agents-tree';

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Zellij Agents', { log: true });
  const report = errorReporter(log);
  const team = new Team(context.asAbsolutePath('dist/rz.js'), log);
  const picker = new Picker(team);
  const editor = new EditorActions();
  const chats = new Chats({ context, team, editor, log });
  const terminals = new Terminals(team);
  const messenger = new Messenger(team, chats, context.workspaceState);
  const starting = new Starting(team, picker, chats);
  const sender = new ContextSender(team, picker, messenger);

  const isAttachable = ({ session, row }: Subject) => session.live && row?.pane_id !== null;
  const provideTerminalProfile = async () => {
    try {
      const session = await picker.session([], 'Attach Terminal', ({ live }) => live);
      if (!session) throw new RzError('no-session', 'No Zellij session is running: start one first.');
      return await terminals.profileFor(session);
    } catch (error) {
      // VS Code shows what a provider throws, and an error of its own if it returns nothing.
      throw error instanceof Dismissed ? new vscode.CancellationError() : error;
    }
  };

  context.subscriptions.push(
    log,
    team,
    editor,
    chats,
    registerTree(team, (files, on) => void sender.files(files, [on]).catch(report)),
    registerNotifications(team, chats, terminals, report),
    registerFixAction(team),
    registerFileProblems(team, log),
    registerEditorAi(team, log),
    registerBadges(team),
    registerMessageLog(team),
    registerHubSettings(team, log, report),
    registerRzInTerminals(team, context.environmentVariableCollection),
    registerLanguageClient(context.asAbsolutePath('dist/language-server.js'), log, report),
    vscode.window.registerTerminalProfileProvider(TERMINAL_PROFILE, { provideTerminalProfile }),
    registerCommands(
      {
        ...agentCommands(team, picker, messenger),
        ...chatCommands(team, picker, chats, messenger),
        ...contextCommands(sender),
        newSession: () => starting.newSession(),
        newAgent: (chosen) => starting.newAgent(chosen),
        adoptConversation: (chosen) => starting.adoptConversation(chosen),
        attachTerminal: async (chosen) =>
          terminals.attach(await picker.subject(chosen, 'Attach Terminal', isAttachable)),
        openMessageLog: async (chosen) => openMessageLog(await picker.subject(chosen, 'Open Message Log')),
        editMacros,
        insertBookmark: (chosen) => insertBookmark(team, picker, chosen),
        editBookmarks,
        installRz: () => installRz(team),
        enableBridge: () => enableBridge(team),
        disableBridge: () => disableBridge(team),
        openConfig: () => openConfig(team),
        refresh: () => lookForZellij(team),
        showLog: () => log.show(),
      },
      report,
    ),
  );
}
