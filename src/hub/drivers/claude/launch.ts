import path from 'node:path';
import * as z from 'zod';
import { RzError } from '../../../protocol/errors';
import { MCP_SERVER } from '../../../protocol/names';
import { preApprovedTools } from '../../../tools/team-tools';
import { optionsForResume, takeOption } from '../shared/arguments';
import { hookCommandFor, preApprovedCommands, usualEvents, type Launch, type LaunchContext } from '../shared/backend';
import { parseSettings, withHooks } from '../shared/settings-json';
import { hookEvents } from './hooks';
import { modFiles } from './mod-files';
import { MOD } from './sources';

const DIALOG_WAIT_SECONDS = 7 * 24 * 3600;
const SKIP_PERMISSIONS = '--dangerously-skip-permissions';
// The person can switch Claude's sandbox on at any time, and an MCP server runs outside it.
const SANDBOX_ADVICE = `If a sandbox blocks the rz command, use the tools of the MCP server "${MCP_SERVER}", which do the same.`;

const optionShapes = {
  switches: new RegExp(
    '^(?:-c|--(?:continue|verbose|ide|bare|brief|(?:no-)?chrome|strict-mcp-config|fork-session|safe-mode|restricted' +
      '|ax-screen-reader|allow-account-switch|disable-slash-commands|exclude-dynamic-.*|.*skip-permissions))$',
  ),
  lists: /^--(?:add-dir|(?:dis)?allowed-?[tT]ools|betas|mcp-config|tools|file)$/,
  firstRunOnly: /^(?:-[cr]|--(?:continue|resume|session-id|fork-session|from-pr|teleport))$/,
};

const headlessOption = /^(?:-[hpv]|--(?:print|help|version|bg|background|desktop))$/;
const subcommands = (
  'accept-program agents auth auto-mode doctor gateway import install kill logs mcp plugin plugins purge respawn rm' +
  ' setup-token stop ultrareview update upgrade'
).split(' ');

const ownSettings = z.looseObject({
  hooks: z.record(z.string(), z.array(z.unknown())).optional(),
  permissions: z.looseObject({ allow: z.array(z.string()).optional() }).optional(),
});

export const isHeadless = (args: string[]): boolean =>
  subcommands.includes(args[0] ?? '') || args.some((arg) => headlessOption.test(arg));

// Claude keeps only the last --settings and --append-system-prompt, so the person's are merged with ours.
export function launch(context: LaunchContext): Launch {
  const given = context.resume ? optionsForResume(context.args, optionShapes) : context.args;
  const settings = takeOption(withModel(withMode(given, context.last.mode), context.last.model), '--settings');
  const prompts = takeOption(settings.rest, '--append-system-prompt');
  const ours = context.instructions ? [context.instructions, SANDBOX_ADVICE] : [];
  const instructions = [...prompts.values, ...ours].filter(Boolean).join('\n\n');
  const settingsFile = path.join(context.folder, 'claude-settings.json');
  const serversFile = path.join(context.folder, 'claude-mcp.json');
  const modFolder = path.join(context.folder, 'claude-mod');
  const hasMod = !context.isOff(MOD);
  return {
    args: [
      // It takes a list, so it must not come just before the person's own words.
      `--mcp-config=${serversFile}`,
      `--settings=${settingsFile}`,
      ...(hasMod ? [`--plugin-dir=${modFolder}`] : []),
      ...(instructions ? [`--append-system-prompt=${instructions}`] : []),
      ...(context.resume ? [`--resume=${context.resume}`] : []),
      ...prompts.rest,
    ],
    files: {
      [settingsFile]: JSON.stringify(settingsFor(settings.values.at(-1) ?? '{}', context)),
      [serversFile]: JSON.stringify({ mcpServers: { [MCP_SERVER]: context.mcpServer } }),
      ...(hasMod && modFiles(modFolder, context.plugin)),
    },
  };
}

function withMode(args: string[], mode: string | undefined): string[] {
  if (mode === undefined) return args;
  // That switch would overrule the mode. Its weaker form leaves the person free to go back to it.
  const weaken = (arg: string) => (arg === SKIP_PERMISSIONS ? '--allow-dangerously-skip-permissions' : arg);
  return [`--permission-mode=${mode}`, ...takeOption(args, '--permission-mode').rest.map(weaken)];
}

function withModel(args: string[], model: string | undefined): string[] {
  const { values, rest } = takeOption(args, '--model');
  // That alias stands for two models, of which Claude reports only the one in use.
  return model === undefined || values.at(-1) === 'opusplan' ? args : [`--model=${model}`, ...rest];
}

// Claude puts the person's deny and ask rules before any allow rule, and checks a redirection as a write of its own.
function settingsFor(ownValue: string, context: LaunchContext): object {
  const own = readOwnSettings(ownValue, context);
  const allow = [
    ...(own.permissions?.allow ?? []),
    ...preApprovedCommands.flatMap((command) => [`Bash(${command})`, `Bash(${command} *)`]),
    ...preApprovedTools.map((tool) => `mcp__${MCP_SERVER}__${tool}`),
    `Read(/${context.longMessages}/**)`,
    ...(context.featureFolder ? ['Read', 'Edit'].map((tool) => `${tool}(/${context.featureFolder}/**)`) : []),
  ];
  const hooks = withHooks(own.hooks, hookEvents, (event) =>
    event === 'PermissionRequest'
      ? { command: context.askCommand, timeout: DIALOG_WAIT_SECONDS }
      : { command: hookCommandFor(event, usualEvents, context) },
  );
  return { ...own, hooks, permissions: { ...own.permissions, allow } };
}

function readOwnSettings(value: string, { cwd, readFile }: LaunchContext) {
  const json = value.trimStart().startsWith('{') ? value : readFile(path.resolve(cwd, value));
  if (json === undefined)
    throw new RzError('usage', `The settings file ${value} does not exist: check the path after --settings.`);
  return parseSettings(json, ownSettings, 'The value of --settings');
}
