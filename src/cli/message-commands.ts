import { Option } from 'commander';
import { parsePaneName } from '../protocol/names';
import type { Verdict } from '../protocol/operations';
import { isWaiting, whyNoReply, whyNotSent, whyNotToAll } from '../wording/verdicts';
import { logLine, textOf } from '../protocol/wire';
import { parseCount, parseSeconds, type Cli } from './cli';
import { readText } from './input';
import { note, table } from './output';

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
      const request = { session: cli.session, target, text, ref, from, raw, now, wait_seconds: wait };
      const verdict = await cli.hub.call('message.send', request, note);
      cli.print(verdict, verdict.reply ? logLine(verdict.reply) : '');
      if (wait === undefined) reportVerdict(cli, verdict);
      else cli.failIf(whyNoReply(verdict, target, wait));
    });

  cli
    .command('broadcast', 'message.broadcast')
    .argument('<text...>', 'the message; - reads it from stdin')
    .option('--raw', 'type the text itself, with no @@RZ: envelope')
    .option('--now', 'hand it to working agents after their next tool call')
    .action(async (words: string[], { raw, now }: SendOptions) => {
      const text = await readText(words.join(' '));
      const outcomes = await cli.hub.call('message.broadcast', { session: cli.session, text, raw, now });
      cli.print(outcomes, table(outcomes.map(({ to, state, reason }) => [to, state, reason ?? ''])));
      const taken = outcomes.filter((outcome) => outcome.state === 'delivered' || isWaiting(outcome));
      // In the original's words, which scripts may look for.
      process.stderr.write(`broadcast to ${taken.length} panes\n`);
      if (outcomes.length === 0) note('This session has no other agent, and other panes get no broadcast.');
      cli.failIf(whyNotToAll(outcomes));
    });

  cli
    .command('ping <target>', 'agent.ping')
    .option('--timeout <seconds>', 'how long a program has to answer (default: 3)', parseSeconds)
    .action(async (target: string, { timeout }: { timeout?: number }) => {
      const pong = await cli.hub.call('agent.ping', { session: cli.session, target, timeout_seconds: timeout });
      const who = parsePaneName(target) === undefined ? target : pong.pane_id;
      cli.print(pong, `pong from ${who} in ${pong.milliseconds.toFixed(1)}ms`);
      if (pong.status !== null && pong.status !== 'unknown') note(`Its status is ${pong.status}.`);
    });

  cli
    .command('log', 'message.log')
    .argument('[target]', 'an agent or pane')
    .option('--last <count>', 'only the newest messages', parseCount)
    .option('-f, --follow', 'go on printing messages as they come')
    .addOption(new Option('--search <text>', 'only messages that hold this text').conflicts('follow'))
    .action(
      async (
        target: string | undefined,
        { last, follow, search }: { last?: number; follow?: true; search?: string },
      ) => {
        if (follow) await followLog(cli, target, last);
        const messages = await cli.hub.call('message.log', { session: cli.session, target, last, search });
        cli.print(messages, messages.map(logLine).join('\n'));
      },
    );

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

export function reportVerdict(cli: Cli, verdict: Verdict): void {
  const { id, state, reason } = verdict;
  if (isWaiting(verdict)) note(`Message ${id} is queued.${reason ? ` ${reason}` : ''}`);
  else if (state === 'delivered' && reason) note(reason);
  cli.failIf(whyNotSent(verdict));
}

/** As JSON, each message is a line of its own. */
async function followLog(cli: Cli, target: string | undefined, last: number | undefined): Promise<never> {
  const earlier = await cli.hub.call('message.log', { session: cli.session, target, last: last === 0 ? 1 : last });
  let newest = earlier.at(-1);
  let messages = last === 0 ? [] : earlier;
  for (;;) {
    for (const message of messages) cli.print(message, logLine(message));
    const session = newest?.session_id ?? cli.session;
    messages = await cli.hub.call('message.follow', { session, target, after_seq: newest?.seq ?? 0 });
    newest = messages.at(-1) ?? newest;
  }
}
