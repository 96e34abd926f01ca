import { Option, type Command } from 'commander';
import type { JobView } from '../protocol/jobs';
import type { Input } from '../protocol/operations';
import { cleanups } from '../protocol/run-states';
import { describeNext, describeSpan, describeTime } from '../wording/run-text';
import { parseCount, parseTime, type Cli } from './cli';
import { followRun } from './follow-run';
import { readText } from './input';
import { note, tableUnder } from './output';
import { BACKEND_FLAG } from './run-commands';

type JobFlags = Omit<Input<'job.add'>, 'max_seconds'> & { maxDuration?: number };

const ZONE_FLAG = ['--timezone <zone>', "an IANA time zone, such as Europe/Berlin (default: the machine's)"] as const;
const CRON_FLAG = ['--cron <expression>', 'minute, hour, day, month and weekday, such as "0 9 * * 1-5"'] as const;

export function addJobCommands(cli: Cli): void {
  const { hub } = cli;
  const jobs = cli.program.command('job').description('Run a prompt or a plan on a schedule');
  const tell = (job: JobView) => cli.print(job, `${job.name}: ${describeNext(job)}`);
  const settingsOf = async ({ maxDuration, prompt, ...flags }: JobFlags) => ({
    ...flags,
    session: cli.session,
    max_seconds: maxDuration,
    prompt: prompt && (await readText(prompt)),
  });

  withSettings(cli.command('add <name>', 'job.add', jobs).requiredOption(...CRON_FLAG))
    .option('--paused', 'do not enable it yet')
    .action(async (name: string, flags: JobFlags) =>
      tell(await hub.call('job.add', { ...(await settingsOf(flags)), name })),
    );
  cli.command('list', 'job.list', jobs).action(async () => {
    const all = await hub.call('job.list', {});
    const rows = all.map((job) => [
      job.name,
      job.cron,
      job.timezone,
      describeNext(job).replace(/^next /, ''),
      job.history[0]?.state ?? '-',
      job.plan ?? job.prompt ?? '',
    ]);
    cli.print(all, tableUnder(['NAME', 'CRON', 'ZONE', 'NEXT', 'LAST', 'WORK'], rows));
    if (rows.length === 0) note('There is no job: add one with "rz job add".');
  });
  withSettings(cli.command('edit <job>', 'job.edit', jobs).option(...CRON_FLAG))
    .option('--name <name>', 'a new name')
    .action(async (job: string, flags: JobFlags) =>
      tell(await hub.call('job.edit', { ...(await settingsOf(flags)), job })),
    );
  for (const verb of ['pause', 'resume'] as const)
    cli
      .command(`${verb} <job>`, `job.${verb}`, jobs)
      .action(async (job: string) => tell(await hub.call(`job.${verb}`, { job })));
  cli
    .command('run <job>', 'job.run', jobs)
    .option('--wait', 'show progress, and fail unless it completes')
    .action(async (job: string, { wait }: { wait?: boolean }) => {
      const run = await hub.call('job.run', { job });
      if (wait) await followRun(cli, run.id, undefined);
      else cli.print(run, run.id);
    });
  cli
    .command('remove <job>', 'job.remove', jobs)
    .action(async (job: string) => cli.print(await hub.call('job.remove', { job }), ''));
  cli
    .command('history <job>', 'job.history', jobs)
    .option('--last <number>', 'how many (default: 20)', parseCount)
    .action(async (job: string, { last }: { last?: number }) => {
      const times = await hub.call('job.history', { job, last });
      const rows = times.map((time) => [
        time.run ?? '-',
        time.state,
        describeTime(time.started_at),
        describeSpan(time),
        time.branch ?? '-',
        time.reason ?? '',
      ]);
      cli.print(times, tableUnder(['RUN', 'STATE', 'STARTED', 'TIME', 'BRANCH', 'REASON'], rows));
      if (rows.length === 0) note(`${job} has not run yet.`);
    });
  cli
    .command('preview <expression>', 'job.preview', jobs)
    .option(...ZONE_FLAG)
    .option('--after <time>', 'count from this time, such as 2027-03-28T01:00 (default: now)')
    .action(async (cron: string, flags: { timezone?: string; after?: string }) => {
      const { times, timezone } = await hub.call('job.preview', { ...flags, cron });
      cli.print(times, times.map((time) => describeTime(time, timezone)).join('\n'));
    });
}

const withSettings = (command: Command): Command =>
  command
    .option(...ZONE_FLAG)
    .option('--prompt <text>', 'what its agent does, or - to read it from stdin')
    .option('--plan <file>', 'a plan, in place of a prompt')
    .option('--repo <folder>', 'the repository (default: this one)')
    .option('--base <branch>', 'what each run starts from (default: what is checked out then)')
    .option(...BACKEND_FLAG)
    .option('--max-duration <time>', 'kill a run after this long (default: 1h)', parseTime)
    .addOption(
      new Option('--cleanup <choice>', "what becomes of a run's worktree (default: remove-unchanged)").choices(
        cleanups,
      ),
    );
