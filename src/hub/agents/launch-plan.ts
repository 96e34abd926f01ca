import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { joinSearchPaths } from '../../common/environment';
import { pathVariables, type Environment, type Paths } from '../../common/paths';
import { fillCommand, mentions, type CommandTemplate } from '../../config/command-template';
import { agentFiles } from '../base/agent-files';
import { checkFolder, requireProgram } from '../base/must-exist';
import type { Agent } from '../base/store/agents';
import { indexOfCli, programIndex } from '../drivers/registry';
import type { Backend } from '../drivers/shared/backend';
import { hookCommand } from '../drivers/shared/hook-script';
import { resumeMethod } from '../drivers/shared/resuming';
import { CONVERSATION, launchScript, type Invocation } from './launch-script';
import { wrapperLength } from './wrapper-script';

export interface LaunchRequest {
  paths: Paths;
  agent: Agent;
  backend: Backend;
  env: Environment;
  instructions: string | undefined;
  hubVariables: Record<string, string>;
  /** Only for a backend that `takesPromptAsArgument`. */
  prompt?: string;
  /** The agent's script is already running, and its command has asked for this CLI. */
  isWrapped?: boolean;
  /** Goes before the agent's own PATH. */
  shimFolder?: string;
}

/** Where we can see the input box, a first prompt goes as a message, with its checks and its reply. */
export const takesPromptAsArgument = (backend: Backend): boolean =>
  !backend.screen && mentions(backend.spawn, 'prompt');

/** The files that start an agent, by path. */
export function planLaunch(request: LaunchRequest): Record<string, string> {
  const { paths, agent, backend } = request;
  checkFolder(agent.cwd);
  const own = agentFiles(paths, agent.id);
  const first = invocation(request, backend.spawn, undefined);
  const resume = resumeMethod(backend) && invocation(request, backend.resume ?? backend.spawn, CONVERSATION);

  const script = launchScript({
    variables: {
      ...pathVariables(process.env),
      RZ_AGENT_ID: agent.id,
      PATH: joinSearchPaths(request.shimFolder, agent.search_path),
    },
    cwd: agent.cwd,
    hookCommand: hookCommand(paths, agent.id),
    conversationFile: own.conversation,
    terminalFile: own.terminal,
    pidFile: request.isWrapped ? '/dev/null' : own.pid,
    first,
    resume,
  });
  return { ...resume?.files, ...first.files, [request.isWrapped ? own.wrappedScript : own.script]: script };
}

function invocation(request: LaunchRequest, template: CommandTemplate, conversation: string | undefined) {
  const { paths, agent, backend } = request;
  const { head, args, env } = commandOf(request, template, conversation);
  const [name = '', ...rest] = head;
  const binary = requireProgram(name, agent.search_path, agent.cwd);
  const own = agentFiles(paths, agent.id);
  const launch = backend.driver?.launch({
    program: [binary, ...rest],
    args,
    cwd: agent.cwd,
    env: { ...request.env, ...env, ...assignmentsIn(head) },
    hookCommand: hookCommand(paths, agent.id),
    handoverCommand: `${hookCommand(paths, agent.id)} handover`,
    newsCommand: `${hookCommand(paths, agent.id)} news`,
    askCommand: `${hookCommand(paths, agent.id)} ask`,
    plugin: {
      eventPrefix: path.join(paths.hookSpool, `${agent.id}.`),
      socket: paths.pluginSocket,
      url: `http://localhost/${agent.id}`,
    },
    isOff: (source) => backend.sourcesOff?.includes(source) ?? false,
    last: { model: agent.model, mode: agent.mode },
    // Some CLIs give a server little of the pane's environment.
    mcpServer: {
      command: paths.launcher,
      args: ['mcp'],
      env: { ...request.hubVariables, RZ_AGENT_ID: agent.id, PATH: agent.search_path },
    },
    instructions: request.instructions,
    folder: own.folder,
    longMessages: own.longMessages,
    featureFolder: agent.feature && path.dirname(agent.feature.brief),
    searchPath: agent.search_path,
    resume: backend.resume ? undefined : conversation,
    readFile: (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined),
  });
  const run: Invocation = {
    argv: [...(launch?.program ?? [binary, ...rest]), ...(launch?.args ?? args)],
    env: { ...env, ...launch?.env },
  };
  return { ...run, files: launch?.files };
}

/** The variables that a prefix such as `env X=1` sets. */
const assignmentsIn = (words: string[]): Record<string, string> =>
  Object.fromEntries(
    words.flatMap((word) =>
      /^\w+=/.test(word) ? [[word.slice(0, word.indexOf('=')), word.slice(word.indexOf('=') + 1)]] : [],
    ),
  );

/** Splits the command where our own arguments go: after the words that name the program. */
function commandOf(
  { agent, backend, prompt, isWrapped }: LaunchRequest,
  template: CommandTemplate,
  conversation: string | undefined,
) {
  const filled = fillCommand(template, {
    // The space keeps a prompt from being read as an option.
    prompt: conversation ? undefined : prompt?.replace(/^-/, ' -'),
    title: agent.name,
    cwd: agent.cwd,
    folder_path: agent.cwd,
    backend_id: backend.id,
    resume_token: conversation,
    session_id: conversation,
  });
  const headLength = Math.max(
    indexOfCli(backend, agent.command) + 1,
    programIndex(agent.command) + 1,
    wrapperLength(agent.command),
  );
  const [givenHead, givenArgs] = [agent.command.slice(0, headLength), agent.command.slice(headLength)];
  const namesBackend = !isWrapped && agent.command[0] === backend.id && filled.argv.length > 0;
  if (!namesBackend && template === backend.spawn) return { head: givenHead, args: givenArgs, env: filled.env };

  const firstOption = filled.argv.findIndex((word) => word.startsWith('-'));
  const afterCli = backend.driver ? indexOfCli(backend, filled.argv) + 1 : 0;
  const split = afterCli > 1 ? afterCli : firstOption < 1 ? filled.argv.length : firstOption;
  return { head: filled.argv.slice(0, split), args: [...filled.argv.slice(split), ...givenArgs], env: filled.env };
}
