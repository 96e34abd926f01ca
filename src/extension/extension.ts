import * as vscode from 'vscode';
import { RzError } from '../protocol/errors';
import { agentCommands } from './agents/agent-commands';
import { Messenger } from './agents/messenger';
import { Starting } from './agents/starting';
import { ChatView } from './chat/chat-view';
import { Picker } from './commands/pick';
import { Dismissed, errorReporter, registerCommands } from './commands/register';
import { registerLanguageClient } from './log/language-client';
import { openMessageLog, registerMessageLog } from './log/message-log';
import { sendSelection } from './selection/send-selection';
import { disableBridge, enableBridge } from './set-up/bridge';
import { lookForZellij, openConfig, registerHubSettings } from './set-up/hub-settings';
import { installRz, registerRzInTerminals } from './set-up/rz-on-path';
import { neediest, registerBadges } from './status-bar/badges';
import { Team, type Subject } from './team';
import { TERMINAL_PROFILE, Terminals } from './terminal/terminals';
import { registerTree, TREE_VIEW } from './tree/agents-tree';

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Zellij Agents', { log: true });
  const report = errorReporter(log);
  const team = new Team(context.asAbsolutePath('dist/rz.js'), log);
  const picker = new Picker(team);
  const chat = new ChatView(context, team, report);
  const terminals = new Terminals(team);
  const messenger = new Messenger(team, chat, context.workspaceState);
  const starting = new Starting(team, picker, chat);

  const isAttachable = ({ session, row }: Subject) => session.live && row?.pane_id !== null;
  const goToNextAgent = () => {
    const next = neediest(team.agents);
    if (!next) return vscode.commands.executeCommand(`${TREE_VIEW}.focus`);
    return next.row.status === 'needs-input' ? terminals.attach(next) : chat.open(next);
  };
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
    chat,
    registerTree(team),
    registerBadges(team),
    registerMessageLog(team),
    registerHubSettings(team, log, report),
    registerRzInTerminals(team, context.environmentVariableCollection),
    registerLanguageClient(context.asAbsolutePath('dist/language-server.js'), log, report),
    vscode.window.registerTerminalProfileProvider(TERMINAL_PROFILE, { provideTerminalProfile }),
    registerCommands(
      {
        ...agentCommands(team, picker, messenger),
        newSession: () => starting.newSession(),
        newAgent: (chosen) => starting.newAgent(chosen),
        adoptConversation: (chosen) => starting.adoptConversation(chosen),
        sendSelection: () => sendSelection(picker, messenger),
        openChat: async (chosen) => chat.open(await picker.subject(chosen, 'Open Chat')),
        attachTerminal: async (chosen) =>
          terminals.attach(await picker.subject(chosen, 'Attach Terminal', isAttachable)),
        openMessageLog: async (chosen) => openMessageLog(await picker.subject(chosen, 'Open Message Log')),
        goToNextAgent,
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
