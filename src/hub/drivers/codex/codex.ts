import { createHash } from 'node:crypto';
import * as z from 'zod';
import { MCP_SERVER } from '../../../protocol/names';
import { preApprovedTools } from '../../../tools/team-tools';
import { optionsForResume } from '../shared/arguments';
import {
  hookCommandFor,
  SHIFT_TAB,
  TOOL_TIMEOUT_SECONDS,
  usualEvents,
  usualTyping,
  type Backend,
  type Launch,
  type LaunchContext,
} from '../shared/backend';
import { hookReader, usualHooks, type HookReaders } from '../shared/hook-payload';
import { isoTime, optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';

const { StopFailure: _notInCodex, ...sharedHooks } = usualHooks;
const hooks: HookReaders = sharedHooks;

const usage = z.object({ input_tokens: tokenCount, cached_input_tokens: optionalCount, output_tokens: tokenCount });

const transcript: TranscriptFormat = {
  hint: '"token_count"',
  keysArePerFile: true,
  record: z
    .object({
      timestamp: isoTime,
      payload: z.object({ info: z.object({ total_token_usage: usage, last_token_usage: usage }) }),
    })
    .transform(({ timestamp, payload: { info } }) => ({
      // A request has no id, and its count is repeated until the next. The running total tells them apart.
      key: JSON.stringify(Object.values(info).flatMap((counts) => Object.values(counts))),
      at: timestamp,
      input: info.last_token_usage.input_tokens,
      cached: info.last_token_usage.cached_input_tokens,
      output: info.last_token_usage.output_tokens,
    })),
};

export const codex: Backend = {
  id: 'codex',
  name: 'Codex',
  programs: ['codex'],
  testedVersion: '0.177.3',
  spawn: { cmd: ['codex'], env: {} },
  screen: {
    // Where the terminal tells it its colours, it draws a shaded box in the place of the rules.
    input: {
      prompt: /^›\s?/u,
      continuation: /^ {2}|^$/,
      above: /^─/,
      below: /^─{8}/,
      shaded: { sparkle: /[⠁⠂⠄⠈⠐⠠⡀⢀]/u },
    },
    collapsed_paste: /\[Pasted Content \d+ chars\](?: #\d+)?/,
    working: /esc to interrupt|tab to queue/,
    idle: /\? for shortcuts/,
    dialog: /^ {0,2}› \d+\. .*\n(?:.*\n){0,12}.*enter.*esc.*(?:\n.*){0,2}$(?![^])/imu,
    // Its dialogs have no frame, but unlike the transcript they are indented.
    choices: { top: /^\S/, heading: /^ {2}(?:Would you like|Allow the|Folder access)/, mark: '›' },
    title: { working: /^[⠁-⣿] /u, dialog: /^\[ . \] Action Required/u },
  },
  typing: {
    ...usualTyping,
    mode_keys: SHIFT_TAB,
    commands: 'clear compact diff exit fork init mcp model new permissions plan quit resume review skills status'.split(
      ' ',
    ),
  },
  driver: {
    launch,
    readHook: hookReader(hooks),
    ...usualEvents,
    sandboxBlocksRz: true,
    resumes: true,
    transcript,
  },
};

const optionShapes = {
  switches: /^--(?:oss|search|strict-config|approve-for-me|no-[\w-]+|dangerously-[\w-]+|worktree|last|all)$/,
  firstRunOnly: /^(?:-i|--(?:image|last|all))$/,
};

// Codex allows an Interrupt hook three seconds at most.
const HOOK_TIMEOUT_SECONDS = 3;

function launch(context: LaunchContext): Launch {
  const commandFor = (event: string) => hookCommandFor(event, usualEvents, context);
  const events = Object.keys(hooks);
  const trusted = events.map((event) => {
    const name = event.replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase();
    return `${toml(`/<session-flags>/config.toml:${name}:0:0`)}={trusted_hash=${toml(hookHash(name, commandFor(event)))}}`;
  });
  const overrides = [
    ...events.map(
      (event) =>
        `hooks.${event}=[{hooks=[{type="command",command=${toml(commandFor(event))},timeout=${HOOK_TIMEOUT_SECONDS}}]}]`,
    ),
    `hooks.state={${trusted.join(',')}}`,
    `mcp_servers.${MCP_SERVER}=${serverTable(context.mcpServer)}`,
    // Codex's shell would otherwise lose rz.
    `shell_environment_policy.set.PATH=${toml(context.searchPath)}`,
    ...(context.instructions ? [`developer_instructions=${toml(context.instructions)}`] : []),
  ].flatMap((override) => ['-c', override]);
  return {
    args: context.resume
      ? ['resume', context.resume, ...overrides, ...optionsForResume(context.args, optionShapes)]
      : [...overrides, ...context.args],
  };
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
