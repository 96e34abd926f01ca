import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { MCP_SERVER } from '../../../protocol/names';
import { teamTools } from '../../../tools/team-tools';
import { optionsForResume } from '../shared/arguments';
import {
  ESCAPE,
  preApprovedCommands,
  TOOL_TIMEOUT_SECONDS,
  usualEvents,
  usualTyping,
  type Backend,
  type Launch,
  type LaunchContext,
} from '../shared/backend';
import { hookReader, usualHooks } from '../shared/hook-payload';
import { parseSettings } from '../shared/settings-json';
import { optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';
import { pluginSource } from './plugin-source';

const cache = z.object({ read: tokenCount, write: tokenCount });

const transcript: TranscriptFormat = {
  hint: '"tokens"',
  record: z
    .object({
      id: z.string(),
      at: z.number(),
      tokens: z.object({ input: tokenCount, output: tokenCount, reasoning: optionalCount, cache }),
    })
    .transform(({ id, at, tokens: { input, output, reasoning, cache } }) => ({
      key: id,
      at,
      input: input + cache.read + cache.write,
      cached: cache.read,
      output: output + reasoning,
    })),
};

export const opencode: Backend = {
  id: 'opencode',
  name: 'OpenCode',
  programs: ['opencode', '.opencode', 'opencode.exe'],
  testedVersion: '1.19.5',
  spawn: { cmd: ['opencode'], env: {} },
  screen: {
    input: { bar: '┃', foot: /╹▀+/u },
    // The first screen has its box in the middle, with tips below.
    footer_lines: 8,
    placeholder: /^Ask anything/,
    collapsed_paste: /\[Pasted ~\d+ lines\]/,
    working: /^\s*[⬝■]{3}|esc (?:again to )?interrupt/mu,
    other_mode: /exit shell mode/,
    dialog: /^ *┃ .*(?:enter (?:confirm|submit)|esc dismiss).*(?:\n.*){0,3}$(?![^])/mu,
    choices: { top: /^(?! *┃)/, row: /Allow once {3}Allow always {3}Reject|Confirm {3}Cancel/ },
    cursor_in_box: true,
  },
  typing: {
    ...usualTyping,
    // It drops an Enter now and then, while it is loading a resumed conversation.
    resubmit_after_ms: 3000,
    mode_keys: '\t',
    interrupt_keys: [ESCAPE, ESCAPE],
    commands: 'agents clear compact exit export help init models new redo review sessions status undo'.split(' '),
  },
  commandFiles: [
    {
      folders: ['.opencode', '~/.config/opencode'].flatMap((folder) => [`${folder}/command`, `${folder}/commands`]),
      file: /^([^/]+)\.md$/,
    },
  ],
  driver: { launch, readHook: hookReader(usualHooks), ...usualEvents, resumes: true, transcript },
};

const optionShapes = {
  switches: /^(?:-c|--(?:continue|fork|print-logs|pure|mdns|auto|mini|no-replay))$/,
  firstRunOnly: /^(?:-[cs]|--(?:continue|fork|session|prompt))$/,
};

const ownConfig = z.looseObject({
  plugin: z.array(z.unknown()).default([]),
  instructions: z.array(z.string()).default([]),
  mcp: z.record(z.string(), z.unknown()).default({}),
  permission: z.record(z.string(), z.unknown()).default({}),
});

const PLUGIN_FILE = 'rz-opencode-plugin.js';

function launch(context: LaunchContext): Launch {
  const [plugin, instructions] = [path.join(context.folder, PLUGIN_FILE), path.join(context.folder, 'instructions.md')];
  // An OpenCode agent that starts another passes on the config that we gave it.
  const inherited = context.env.OPENCODE_CONFIG_CONTENT;
  const own = parseSettings(
    !inherited || inherited.includes(PLUGIN_FILE) ? '{}' : inherited,
    ownConfig,
    'OPENCODE_CONFIG_CONTENT',
  );
  const { command, args, env: environment } = context.mcpServer;
  const server = { type: 'local', command: [command, ...args], environment, timeout: TOOL_TIMEOUT_SECONDS * 1000 };
  const config = {
    ...own,
    mcp: { ...own.mcp, [MCP_SERVER]: server },
    plugin: [...own.plugin, pathToFileURL(plugin).href],
    instructions: [...own.instructions, ...(context.instructions ? [instructions] : [])],
  };
  const allowed = {
    bash: preApprovedCommands.flatMap((command) => [command, `${command} *`]),
    external_directory: [context.longMessages, context.featureFolder].flatMap((folder) =>
      folder ? `${folder}/*` : [],
    ),
  };
  // OpenCode runs any MCP tool unasked, unless it is told otherwise.
  const tools = Object.fromEntries(
    teamTools.map(({ name, isPreApproved }) => [`${MCP_SERVER}_${name}`, isPreApproved ? 'allow' : 'ask']),
  );
  const { hookCommand, handoverCommand, newsCommand } = context;
  const usageFile = path.join(context.folder, 'usage.jsonl');
  return {
    args: context.resume
      ? [`--session=${context.resume}`, ...optionsForResume(context.args, optionShapes)]
      : context.args,
    env: { OPENCODE_CONFIG_CONTENT: JSON.stringify(config) },
    files: {
      [plugin]: pluginSource({ hookCommand, handoverCommand, newsCommand, usageFile, allowed, tools }),
      [instructions]: context.instructions ?? '',
    },
  };
}
