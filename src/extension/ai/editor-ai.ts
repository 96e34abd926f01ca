import * as vscode from 'vscode';
import { callTool } from '../../client/call-tool';
import { describeIssues } from '../../protocol/errors';
import { pathVariables } from '../../common/paths';
import type { Tool } from '../../tools/team-tools';
import { thisBuild } from '../../protocol/version';
import type { Team } from '../team';
import { modelTools } from './model-tools';
import { answerInChat } from './participant';

const PARTICIPANT = 'zellijAgents.rz';
const MCP_PROVIDER = 'zellijAgents.mcp';

/** Offers the team to the editor's own AI. A fork may lack any of these APIs, or have one that throws. */
export function registerEditorAi(team: Team, log: vscode.LogOutputChannel): vscode.Disposable {
  const offers: (() => vscode.Disposable)[] = [
    () => {
      const participant = vscode.chat.createChatParticipant(PARTICIPANT, (...call) => answerInChat(team, ...call));
      participant.iconPath = new vscode.ThemeIcon('hubot');
      return participant;
    },
    ...[...modelTools].map(
      ([name, tool]) =>
        () =>
          vscode.lm.registerTool(name, modelTool(team, tool)),
    ),
    () =>
      vscode.lm.registerMcpServerDefinitionProvider(MCP_PROVIDER, {
        provideMcpServerDefinitions: () => [
          new vscode.McpStdioServerDefinition(
            'Zellij Agents',
            team.hub.paths.launcher,
            ['mcp'],
            pathVariables(process.env),
            thisBuild().version,
          ),
        ],
        // The launcher is written when a hub is started.
        resolveMcpServerDefinition: (server) => team.hub.connect().then(() => server),
      }),
  ];
  const registered = offers.flatMap((offer) => {
    try {
      return [offer()];
    } catch (error) {
      log.info(`This editor lacks a chat, tool or MCP API: ${String(error)}`);
      return [];
    }
  });
  return vscode.Disposable.from(...registered);
}

function modelTool(team: Team, tool: Tool): vscode.LanguageModelTool<Record<string, unknown>> {
  return {
    prepareInvocation: ({ input: { target, text } }) => {
      if (tool.effect === 'reads') return {};
      const message = new vscode.MarkdownString().appendText(String(text));
      return { confirmationMessages: { title: `Send this to ${String(target)}?`, message } };
    },
    async invoke({ input }, token) {
      const { inputOf } = await import('../../tools/input');
      const { data, error } = inputOf(tool).safeParse(input);
      if (error) throw new Error(describeIssues(error.issues));
      const { isError, text } = await callTool(team.clientFor('tool'), tool, data, signalOf(token));
      if (isError) throw new Error(text);
      return new vscode.LanguageModelToolResult([new vscode.LanguageModelTextPart(text)]);
    },
  };
}

function signalOf(token: vscode.CancellationToken): AbortSignal {
  const controller = new AbortController();
  token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}
