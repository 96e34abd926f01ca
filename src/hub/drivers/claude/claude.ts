import path from 'node:path';
import * as z from 'zod';
import { RzError } from '../../../protocol/errors';
import { MCP_SERVER } from '../../../protocol/names';
import { preApprovedTools } from '../../../tools/team-tools';
import { optionsForResume, takeOption } from '../shared/arguments';
import {
  hookCommandFor,
  preApprovedCommands,
  SHIFT_TAB,
  usualEvents,
  usualTyping,
  type Backend,
  type Launch,
  type LaunchContext,
} from '../shared/backend';
import { hookReader, usualHooks } from '../shared/hook-payload';
import { parseSettings, withHooks } from '../shared/settings-json';
import { isoTime, optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';

const usage = z.object({
  input_tokens: tokenCount,
  output_tokens: tokenCount,
  cache_creation_input_tokens: optionalCount,
  cache_read_input_tokens: optionalCount,
});

const transcript: TranscriptFormat = {
  hint: '"usage"',
  subagentsOf: (file) => path.join(file.replace(/\.jsonl$/, ''), 'subagents'),
  record: z
    .object({ type: z.literal('assistant'), timestamp: isoTime, message: z.object({ id: z.string(), usage }) })
    .transform(({ timestamp, message: { id, usage } }) => ({
      key: id,
      at: timestamp,
      input: usage.input_tokens + usage.cache_creation_input_tokens + usage.cache_read_input_tokens,
      cached: usage.cache_read_input_tokens,
      output: usage.output_tokens,
    })),
};

export const claude: Backend = {
  id: 'claude',
  name: 'Claude Code',
  programs: ['claude', 'claude.exe'],
  testedVersion: '2.1.357',
  spawn: { cmd: ['claude'], env: {} },
  screen: {
    input: { prompt: /^❯\s?/u, continuation: /^ {2}|^$/, above: /^─/, below: /^─{8}/ },
    footer_lines: 14,
    collapsed_paste: /\[Pasted text #\d+(?: \+\d+ lines)?\]/,
    working: /esc to interrupt/,
    // A draft or a narrow pane takes the working hint away too, so idle needs its own.
    idle: /\? for shortcuts/,
    other_mode: /enter to (?:return|open)|search prompts:/,
    dialog: /^ {1,4}❯ \S.*\n(?:.*\n){0,12}.*(?:esc|Esc) to \w+.*(?:\n.*){0,2}$(?![^])/mu,
    choices: { top: /^[─▔]{8}/, mark: '❯' },
    // After a crash it leaves the alternate screen, and can be scrolled. Its box and all its dialogs start with a rule.
    live_area: /^[─▔╌]{8}.*\n.*\n/mu,
    title: { working: /^[◐◑] /u, idle: /^✳ /u },
  },
  typing: {
    ...usualTyping,
    mode_keys: SHIFT_TAB,
    clear_keys: '\x03',
    attaches_mentions: true,
    commands: (
      'add-dir agents clear compact config context cost doctor effort exit export help hooks init mcp memory model' +
      ' permissions plan resume review rewind security-review skills status usage'
    ).split(' '),
  },
  commandFiles: [
    { folders: ['.claude/commands', '~/.claude/commands'], file: /^(.+)\.md$/ },
    { folders: ['.claude/skills', '~/.claude/skills'], file: /^([^/]+)\/SKILL\.md$/ },
  ],
  driver: { launch, readHook: hookReader(usualHooks), ...usualEvents, resumes: true, transcript },
};

const optionShapes = {
  switches:
    /^(?:-c|--(?:continue|verbose|ide|bare|brief|(?:no-)?chrome|strict-mcp-config|fork-session|.*skip-permissions))$/,
  lists: /^--(?:add-dir|(?:dis)?allowed-?[tT]ools|betas|mcp-config|tools)$/,
  firstRunOnly: /^(?:-[cr]|--(?:continue|resume|session-id|fork-session))$/,
};

const ownSettings = z.looseObject({
  hooks: z.record(z.string(), z.array(z.unknown())).optional(),
  permissions: z.looseObject({ allow: z.array(z.string()).optional() }).optional(),
});

// Claude keeps only the last --settings and --append-system-prompt, so the person's are merged with ours.
function launch(context: LaunchContext): Launch {
  const settings = takeOption(
    context.resume ? optionsForResume(context.args, optionShapes) : context.args,
    '--settings',
  );
  const prompts = takeOption(settings.rest, '--append-system-prompt');
  const instructions = [...prompts.values, context.instructions].filter(Boolean).join('\n\n');
  const own = readOwnSettings(settings.values.at(-1) ?? '{}', context);
  const allow = [
    ...(own.permissions?.allow ?? []),
    ...preApprovedCommands.flatMap((command) => [`Bash(${command})`, `Bash(${command} *)`]),
    ...preApprovedTools.map((tool) => `mcp__${MCP_SERVER}__${tool}`),
    `Read(/${context.longMessages}/**)`,
    ...(context.featureFolder ? ['Read', 'Edit'].map((tool) => `${tool}(/${context.featureFolder}/**)`) : []),
  ];
  const hooks = withHooks(own.hooks, Object.keys(usualHooks), (event) => ({
    command: hookCommandFor(event, usualEvents, context),
  }));
  const file = path.join(context.folder, 'claude-settings.json');
  const servers = path.join(context.folder, 'claude-mcp.json');
  return {
    args: [
      // It takes a list, so it must not come just before the person's own words.
      `--mcp-config=${servers}`,
      `--settings=${file}`,
      ...(instructions ? [`--append-system-prompt=${instructions}`] : []),
      ...(context.resume ? [`--resume=${context.resume}`] : []),
      ...prompts.rest,
    ],
    files: {
      [file]: JSON.stringify({ ...own, hooks, permissions: { ...own.permissions, allow } }),
      [servers]: JSON.stringify({ mcpServers: { [MCP_SERVER]: context.mcpServer } }),
    },
  };
}

function readOwnSettings(value: string, { cwd, readFile }: LaunchContext) {
  const json = value.trimStart().startsWith('{') ? value : readFile(path.resolve(cwd, value));
  if (json === undefined)
    throw new RzError('usage', `The settings file ${value} does not exist: check the path after --settings.`);
  return parseSettings(json, ownSettings, 'The value of --settings');
}
