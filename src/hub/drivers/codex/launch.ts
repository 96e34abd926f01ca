import { createHash } from 'node:crypto';
import path from 'node:path';
import { shellQuote } from '../../../common/text';
import { MCP_SERVER } from '../../../protocol/names';
import { preApprovedTools } from '../../../tools/team-tools';
import { hookCommandFor, TOOL_TIMEOUT_SECONDS, usualEvents, type Launch, type LaunchContext } from '../shared/backend';
import { parseArguments, type Option } from './arguments';
import { hookEvents } from './hooks';
import { readSettings, type Settings } from './settings';
import { SERVER, socketIn } from './sources';
import { START_SCRIPT } from './start-script';

// Codex allows an Interrupt hook three seconds at most.
const HOOK_TIMEOUT_SECONDS = 3;

const FIRST_RUN_ONLY = /^--(?:image|last|all)$/;
const FOR_SERVER_TOO = /^--(?:config|enable|disable|strict-config)$/;
/** With any other option Codex refuses a server, or may apply the option to the interface alone. */
const WORKS_WITH_SERVER = /^--(?:config|enable|disable|strict-config|model|image|cd|no-alt-screen)$/;
const WORKS_IN_NEW_CONVERSATION = /^--(?:sandbox|ask-for-approval)$/;

export function launch(context: LaunchContext): Launch {
  const { program, resume } = context;
  const { options, command } = parseArguments(context.args);
  const settings = readSettings(context);
  // A resumed conversation gets back its own model and mode, unless a model is named.
  const isDropped = ({ name }: Option) => FIRST_RUN_ONLY.test(name) || (name === '--model' && context.last.model);
  const kept = resume ? options.filter((option) => !isDropped(option)) : options;
  const own = resume ? wordsOf(kept) : context.args;
  const instructions = instructionsOverride(context, settings);
  const withOurs = (events: string[], words: string[]) => [
    ...overrides(context, events),
    ...instructions,
    ...withoutInstructions(words, instructions.length > 0 ? options : []),
  ];

  const script = path.join(context.folder, 'codex-start.sh');
  const socket = socketIn(context.folder);
  const startWith = (server: string, client: string): Launch => ({
    program: ['/bin/sh', script, socket, server, client, resume ?? '', ...program],
    args: [...(resume ? ['resume', resume] : []), ...withOurs(hookEvents, own)],
    files: { [script]: START_SCRIPT },
  });
  if (!canUseServer(context, kept, settings) || (command && !resume)) return startWith('', '');

  // The server tells of dialogs itself, and only of those that are shown.
  const serverEvents = hookEvents.filter((event) => event !== 'PermissionRequest');
  const serverOptions = wordsOf(kept.filter(({ name }) => FOR_SERVER_TOO.test(name)));
  const server = [...program, 'app-server', '--listen', `unix://${socket}`, ...withOurs(serverEvents, serverOptions)];
  // The interface learns its folder only from --cd.
  const addsFolder = settings.knownFolder === settings.folder && !kept.some(isFolderOption);
  const cd = addsFolder ? ['--cd', settings.folder] : [];
  const remote = ['--remote', `unix://${socket}`, ...cd, ...withoutInstructions(own, options)];
  const client = [lineOf(program), ...(resume ? ['resume "$conversation"'] : []), lineOf(remote)];
  return startWith(lineOf(server), client.join(' '));
}

/**
 * Against a server, Codex checks trust only for the very folder that --cd names, and the conversation in which
 * the person first trusts it stays read-only. So a question of trust is left to a plain start.
 */
function canUseServer({ isOff, resume }: LaunchContext, options: Option[], { folder, knownFolder }: Settings): boolean {
  const works = ({ name }: Option) => WORKS_WITH_SERVER.test(name) || (!resume && WORKS_IN_NEW_CONVERSATION.test(name));
  const isTrustSettled = options.some(isFolderOption) ? knownFolder === folder : knownFolder !== undefined;
  return !isOff(SERVER) && isTrustSettled && options.every(works);
}

const isFolderOption = ({ name }: Option): boolean => name === '--cd';

const wordsOf = (options: Option[]): string[] => options.flatMap(({ words }) => words);

const lineOf = (words: string[]): string => words.map(shellQuote).join(' ');

/** Ours follow the person's, which they would otherwise replace. */
function instructionsOverride({ instructions }: LaunchContext, settings: Settings): string[] {
  if (!instructions) return [];
  const own = settings.get('developer_instructions');
  const joined = typeof own === 'string' && own !== '' ? `${own}\n\n${instructions}` : instructions;
  return ['-c', `developer_instructions=${toml(joined)}`];
}

function withoutInstructions(words: string[], options: Option[]): string[] {
  const given = options.filter(
    ({ name, value = '' }) => name === '--config' && /^developer_instructions\s*=/.test(value),
  );
  return given.reduce((rest, option) => {
    const start = rest.findIndex((_, index) => option.words.every((word, offset) => rest[index + offset] === word));
    return start < 0 ? rest : rest.toSpliced(start, option.words.length);
  }, words);
}

function overrides(context: LaunchContext, events: string[]): string[] {
  const commandFor = (event: string) => hookCommandFor(event, usualEvents, context);
  const trusted = events.map((event) => {
    const name = event.replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase();
    return `${toml(`/<session-flags>/config.toml:${name}:0:0`)}={trusted_hash=${toml(hookHash(name, commandFor(event)))}}`;
  });
  return [
    ...events.map(
      (event) =>
        `hooks.${event}=[{hooks=[{type="command",command=${toml(commandFor(event))},timeout=${HOOK_TIMEOUT_SECONDS}}]}]`,
    ),
    `hooks.state={${trusted.join(',')}}`,
    `mcp_servers.${MCP_SERVER}=${serverTable(context.mcpServer)}`,
    // Codex's shell would otherwise lose rz.
    `shell_environment_policy.set.PATH=${toml(context.searchPath)}`,
  ].flatMap((override) => ['-c', override]);
}

function serverTable({ command, args, env }: LaunchContext['mcpServer']): string {
  const variables = Object.entries(env).map(([name, value]) => `${name}=${toml(value)}`);
  const approved = preApprovedTools.map((tool) => `${tool}={approval_mode="approve"}`);
  const settings = [
    `command=${toml(command)}`,
    `args=[${args.map(toml).join()}]`,
    `env={${variables.join()}}`,
    `tool_timeout_sec=${TOOL_TIMEOUT_SECONDS}`,
    'default_tools_approval_mode="prompt"',
    `tools={${approved.join()}}`,
  ];
  return `{${settings.join()}}`;
}

/** Codex trusts a hook by the hash of its definition, keys sorted. Giving it here vouches for our hooks, for this launch only. */
function hookHash(eventName: string, command: string): string {
  const definition = {
    event_name: eventName,
    hooks: [{ async: false, command, timeout: HOOK_TIMEOUT_SECONDS, type: 'command' }],
  };
  return `sha256:${createHash('sha256').update(JSON.stringify(definition)).digest('hex')}`;
}

// A JSON string is a TOML string.
const toml = (text: string): string => JSON.stringify(text);
