import { InvalidArgumentError } from 'commander';
import { RzError } from '../protocol/errors';
import type { AgentStatus } from '../protocol/model';
import type { Output } from '../protocol/operations';
import { agentStatuses } from '../protocol/statuses';
import { parseCount, parseSeconds, type Cli } from './cli';
import { runLocked } from './lock';
import { note, tableUnder } from './output';

interface Timeout {
  timeout?: number;
}

export function addCoordinationCommands(cli: Cli): void {
  cli
    .command('wait [agent]', 'agent.wait')
    .description('Wait until an agent has finished, or for a signal')
    .option('--until <status>', 'wait for this status, or any of several with commas (default: idle)', parseStatuses)
    .option('--signal <name>', 'wait for "rz signal NAME"')
    .option('--timeout <seconds>', 'give up after this long', parseSeconds)
    .action(async (target: string | undefined, options: Timeout & { until?: AgentStatus[]; signal?: string }) => {
      const { until, signal } = options;
      const shared = { session: cli.session, timeout_seconds: options.timeout };
      if (signal !== undefined && target === undefined && !until)
        return cli.print(await cli.hub.call('signal.wait', { ...shared, name: signal }), '');
      if (signal !== undefined || target === undefined)
        throw new RzError('usage', 'Name an agent, with or without --until, or else give --signal.');
      const agent = await cli.hub.call('agent.wait', { ...shared, target, until }, note);
      cli.print(agent, agent.status ?? '');
    });

  cli
    .command('signal <name>', 'signal.send')
    .option('--timeout <seconds>', 'wait this long for someone to take it', parseSeconds)
    .action(async (name: string, { timeout }: Timeout) => {
      cli.print(await cli.hub.call('signal.send', { session: cli.session, name, timeout_seconds: timeout }), '');
    });

  cli
    .command('lock', 'lock.acquire')
    .argument('<name>', "the lock's name")
    .argument('<command...>', 'the command, after --')
    .option('--timeout <seconds>', 'give up if the lock is not free after this long', parseSeconds)
    .action(async (name: string, command: string[], { timeout }: Timeout) => {
      cli.exitCode = await runLocked(cli.hub, name, command, timeout);
    });

  cli
    .command('timer', 'timer.set')
    .argument('[seconds]', 'how long from now', parseSeconds)
    .argument('[label...]', 'the text of the message')
    .option('--list', 'list the timers that have not gone off')
    .option('--cancel <id>', 'cancel a timer', parseCount)
    .action(
      async (seconds: number | undefined, words: string[], { list, cancel }: { list?: true; cancel?: number }) => {
        if ([seconds, list, cancel].filter((given) => given !== undefined).length !== 1)
          throw new RzError('usage', 'Give a number of seconds, or --list, or --cancel ID.');
        if (seconds !== undefined) {
          const timer = await cli.hub.call('timer.set', { session: cli.session, seconds, label: words.join(' ') });
          cli.print(timer, `timer ${timer.id} set for ${seconds}s`);
          if (timer.warning) note(timer.warning);
        } else if (cancel !== undefined) {
          cli.print(await cli.hub.call('timer.cancel', { id: cancel }), '');
          note(`cancelled timer ${cancel}`);
        } else {
          const timers = await cli.hub.call('timer.list', { session: cli.session });
          cli.print(timers, timerTable(timers));
          if (timers.length === 0) note('No timer is set.');
        }
      },
    );

  for (const [name, operation] of [
    ['init', 'workspace.init'],
    ['dir', 'workspace.find'],
  ] as const) {
    cli.command(name, operation).action(async () => {
      const workspace = await cli.hub.call(operation, { session: cli.session });
      cli.print(workspace, workspace.path);
    });
  }
}

function parseStatuses(text: string): AgentStatus[] {
  const known = text.split(',').map((word) => agentStatuses.find((status) => status === word));
  if (known.every((status) => status !== undefined)) return known;
  throw new InvalidArgumentError(`Choose from ${agentStatuses.join(', ')}.`);
}

function timerTable(timers: Output<'timer.list'>): string {
  const dueIn = (at: number) => `${Math.max(Math.ceil((at - Date.now()) / 1000), 0)}s`;
  const rows = timers.map(({ id, due_at, owner, label }) => [String(id), dueIn(due_at), owner, label]);
  return tableUnder(['ID', 'DUE_IN', 'OWNER', 'LABEL'], rows);
}
