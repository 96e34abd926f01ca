import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { MCP_SERVER } from '../../../protocol/names';
import { teamTools } from '../../../tools/team-tools';
import { optionsForResume, takeOption } from '../shared/arguments';
import { preApprovedCommands, TOOL_TIMEOUT_SECONDS, type Launch, type LaunchContext } from '../shared/backend';
import { parseSettings } from '../shared/settings-json';
import { pluginFiles } from './plugin-files';
import { OWNER_VARIABLE } from './plugin/owner';
import type { Options } from './plugin/types';
import { RAW_CLIENT, TUI_PLUGIN } from './sources';

const PLUGIN_FILE = 'rz-opencode-plugin.js';
const TUI_CONFIG_FILE = 'rz-opencode-tui.json';
const INSTRUCTIONS_FILE = 'rz-opencode-instructions.md';

const optionShapes = {
  switches: /^(?:-c|--(?:continue|fork|print-logs|pure|mdns|auto|mini|no-replay))$/,
  firstRunOnly: /^(?:-[cs]|--(?:continue|fork|session|prompt))$/,
};

const SUBCOMMAND =
  /^(?:acp|agent|auth|completion|console|db|debug|export|generate|github|import|mcp|models|plugin|providers|run|serve|session|stats|uninstall|upgrade|web)$/;

const ownConfig = z.looseObject({
  plugin: z.array(z.unknown()).default([]),
  instructions: z.array(z.string()).default([]),
});

export const abilitiesFileIn = (folder: string): string => path.join(folder, 'abilities.json');

export function isHeadless(args: string[]): boolean {
  if (args.some((arg) => /^(?:-[hv]|--help|--version)$/.test(arg))) return true;
  const isValue = (index: number) =>
    /^-[^=]+$/.test(args[index - 1] ?? '') && !optionShapes.switches.test(args[index - 1] ?? '');
  return SUBCOMMAND.test(args.find((arg, index) => !arg.startsWith('-') && !isValue(index)) ?? '');
}

export function launch(context: LaunchContext): Launch {
  const inFolder = (...names: string[]) => path.join(context.folder, ...names);
  const urlOf = (...names: string[]) => pathToFileURL(inFolder(...names)).href;
  // It takes one such file, and the person's own comes first.
  const ownTuiConfig = context.env.OPENCODE_TUI_CONFIG;
  const isTuiConfigFree = !ownTuiConfig || path.basename(ownTuiConfig) === TUI_CONFIG_FILE;
  const expectsView = isTuiConfigFree && !context.isOff(TUI_PLUGIN);

  const own = parseSettings(context.env.OPENCODE_CONFIG_CONTENT || '{}', ownConfig, 'OPENCODE_CONFIG_CONTENT');
  // An OpenCode agent that starts another passes on the config that we gave it.
  const config = {
    ...own,
    plugin: [...own.plugin.filter((spec) => !String(spec).endsWith(PLUGIN_FILE)), urlOf(PLUGIN_FILE)],
    instructions: [
      ...own.instructions.filter((file) => path.basename(file) !== INSTRUCTIONS_FILE),
      ...(context.instructions ? [inFolder(INSTRUCTIONS_FILE)] : []),
    ],
  };
  const options = JSON.stringify(pluginOptions(context, expectsView));
  const sources = Object.entries(pluginFiles).map(([name, text]) => [inFolder('plugin', `${name}.ts`), text] as const);
  return {
    args: argumentsOf(context),
    env: {
      OPENCODE_CONFIG_CONTENT: JSON.stringify(config),
      [OWNER_VARIABLE]: '',
      ...(isTuiConfigFree && { OPENCODE_TUI_CONFIG: inFolder(TUI_CONFIG_FILE) }),
    },
    files: {
      ...Object.fromEntries(sources),
      [inFolder(PLUGIN_FILE)]:
        `import { pluginWith } from './plugin/server.ts';\nexport const ZellijAgents = pluginWith(${options});\n`,
      [inFolder(TUI_CONFIG_FILE)]: JSON.stringify({ plugin: expectsView ? [urlOf('plugin', 'interface.ts')] : [] }),
      [inFolder(INSTRUCTIONS_FILE)]: context.instructions ?? '',
    },
  };
}

function argumentsOf({ args, resume, last }: LaunchContext): string[] {
  let kept = resume ? [`--session=${resume}`, ...optionsForResume(args, optionShapes)] : args;
  if (last.mode) kept = [...takeOption(kept, '--agent').rest, `--agent=${last.mode}`];
  if (last.model) kept = [...takeOption(takeOption(kept, '--model').rest, '-m').rest, `--model=${last.model}`];
  return kept;
}

function pluginOptions(context: LaunchContext, expectsView: boolean): Options {
  const { folder, last, hookCommand, handoverCommand, newsCommand } = context;
  const { command, args, env: environment } = context.mcpServer;
  const server = { type: 'local', command: [command, ...args], environment, timeout: TOOL_TIMEOUT_SECONDS * 1000 };
  const toolsThat = (needNoApproval: boolean) =>
    teamTools
      .filter(({ isPreApproved }) => Boolean(isPreApproved) === needNoApproval)
      .map(({ name }) => `${MCP_SERVER}_${name}`);
  return {
    ...context.plugin,
    hookCommand,
    handoverCommand,
    newsCommand,
    abilitiesFile: abilitiesFileIn(folder),
    usageFile: path.join(folder, 'usage.jsonl'),
    instructionsFile: path.join(folder, INSTRUCTIONS_FILE),
    mcp: { name: MCP_SERVER, server },
    approvals: {
      commands: preApprovedCommands,
      folders: [context.longMessages, context.featureFolder].flatMap((each) => each ?? []),
      tools: toolsThat(true),
      guardedTools: toolsThat(false),
    },
    last,
    expectsView,
    mayUseRawClient: !context.isOff(RAW_CLIENT),
  };
}
