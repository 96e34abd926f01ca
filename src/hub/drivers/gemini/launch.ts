import path from 'node:path';
import { shellQuote } from '../../../common/text';
import { MCP_SERVER } from '../../../protocol/names';
import { preApprovedTools } from '../../../tools/team-tools';
import { optionsForResume, takeOption } from '../shared/arguments';
import { preApprovedCommands, TOOL_TIMEOUT_SECONDS, type Launch, type LaunchContext } from '../shared/backend';
import { SUBAGENT_TOOL } from './dialogs';
import { EXTENSION_NAME, filesIn, homeScript } from './home-script';
import { maySandbox } from './own-settings';

const MODES = ['default', 'auto_edit', 'plan', 'yolo'];

const optionShapes = {
  switches: /^(?:-[dsy]|--(?:debug|sandbox|yolo|skip-trust|screen-reader|raw-output|accept-raw-output-risk))$/,
  firstRunOnly: /^(?:-[ipr]|--(?:prompt|prompt-interactive|resume|session-id|session-file))$/,
};

// Gemini CLI warns that read_diff may be a typing mistake for its own read_file. `rz diff` does the same work.
const allowedTools = preApprovedTools.filter((name) => name !== 'read_diff');

// Plan mode keeps its own restrictions, and priority 0 lets every rule of the person's come first.
const POLICY = [
  `toolName = "run_shell_command"\ncommandPrefix = ${JSON.stringify(preApprovedCommands)}`,
  `mcpName = "${MCP_SERVER}"\ntoolName = ${JSON.stringify(allowedTools)}`,
]
  .map((match) => `[[rule]]\n${match}\ndecision = "allow"\npriority = 0\nmodes = ["default", "autoEdit"]\n`)
  .join('\n');

export function launch(context: LaunchContext): Launch {
  const { before, variables, command } = splitProgram(context.program);
  const feature = context.featureFolder ? [`--include-directories=${context.featureFolder}`] : [];
  const args = [...feature, ...argumentsFor(context)];
  // Its sandbox decides what to protect by where the home is, so a sandboxed one is given no other home.
  const place = { ...context, env: { ...context.env, ...variables } };
  if (maySandbox(place, context.args)) return { args };

  const files = filesIn(context.folder);
  return {
    program: [...before, '/bin/sh', files.script, 'run', ...command],
    args: withOursNamed(args, files.policyInUse),
    files: {
      [files.script]: homeScript(context.folder),
      [files.policy]: POLICY,
      // A linked extension is still found once the home has changed.
      [files.extensionLink]: JSON.stringify({ type: 'link', source: files.extension }),
      ...extensionFiles(context),
    },
  };
}

export const isHeadless = (args: string[]): boolean =>
  /^(?:mcp|extensions?|skills?|hooks?|gemma|models|update)$/.test(args[0] ?? '') ||
  args.some((arg) =>
    /^(?:-[hlpv]|--(?:prompt|help|version|(?:experimental-)?acp|list-\w+|delete-session))(?:=|$)/.test(arg),
  );

/** Our script goes after `env NAME=VALUE`, so that it sees a home that is chosen there. */
function splitProgram(program: string[]) {
  const isEnv = path.basename(program[0] ?? '') === 'env';
  const end = isEnv ? program.findIndex((word, index) => index > 0 && !/^\w+=/.test(word)) : 0;
  const split = end > 0 && !program[end]?.startsWith('-') ? end : 0;
  const before = program.slice(0, split);
  const assignments = before.slice(1).map((word) => word.split(/=(.*)/s, 2));
  const variables = Object.fromEntries(assignments) as Record<string, string>;
  return { before, variables, command: program.slice(split) };
}

function argumentsFor({ args, resume, last }: LaunchContext): string[] {
  if (!resume) return args;
  let kept = optionsForResume(args, optionShapes);
  if (last.model) kept = [`--model=${last.model}`, ...without(kept, '--model', '-m')];
  if (last.mode && MODES.includes(last.mode)) {
    const rest = without(kept, '--approval-mode').filter((arg) => !/^(?:-y|--yolo)(?:=|$)/.test(arg));
    kept = [`--approval-mode=${last.mode}`, ...rest];
  }
  return [`--resume=${resume}`, ...kept];
}

const without = (args: string[], ...names: string[]): string[] =>
  names.reduce((rest, name) => takeOption(rest, name).rest, args);

/** Naming any extension or policy switches off those that are not named. */
function withOursNamed(args: string[], policy: string): string[] {
  const long = takeOption(args, '--extensions');
  const short = takeOption(long.rest, '-e');
  const chosen = [...long.values, ...short.values];
  const extensions = chosen.length > 0 ? [...chosen.filter((name) => name !== 'none'), EXTENSION_NAME] : [];
  const policies = takeOption(args, '--policy');
  return [
    ...extensions.map((name) => `--extensions=${name}`),
    ...(policies.values.length > 0 ? [...policies.values, policy] : []).map((file) => `--policy=${file}`),
    ...without(short.rest, '--policy'),
  ];
}

function extensionFiles(context: LaunchContext): Record<string, string> {
  const { extension, script, subagentMark } = filesIn(context.folder);
  const mark = shellQuote(subagentMark);
  const hook = (command: string, matcher?: string) => [{ matcher, hooks: [{ type: 'command', name: 'rz', command }] }];
  const home = `/bin/sh ${shellQuote(script)}`;
  const hooks = {
    SessionStart: hook(`${home} started; ${context.hookCommand}`),
    BeforeAgent: hook(`rm -f ${mark}; ${context.newsCommand}`),
    BeforeTool: [...hook(context.hookCommand), ...hook(`touch ${mark}`, `^${SUBAGENT_TOOL}$`)],
    Notification: hook(context.hookCommand),
    // A subagent's tools fire this hook too, with nothing to tell them by, and a message is not for it.
    AfterTool: hook(`if [ -e ${mark} ]; then ${context.hookCommand}; else ${context.handoverCommand}; fi`),
    AfterAgent: hook(context.hookCommand),
    SessionEnd: hook(`${home} ending`, 'exit'),
  };
  const manifest = {
    name: EXTENSION_NAME,
    version: '1.0.0',
    description: 'Connects this agent to Zellij Agents.',
    mcpServers: { [MCP_SERVER]: { ...context.mcpServer, timeout: TOOL_TIMEOUT_SECONDS * 1000 } },
  };
  return {
    [path.join(extension, 'gemini-extension.json')]: JSON.stringify(manifest),
    [path.join(extension, 'hooks', 'hooks.json')]: JSON.stringify({ hooks }),
    // As an extension's context, the instructions outlive /clear and compression.
    [path.join(extension, 'GEMINI.md')]: withoutImports(context.instructions ?? ''),
  };
}

/** Outside backticks, Gemini CLI would put a file or an error in place of "@word". */
const withoutImports = (text: string): string =>
  text.replace(/(`+)[^]*?\1|(?<!\S)@(?=[./a-z])/gi, (found) => (found === '@' ? '\\@' : found));
