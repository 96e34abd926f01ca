import path from 'node:path';
import * as z from 'zod';
import { shellQuote } from '../../../common/text';
import { MCP_SERVER } from '../../../protocol/names';
import { preApprovedTools } from '../../../tools/team-tools';
import { optionsForResume } from '../shared/arguments';
import {
  hookCommandFor,
  preApprovedCommands,
  SHIFT_TAB,
  TOOL_TIMEOUT_SECONDS,
  usualTyping,
  type Backend,
  type Launch,
  type LaunchContext,
} from '../shared/backend';
import { failure } from '../shared/failures';
import { hookReader, usualHooks, type HookReaders } from '../shared/hook-payload';
import { parseSettings, withHooks } from '../shared/settings-json';
import { isoTime, optionalCount, tokenCount, type TranscriptFormat } from '../shared/token-use';

const hooks: HookReaders = {
  SessionStart: usualHooks.SessionStart,
  BeforeAgent: usualHooks.UserPromptSubmit,
  BeforeTool: usualHooks.PreToolUse,
  AfterTool: usualHooks.PostToolUse,
  AfterAgent: ({ prompt_response: text }) => [
    {
      type: 'turn-ended',
      outcome: text === '[no response text]' ? failure('It gave no response.') : { kind: 'answer', text },
    },
  ],
};

const events = { handoverEvent: 'AfterTool', newsEvent: 'BeforeAgent' };

const transcript: TranscriptFormat = {
  hint: '"tokens"',
  record: z
    .object({
      id: z.string(),
      timestamp: isoTime,
      tokens: z.object({ input: tokenCount, output: tokenCount, cached: optionalCount, thoughts: optionalCount }),
    })
    .transform(({ id, timestamp, tokens: { input, cached, output, thoughts } }) => ({
      key: id,
      at: timestamp,
      input,
      cached,
      output: output + thoughts,
    })),
};

export const gemini: Backend = {
  id: 'gemini',
  name: 'Gemini CLI',
  programs: ['gemini'],
  testedVersion: '0.72.0',
  spawn: { cmd: ['gemini'], env: {} },
  screen: {
    input: { prompt: /^ [>*] /, continuation: /^ {3}|^$/, above: /^─{8}/, above_within: 5 },
    header_lines: 4,
    footer_lines: 5,
    placeholder: /^\s*Type your message/,
    collapsed_paste: /\[Pasted Text: \d+ (?:lines|chars)(?: #\d+)?\]/,
    working: /^ [⠁-⣿] /mu,
    dialog: /^ ?│ ● +\d+\. .*\n(?: ?│.*\n){0,14} ?╰─+╯(?:\n.*){0,4}$(?![^])/mu,
    choices: { top: /^ ?╭─/, mark: '●' },
    live_area: /^─{8}.*\n.*\n|^ ?╰─+╯(?:\n.*){0,1}$(?![^])/mu,
    title: { working: /^[✦⏲] /u, dialog: /^✋ /u, idle: /^◇ /u },
  },
  typing: {
    ...usualTyping,
    mode_keys: SHIFT_TAB,
    submit_delay_ms: 120,
    // It drops an Enter or a paste now and then, while it is loading a resumed conversation.
    resubmit_after_ms: 3000,
    // One line of 50 KB hangs it.
    max_paste_bytes: 8000,
    attaches_mentions: true,
    commands: (
      'about chat clear compact compress directory extensions help init mcp memory model plan quit restore resume' +
      ' settings stats tools'
    ).split(' '),
  },
  misreadsLateAnswers: true,
  commandFiles: [{ folders: ['.gemini/commands', '~/.gemini/commands'], file: /^(.+)\.toml$/ }],
  driver: { launch, readHook: hookReader(hooks), ...events, resumes: true, resumesLate: true, transcript },
};

const optionShapes = {
  switches: /^(?:-[dsy]|--(?:debug|sandbox|yolo|skip-trust|screen-reader|raw-output|accept-raw-output-risk))$/,
  lists: /^(?:-e|--(?:extensions|(?:admin-)?policy|allowed-[\w-]+|include-directories))$/,
  firstRunOnly: /^(?:-[ipr]|--(?:prompt|prompt-interactive|resume|session-id|session-file))$/,
};

const systemDefaults = z.looseObject({
  hooks: z.record(z.string(), z.array(z.unknown()).catch([])).optional(),
  mcpServers: z.record(z.string(), z.unknown()).optional(),
  policyPaths: z.array(z.string()).optional(),
  context: z.looseObject({ includeDirectories: z.array(z.string()).optional() }).optional(),
});

const SYSTEM_DEFAULTS =
  process.platform === 'darwin'
    ? '/Library/Application Support/GeminiCli/system-defaults.json'
    : '/etc/gemini-cli/system-defaults.json';

const POLICY = [
  `toolName = "run_shell_command"\ncommandPrefix = ${JSON.stringify(preApprovedCommands)}`,
  // By their full names: it warns of a short one that is like one of its own tools, as of a typing mistake.
  `toolName = ${JSON.stringify(preApprovedTools.map((name) => `mcp_${MCP_SERVER}_${name}`))}`,
]
  .map((match) => `[[rule]]\n${match}\ndecision = "allow"\npriority = 1\n`)
  .join('\n');

// The system-defaults file is the one layer of settings that a launch can name, so the machine's own is carried along.
function launch(context: LaunchContext): Launch {
  const inFolder = (name: string) => path.join(context.folder, name);
  const [defaults, policy, greeting] = [
    inFolder('gemini-defaults.json'),
    inFolder('gemini-policy.toml'),
    inFolder('gemini-context.json'),
  ];
  const ownFile = context.env.GEMINI_CLI_SYSTEM_DEFAULTS_PATH ?? SYSTEM_DEFAULTS;
  const isOurs = path.basename(ownFile) === path.basename(defaults);
  const own = parseSettings((isOurs ? undefined : context.readFile(ownFile)) ?? '{}', systemDefaults, ownFile);
  const allHooks = withHooks(own.hooks, Object.keys(hooks), (event) => ({
    name: 'rz',
    command:
      event === 'SessionStart'
        ? `${context.hookCommand}; cat ${shellQuote(greeting)}`
        : hookCommandFor(event, events, context),
  }));
  // Naming any policy switches off the person's own policy folder, unless that is named too.
  const personsPolicies = path.join(context.env.GEMINI_CLI_HOME ?? context.env.HOME ?? '~', '.gemini', 'policies');
  const settings = {
    ...own,
    hooks: allHooks,
    context: {
      ...own.context,
      includeDirectories: [own.context?.includeDirectories ?? [], context.featureFolder ?? []].flat(),
    },
    mcpServers: { ...own.mcpServers, [MCP_SERVER]: { ...context.mcpServer, timeout: TOOL_TIMEOUT_SECONDS * 1000 } },
    policyPaths: [...(own.policyPaths ?? [personsPolicies]), policy],
  };
  return {
    args: context.resume
      ? [`--resume=${context.resume}`, ...optionsForResume(context.args, optionShapes)]
      : context.args,
    env: { GEMINI_CLI_SYSTEM_DEFAULTS_PATH: defaults },
    files: {
      [defaults]: JSON.stringify(settings),
      [policy]: POLICY,
      [greeting]: JSON.stringify({
        hookSpecificOutput: { hookEventName: 'SessionStart', additionalContext: context.instructions },
      }),
    },
  };
}
