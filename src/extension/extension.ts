import * as vscode from 'vscode';
import { agentCommands } from './agents/agent-commands';
import { Messenger } from './agents/messenger';
import { Starting } from './agents/starting';
import { registerEditorAi } from './ai/editor-ai';
import { registerNotifications } from './attention/notifications';
import { editBookmarks, insertBookmark } from './bookmarks/bookmark-picker';
import { chatCommands } from './chat/chat-commands';
import { Chats } from './chat/chats';
import { EditorActions } from './chat/editor-actions';
import { ProgressCalls } from './commands/progress-calls';
import { Picker } from './commands/pick';
import { errorReporter, registerCommands } from './commands/register';
import { contextCommands } from './context/context-commands';
import { ContextSender } from './context/context-sender';
import { registerFixAction } from './context/fix-action';
import { Dashboard } from './dashboard/dashboard';
import { exportConversation } from './log/export';
import { registerLanguageClient } from './log/language-client';
import { messageCommands, registerTerminalLinks } from './log/message-links';
import { MessageLogs } from './log/message-log';
import { Scrollbacks } from './log/scrollback';
import { editMacros } from './macros/macros';
import { registerRefresh } from './review/changes';
import { commentCommands } from './review/comment-commands';
import { Comments } from './review/comments';
import { registerCommitFiles } from './review/commit-files';
import { Merging } from './review/merging';
import { reviewCommands } from './review/review-commands';
import { jobCommands } from './runs/job-commands';
import { registerPlanLenses } from './runs/plan-files';
import { RunReports } from './runs/reports';
import { runCommands } from './runs/run-commands';
import { RunsTree } from './runs/runs-tree';
import { startCommands } from './runs/start-commands';
import { paneCommands } from './sessions/pane-commands';
import { sessionCommands } from './sessions/session-commands';
import { disableBridge, enableBridge } from './set-up/bridge';
import { Doctor } from './set-up/doctor';
import { registerFileProblems } from './set-up/file-problems';
import { lookForZellij, registerHubSettings } from './set-up/hub-settings';
import { openConfig } from './set-up/open-config';
import { installRz, registerRzInTerminals } from './set-up/rz-on-path';
import { registerBadges } from './status-bar/badges';
import { Team } from './team';
import { registerTerminalProfile } from './terminal/profile';
import { isAttachable, Terminals } from './terminal/terminals';
import { AgentsTree } from './tree/agents-tree';

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Zellij Agents', { log: true });
  const report = errorReporter(log);
  const team = new Team(context.asAbsolutePath('dist/rz.js'), log);
  const picker = new Picker(team);
  const editor = new EditorActions();
  const chats = new Chats({ context, team, editor, log });
  const terminals = new Terminals(team);
  const messenger = new Messenger(team, chats, context.workspaceState);
  const progressCalls = new ProgressCalls(team);
  const starting = new Starting(team, picker, chats, progressCalls);
  const comments = new Comments(team, context.workspaceState);
  const sender = new ContextSender(team, picker, messenger);
  const tree = new AgentsTree(team, (files, on) => void sender.files(files, [on]).catch(report));
  const dashboard = new Dashboard(context.extensionUri, team, report);
  const logs = new MessageLogs(team);
  const scrollbacks = new Scrollbacks(team);
  const merging = new Merging(team, progressCalls, messenger);
  const runsTree = new RunsTree(team);
  const reports = new RunReports(team);
  const doctor = new Doctor(team);

  context.subscriptions.push(
    log,
    team,
    editor,
    chats,
    tree,
    dashboard,
    logs,
    scrollbacks,
    doctor,
    progressCalls,
    comments,
    runsTree,
    reports,
    registerPlanLenses(),
    registerCommitFiles(team),
    registerRefresh(team),
    registerNotifications(team, chats, terminals, report),
    registerFixAction(team),
    registerFileProblems(team, log),
    registerEditorAi(team, log),
    registerBadges(team),
    registerTerminalLinks(),
    registerHubSettings(team, log, report),
    registerRzInTerminals(team, context.environmentVariableCollection),
    registerLanguageClient(context.asAbsolutePath('dist/language-server.js'), log, report),
    registerTerminalProfile(terminals, picker),
    registerCommands(
      {
        ...agentCommands(team, picker, messenger),
        ...chatCommands(team, picker, chats, messenger),
        ...contextCommands(sender),
        ...sessionCommands(team, picker, terminals),
        ...paneCommands(team, picker, terminals, scrollbacks),
        ...messageCommands(team, chats, messenger),
        ...reviewCommands({ team, picker, starting, messenger, merging }),
        ...startCommands(team, starting, dashboard),
        ...runCommands({ team, tree: runsTree, reports, dashboard, progressCalls, merging }),
        ...jobCommands(team, context.extensionUri, dashboard),
        ...commentCommands(team, comments, messenger),
        newWorktreeAgent: (chosen) => starting.newWorktreeAgent(chosen),
        openDashboard: (chosen) => dashboard.open(chosen[0]?.session.id),
        startDemo: async () => dashboard.open(await starting.demoTeam()),
        openSelected: () => tree.openSelected(),
        filterAgents: () => tree.askFilter(),
        clearFilter: () => tree.setFilter(''),
        groupAgents: () => tree.askGrouping(),
        exportConversation: async (chosen) =>
          exportConversation(team, await picker.subject(chosen, 'Export Conversation')),
        doctor: () => doctor.show(),
        openWalkthrough: () =>
          vscode.commands.executeCommand('workbench.action.openWalkthrough', `${context.extension.id}#start`),
        newAgent: (chosen) => starting.newAgent(chosen),
        adoptConversation: (chosen) => starting.adoptConversation(chosen),
        attachTerminal: async (chosen) =>
          terminals.attach(await picker.subject(chosen, 'Attach Terminal', isAttachable)),
        openMessageLog: async (chosen) => logs.open(await picker.subject(chosen, 'Open Message Log')),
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
