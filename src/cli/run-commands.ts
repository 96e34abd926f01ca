import { RzError } from '../protocol/errors';
import { reportOn } from '../wording/run-report';
import { describeProgress, describeSpan, describeTime } from '../wording/run-text';
import type { RunView } from '../protocol/runs';
import { parseCount, parseList, parseTime, type Cli } from './cli';
import { deliver, followRun } from './follow-run';
import { readText } from './input';
import { note, table, tableUnder } from './output';

interface RunFlags {
  goal?: string;
  autonomous?: boolean;
  maxWaves?: number;
  backend?: string;
  base?: string;
  cwd?: string;
  dryRun?: boolean;
  wait?: boolean;
  timeout?: number;
}

export const BACKEND_FLAG = [
  '--backend <backend>',
  'the kind of agent, with any flags, such as "claude --model opus"',
] as const;

export function addRunCommands(cli: Cli): void {
  const { hub } = cli;
  cli
    .command('delegate', 'run.delegate')
    .argument('<prompt...>', 'the task, or - to read it from stdin')
    .option(...BACKEND_FLAG)
    .option('--role <role>', "the agent's role")
    .option('--cwd <folder>', 'where it works')
    .option('--timeout <seconds>', 'fail the task after this long', parseTime)
    .action(async (words: string[], { timeout, ...flags }: Pick<RunFlags, 'backend' | 'cwd' | 'timeout'>) => {
      const prompt = await readText(words.join(' '));
      const result = await hub.call('run.delegate', {
        ...flags,
        session: cli.session,
        prompt,
        timeout_seconds: timeout,
      });
      cli.print(result, result.text ?? '');
      cli.failIf(result.reason ?? undefined);
    });

  cli
    .command('run [file]', 'run.plan')
    .description('Start a plan, or have one made for a goal')
    .option('--goal <text>', 'have a researcher and a planner propose the tasks, for you to approve')
    .option('--autonomous', 'with a goal: do not ask, and plan further waves from the results')
    .option('--max-waves <number>', 'the most waves (default: max_waves in config.yaml)', parseCount)
    .option(BACKEND_FLAG[0], 'the kind of agent for tasks that name none')
    .option('--base <ref>', "what the run's branch starts from (default: the current one)")
    .option('--cwd <folder>', 'where it works')
    .option('--dry-run', 'only check the plan')
    .option('--wait', 'show progress, and fail unless every task succeeds')
    .option('--timeout <seconds>', 'stop waiting after this long', parseTime)
    .action((file: string | undefined, flags: RunFlags) => start(cli, file, flags));

  const runs = cli.program.command('runs').description('List runs, and show or steer one');
  cli
    .command('list', 'run.list', runs, { isDefault: true })
    .option('--last <number>', 'how many (default: 20)', parseCount)
    .action(async ({ last }: { last?: number }) => {
      const all = await hub.call('run.list', { last });
      const rowOf = (run: RunView) => [
        run.id,
        run.state,
        describeProgress(run),
        describeTime(run.started_at),
        describeSpan(run),
        run.name,
      ];
      cli.print(all, tableUnder(['ID', 'STATE', 'TASKS', 'STARTED', 'TIME', 'NAME'], all.map(rowOf)));
      if (all.length === 0) note('There has been no run: start one with "rz run" or "rz delegate".');
    });
  cli
    .command('show [run]', 'run.show', runs)
    .description("Print a run's prompts, results, verdicts, times and tokens")
    .action(async (run: string | undefined) => {
      const detail = await hub.call('run.show', { run, events: true });
      cli.print(detail, reportOn(detail));
    });
  cli
    .command('wait <run>', 'run.wait', runs)
    .description("Show a run's progress until it ends")
    .option('--timeout <seconds>', 'stop waiting after this long', parseTime)
    .action((run: string, { timeout }: RunFlags) => followRun(cli, run, timeout));

  const tell = (run: RunView) => cli.print(run, `Run ${run.id} is ${run.state}.`);
  for (const verb of ['pause', 'resume', 'cancel'] as const)
    cli
      .command(`${verb} <run>`, `run.${verb}`, runs)
      .action(async (run: string) => tell(await hub.call(`run.${verb}`, { run })));
  for (const verb of ['retry', 'accept'] as const) {
    cli
      .command(`${verb} <run> <task>`, `run.${verb}`, runs)
      .action(async (run: string, task: string) => tell(await hub.call(`run.${verb}`, { run, task })));
  }
  cli
    .command('approve <run>', 'run.approve', runs)
    .option('--drop <tasks>', 'leave these out', parseList)
    .action(async (run: string, { drop }: { drop?: string[] }) => tell(await hub.call('run.approve', { run, drop })));
  cli
    .command('deliver <run>', 'run.deliver', runs)
    .option('-y, --yes', 'do not ask')
    .action(async (run: string, { yes = false }: { yes?: boolean }) => {
      const delivered = await deliver(cli, await hub.call('run.show', { run }), yes);
      if (delivered) cli.print(delivered, `Run ${delivered.id} is delivered.`);
      else cli.fail('Nothing was delivered.');
    });
}

async function start(cli: Cli, file: string | undefined, flags: RunFlags): Promise<void> {
  const { goal, autonomous, maxWaves: max_waves, dryRun, wait, timeout, ...rest } = flags;
  const shared = { ...rest, session: cli.session };
  const misuse = (message: string) => new RzError('usage', message);
  if ((file === undefined) === (goal === undefined)) throw misuse('Name a plan file, or else give --goal.');
  if (goal === undefined && (autonomous || max_waves !== undefined))
    throw misuse('--autonomous and --max-waves need --goal.');
  if (timeout !== undefined && !wait) throw misuse('--timeout needs --wait.');
  if (dryRun) {
    if (file === undefined) throw misuse('--dry-run needs a plan file.');
    const run = await cli.hub.call('run.check', { ...shared, file });
    const rows = run.tasks.map(({ id, backend, depends_on }) => [id, backend, depends_on.join(', ')]);
    return cli.print(run, table([['TASK', 'BACKEND', 'DEPENDS_ON'], ...rows]));
  }
  const run = await (file === undefined
    ? cli.hub.call('run.goal', { ...shared, goal: await readText(goal ?? ''), autonomous, max_waves })
    : cli.hub.call('run.plan', { ...shared, file }));
  note(
    `Run ${run.id} has started${wait ? ', and goes on if you stop waiting.' : `: "rz runs wait ${run.id}" follows it.`}`,
  );
  if (wait) await followRun(cli, run.id, timeout);
  else cli.print(run, run.id);
}
