import type { Verdict } from '../protocol/operations';
import { logLine, textOf } from '../protocol/wire';
import { parseCount, parseSeconds, type Cli } from './cli';
import { readText } from './input';
import { note } from './output';

interface SendOptions {
  wait?: number;
  ref?: string;
  from?: string;
  raw?: boolean;
  now?: boolean;
}

export function addMessageCommands(cli: Cli): void {
  cli
    .command('send', 'message.send')
    .argument('<target>', 'an agent\'s name, a pane id, or "user"')
    .argument('<text...>', 'the message; - reads it from stdin; put -- before one that starts with a dash')
    .option('--wait <seconds>', 'wait for the reply, and print it', parseSeconds)
    .option('--ref <id>', 'the id of the message that this answers')
    .option('--from <name>', 'who the message is from')
    .option('--raw', 'type the text itself, with no @@RZ: envelope')
    .option('--now', 'hand it to a working agent after its next tool call')
    .action(async (target: string, words: string[], { wait, ...options }: SendOptions) => {
      const text = await readText(words.join(' '));
      const { ref, from, raw, now } = options;
      const verdict = await cli.hub.call('message.send', {
        session: cli.session,
        target,
        text,
        ref,
        from,
        raw,
        now,
        wait_seconds: wait,
      });
      cli.print(verdict, verdict.reply ? logLine(verdict.reply) : '');
      if (wait === undefined) reportVerdict(cli, verdict);
      else reportReply(cli, verdict, target, wait);
    });

  cli
    .command('log', 'message.log')
    .argument('[target]', 'an agent or pane')
    .option('--last <count>', 'only the newest messages', parseCount)
    .action(async (target: string | undefined, { last }: { last?: number }) => {
      const messages = await cli.hub.call('message.log', { session: cli.session, target, last });
      cli.print(messages, messages.map(logLine).join('\n'));
    });

  cli
    .command('show', 'message.show')
    .argument('<id>', 'the id of the message')
    .action(async (id: string) => {
      const message = await cli.hub.call('message.show', { id });
      cli.print(message, textOf(message.kind));
    });

  cli
    .command('cancel', 'message.cancel')
    .argument('<id>', 'the id of the message')
    .action(async (id: string) => {
      const verdict = await cli.hub.call('message.cancel', { id });
      cli.print(verdict, '');
      if (verdict.reason) note(verdict.reason);
    });

  cli
    .command('retry', 'message.retry')
    .argument('<id>', 'the id of the message')
    .action(async (id: string) => {
      const verdict = await cli.hub.call('message.retry', { id });
      cli.print(verdict, '');
      reportVerdict(cli, verdict);
    });
}

export function reportVerdict(cli: Cli, { id, state, reason }: Verdict): void {
  const because = reason ? ` ${reason}` : '';
  if (state === 'queued' || state === 'held') note(`Message ${id} is queued.${because}`);
  else if (state !== 'delivered') cli.fail(reason ?? `Message ${id} was ${state}.`);
  else if (reason) note(reason);
}

function reportReply(cli: Cli, verdict: Verdict, target: string, seconds: number): void {
  const { id, state, reason = '', reply } = verdict;
  if (reply?.kind.kind === 'error') cli.fail(`${target} did not answer: ${reply.kind.body.message}`);
  else if (reply) return;
  else if (state === 'failed' || state === 'cancelled' || state === 'unconfirmed') reportVerdict(cli, verdict);
  else {
    const where = state === 'queued' || state === 'held' ? 'is still queued, so do not send it again' : `is ${state}`;
    cli.fail(`No reply came from ${target} in ${seconds} s. Message ${id} ${where}. ${reason}`.trim());
  }
}
