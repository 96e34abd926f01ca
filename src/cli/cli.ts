import { InvalidArgumentError, type Command, type CommandOptions } from 'commander';
import type { HubClient } from '../client/hub-client';
import { parseDuration } from '../common/durations';
import { limits } from '../protocol/limits';
import type { OperationName } from '../protocol/operations';
import { neutraliseControls } from '../common/text';
import { note } from './output';

export const exitCodes = { done: 0, failed: 1, usage: 2 } as const;

/** What the commands share: the hub, the options that all of them take, and how to answer. */
export class Cli {
  exitCode: number = exitCodes.done;
  wantsJson = false;
  session: string | undefined;
  private readonly views = new Map<Command, OperationName>();

  constructor(
    readonly program: Command,
    readonly hub: HubClient,
  ) {
    program.hook('preAction', (_, command) => {
      const { json = false, session } = command.optsWithGlobals<{ json?: boolean; session?: string }>();
      [this.wantsJson, this.session] = [json, session];
    });
  }

  /** A command that is a view of an operation, and takes its description from it. */
  command(usage: string, operation: OperationName, parent = this.program, options: CommandOptions = {}): Command {
    const command = parent
      .command(usage, options)
      .option('--json', 'print JSON')
      .option('--session <name>', 'the Zellij session');
    this.views.set(command, operation);
    return command;
  }

  /** Only for help, since building the operations' schemas takes longer than most commands do. */
  describeCommands(operations: Record<OperationName, { description: string; input: { shape: object } }>): void {
    for (const [command, name] of this.views) {
      const { description, input } = operations[name];
      command.description(command.description() || description);
      if (!('session' in input.shape)) command.options.find(({ long }) => long === '--session')?.hideHelp();
    }
  }

  /** Agents' text is untrusted, so it is never given to the terminal with its control characters. */
  print(value: unknown, text: string): void {
    const output = this.wantsJson ? JSON.stringify(value) : neutraliseControls(text);
    if (output !== '') process.stdout.write(`${output}\n`);
  }

  fail(reason: string): void {
    note(reason);
    this.exitCode = exitCodes.failed;
  }

  failIf(reason: string | undefined): void {
    if (reason !== undefined) this.fail(reason);
  }
}

export function parseSeconds(text: string): number {
  const seconds = /^\d+(?:\.\d+)?$/.test(text) ? Number(text) : NaN;
  if (seconds <= limits.waitSeconds) return seconds;
  throw new InvalidArgumentError(`Give a number of seconds, up to ${limits.waitSeconds}.`);
}

export function parseTime(text: string): number {
  const seconds = parseDuration(text);
  if (seconds !== undefined) return seconds;
  throw new InvalidArgumentError('Give seconds, or a time such as 30m or 2h, of up to 7d.');
}

/** For an option that may be repeated, or hold several values with commas. */
export const parseList = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(',').flatMap((word) => word.trim() || []),
];

export function parseCount(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number.');
}
