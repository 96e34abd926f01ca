import type { Environment } from '../../../common/paths';
import type { CommandTemplate } from '../../../config/command-template';
import type { ScreenRules } from '../../../config/screen-rules';
import { TOOL_WAIT_SECONDS } from '../../../tools/team-tools';
import type { Happening } from './events';
import type { Link, LinkContext } from './link';
import type { TranscriptFormat } from './token-use';

/** One kind of agent. config.yaml can supply its commands, its screen rules and most of its typing. */
export interface Backend {
  id: string;
  name: string;
  /** Program names that are recognised as this backend. */
  programs: string[];
  /** Its npm package, as a runner such as npx names it. */
  packageName?: string;
  /** The version that the tests run. */
  testedVersion?: string;
  spawn: CommandTemplate;
  resume?: CommandTemplate;
  /** Without rules, the agent is treated as any other program. */
  screen?: ScreenRules;
  typing: Typing;
  /** Without one, the screen is all that we know of it. */
  driver?: Driver;
  /** Those of the driver's sources that the person has switched off. */
  sourcesOff?: string[];
  /** As it starts it asks about the terminal, and takes an answer that comes late for keys. */
  misreadsLateAnswers?: true;
  /** Where the person's own slash commands are. The first group of `file` is a command's name. */
  commandFiles?: { folders: string[]; file: RegExp }[];
}

export interface Typing {
  submit_keys: string;
  /** For a CLI that takes a quick Enter as part of the paste. */
  submit_delay_ms: number;
  /** For a CLI that can miss input as it loads, and cannot take one text twice. It is pressed again only on the same evidence. */
  resubmit_after_ms?: number;
  max_paste_bytes: number;
  /** At the end of a paste, makes the CLI show it as one short row. For a pane too small to show all of it. */
  collapsing_suffix?: string;
  interrupt_keys: string[];
  /** Empties the box, for a CLI that puts an interrupted prompt back into it. */
  clear_keys?: string;
  /** Switches between its modes, such as planning and editing. */
  mode_keys?: string;
  /** The CLI attaches the file that ` @name` names. */
  attaches_mentions: boolean;
  /** Slash commands that the person may send as such. */
  commands: string[];
}

export const ESCAPE = '\x1b';
export const SHIFT_TAB = '\x1b[Z';

export const usualTyping: Typing = {
  submit_keys: '\r',
  submit_delay_ms: 0,
  max_paste_bytes: 64_000,
  interrupt_keys: [ESCAPE],
  attaches_mentions: false,
  commands: [],
};

/** How to launch one agent CLI, hear from it, and act on it without keys. */
export interface Driver {
  /** Pure: the caller writes the files. */
  launch(context: LaunchContext): Launch;
  /** Pure. `ticket` names the hook's own run, for one that waits for an answer. */
  readHook(payload: unknown, ticket: string): Happening[];
  /** Called for each launch, for an agent that was started by hand, and by each new hub. */
  connect?(context: LinkContext): Link;
  /** Beside hooks and the screen, by name: what is lost without each. The person can switch them off. */
  sources?: Record<string, string>;
  /** Whether these arguments give no interface to type into, as for a one-off prompt or a subcommand. */
  isHeadless?(args: string[]): boolean;
  /** Matches the end of its screen after Ctrl+Z. */
  suspended?: RegExp;
  /** The hook whose output reaches the model in mid-turn, if there is one. */
  handoverEvent?: string;
  /** The hook whose output reaches the model with the next prompt, if there is one. */
  newsEvent?: string;
  /** Its commands cannot reach the hub's socket, so it is told to use the MCP tools. */
  sandboxBlocksRz?: boolean;
  resumes: boolean;
  transcript?: TranscriptFormat;
}

export interface LaunchContext {
  /** The words that start the CLI, such as its path, or `env X=1 NAME`. */
  program: string[];
  /** What the person wrote after the program's name. */
  args: string[];
  cwd: string;
  env: Environment;
  /** A shell command that reports its stdin to the hub. */
  hookCommand: string;
  /** The same, and it prints a message that is waiting to be handed over. */
  handoverCommand: string;
  /** The same, and it prints how the team has changed. */
  newsCommand: string;
  /** The same, and it waits for `answerHook` and prints what that is given. */
  askCommand: string;
  /** For a plugin: the start of the name of each file that it leaves as an event, and where it asks for requests. */
  plugin: { eventPrefix: string; socket: string; url: string };
  isOff: (source: string) => boolean;
  mcpServer: { command: string; args: string[]; env: Record<string, string> };
  instructions: string | undefined;
  /** For this agent's launch files. */
  folder: string;
  /** Holds messages too long to paste; the agent should be able to read it unasked. */
  longMessages: string;
  /** Holds its feature's brief and output files, outside its own folder. It should be able to use them unasked. */
  featureFolder?: string;
  searchPath: string;
  /** The conversation to take up again. */
  resume: string | undefined;
  /** As its events last gave them. A resumed agent gets them back, whatever its arguments say. */
  last: { model?: string; mode?: string };
  /** Reads a file of the person's that a launch file has to include. Undefined if there is none. */
  readFile: (file: string) => string | undefined;
}

export interface Launch {
  /** In place of the context's. */
  program?: string[];
  args: string[];
  env?: Record<string, string>;
  /** By absolute path. */
  files?: Record<string, string>;
}

/** None of these can start a program of the agent's choice or press a key in a dialog, so agents may run them unasked. */
export const preApprovedCommands = [
  ...'send broadcast list log show dump id status explain ping wait signal timer init dir diff'.split(' '),
  ...['done', 'blocked', 'eval', 'leaderboard', 'note add', 'note search', 'task add', 'runs show'],
].map((name) => `rz ${name}`);

export const TOOL_TIMEOUT_SECONDS = TOOL_WAIT_SECONDS + 60;

/** The command for one of a CLI's hook events. */
export function hookCommandFor(
  event: string,
  { handoverEvent, newsEvent }: Pick<Driver, 'handoverEvent' | 'newsEvent'>,
  context: LaunchContext,
): string {
  if (event === handoverEvent) return context.handoverCommand;
  return event === newsEvent ? context.newsCommand : context.hookCommand;
}

export const usualEvents = { handoverEvent: 'PostToolUse', newsEvent: 'UserPromptSubmit' };
