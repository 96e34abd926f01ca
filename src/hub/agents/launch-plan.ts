import { existsSync, readFileSync, statSync } from 'node:fs';
import type { Backend } from '../../backends/backend';
import { programIndex } from '../../backends/registry';
import { fillCommand, mentions, type CommandTemplate } from '../../config/command-template';
import { RzError } from '../../protocol/errors';
import { pathVariables, type Environment, type Paths } from '../../protocol/paths';
import { oneLine } from '../../protocol/text';
import { findProgram } from '../../zellij/find-program';
import { agentFiles } from '../agent-files';
import { hookCommand } from '../hooks/hook-script';
import type { Agent } from '../store/agents';
import { CONVERSATION, launchScript, type Invocation } from './launch-script';
import { resumeMethod } from './resumable';

export interface LaunchRequest {
  paths: Paths;
  agent: Agent;
  backend: Backend;
  env: Environment;
  instructions: string | undefined;
  /** Only for a backend that `takesPromptAsArgument`. */
  prompt?: string;
}

/** Where we can see the input box, a first prompt goes as a message, with its checks and its reply. */
export const takesPromptAsArgument = (backend: Backend): boolean =>
  !backend.screen && mentions(backend.spawn, 'prompt');

/** The files that start an agent, by path. Zellij would accept a missing folder or program, so they are refused here. */
export function planLaunch(request: LaunchRequest): Record<string, string> {
  const { paths, agent, backend } = request;
  checkFolder(agent.cwd);
  const own = agentFiles(paths, agent.id);
  const first = invocation(request, backend.spawn, undefined);
  const resume = resumeMethod(backend) && invocation(request, backend.resume ?? backend.spawn, CONVERSATION);
  const script = launchScript({
    variables: { ...pathVariables(process.env), RZ_AGENT_ID: agent.id, PATH: agent.search_path },
    cwd: agent.cwd,
    hookCommand: hookCommand(paths, agent.id),
    conversationFile: own.conversation,
    terminalFile: own.terminal,
    first,
    resume,
  });
  return { ...first.files, [own.script]: script };
}

export function checkFolder(folder: string): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new RzError(
      'missing-folder',
      `The folder ${oneLine(folder, 300)} does not exist: create it, or choose another.`,
    );
  }
}

function invocation(request: LaunchRequest, template: CommandTemplate, conversation: string | undefined) {
  const { paths, agent, backend } = request;
  const { head, args, env } = commandOf(request, template, conversation);
  const [name = '', ...rest] = head;
  const binary = findProgram(name, agent.search_path, agent.cwd);
  if (!binary) {
    const advice = name.includes('/')
      ? 'check the path, and that the file is executable'
      : 'install it, or give its full path';
    throw new RzError('missing-program', `The program "${oneLine(name, 200)}" was not found: ${advice}.`);
  }
  const own = agentFiles(paths, agent.id);
  const launch = backend.integration?.launch({
    args,
    cwd: agent.cwd,
    env: { ...request.env, ...env },
    hookCommand: hookCommand(paths, agent.id),
    handoverCommand: `${hookCommand(paths, agent.id)} handover`,
    instructions: request.instructions,
    folder: own.folder,
    longMessages: own.longMessages,
    searchPath: agent.search_path,
    resume: backend.resume ? undefined : conversation,
    readFile: (file) => (existsSync(file) ? readFileSync(file, 'utf8') : undefined),
  });
  const run: Invocation = { argv: [binary, ...rest, ...(launch?.args ?? args)], env: { ...env, ...launch?.env } };
  return { ...run, files: launch?.files };
}

/** Splits the command where our own arguments go: after the words that name the program. */
function commandOf(
  { agent, backend, prompt }: LaunchRequest,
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
  const headLength = Math.max(programIndex(agent.command), 0) + 1;
  const [givenHead, givenArgs] = [agent.command.slice(0, headLength), agent.command.slice(headLength)];
  const namesBackend = agent.command[0] === backend.id && filled.argv.length > 0;
  if (!namesBackend && template === backend.spawn) return { head: givenHead, args: givenArgs, env: filled.env };

  const firstOption = filled.argv.findIndex((word) => word.startsWith('-'));
  const split = firstOption < 1 ? filled.argv.length : firstOption;
  return { head: filled.argv.slice(0, split), args: [...filled.argv.slice(split), ...givenArgs], env: filled.env };
}
