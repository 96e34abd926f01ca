import { Option, type Command } from 'commander';
import { RzError } from '../protocol/errors';
import type { Row } from '../protocol/model';
import { paneName, parsePaneName } from '../protocol/names';
import type { Input } from '../protocol/operations';
import { placements, type Placement } from '../protocol/placement';
import { answerCommand } from '../wording/dialogs';
import { whyNotStarted } from '../wording/verdicts';
import { answer, type AnswerOptions } from './answer';
import { parseSeconds, type Cli } from './cli';
import { askYesOrNo, canAsk } from './input';
import { reportVerdict } from './message-commands';
import { note, showOutput, table } from './output';
import { explanationText } from './row-text';

interface SpawnOptions {
  name?: string;
  cwd?: string;
  prompt?: string;
  color?: string;
  placement?: Placement;
  bootstrap: boolean;
  wait?: number;
  role?: string;
  feature?: string;
  worktree?: boolean;
  base?: string;
}

export function addAgentCommands(cli: Cli): void {
  const spawn = async (
    { wait, ...options }: SpawnOptions,
    what: Pick<Input<'agent.spawn'>, 'command' | 'conversation_id'>,
  ) => {
    const request = { ...options, ...what, session: cli.session, wait_seconds: wait };
    const agent = await cli.hub.callShowing('agent.spawn', request, showOutput);
    agent.warnings.forEach(note);
    reportStart(cli, agent);
    if (agent.prompt) reportVerdict(cli, agent.prompt);
  };

  withSpawnOptions(cli.command('spawn', 'agent.spawn'))
    .option('--worktree', 'work on a new branch, in a git worktree of its own')
    .option('--feature <name>', 'the same, on the branch agent/FEATURE/ROLE, with a brief that its roles share')
    .option('--base <ref>', 'what that branch starts from (default: the current one)')
    .argument(
      '[command]',
      "claude, codex, gemini, opencode, demo, a backend from config.yaml, or any program (default: the role's)",
    )
    .argument('[args...]', 'passed to the command')
    .action((command: string | undefined, args: string[], options: SpawnOptions) =>
      spawn(options, { command: command === undefined ? [] : [command, ...args] }),
    );

  withSpawnOptions(cli.command('adopt', 'agent.spawn'))
    .description('Start an agent that takes over an earlier conversation')
    .argument('<backend>', 'the agent CLI that had the conversation')
    .argument('<conversation>', "the CLI's own id for it")
    .argument('[args...]', 'passed to the agent CLI')
    .action((backend: string, conversation_id: string, args: string[], options: SpawnOptions) =>
      spawn(options, { command: [backend, ...args], conversation_id }),
    );

  for (const verb of ['stop', 'restart'] as const) {
    cli
      .command(`${verb} <agent>`, `agent.${verb}`)
      .option('-y, --yes', 'do not ask, even if the conversation will be lost')
      .action(async (target: string, { yes }: { yes?: boolean }) => {
        await warnOfLoss(cli, target, yes);
        const agent = await cli.hub.call(`agent.${verb}`, { session: cli.session, target });
        if (verb === 'stop') cli.print(agent, '');
        else reportStart(cli, agent);
      });
  }

  cli
    .command('resume [agent]', 'agent.resume')
    .option('--all', "bring back all of the session's stopped agents, and the session if it has ended")
    .action(async (target: string | undefined, { all = false }: { all?: boolean }) => {
      if (all === (target !== undefined)) throw new RzError('usage', 'Name one agent to resume, or give --all.');
      if (target !== undefined)
        return reportStart(cli, await cli.hub.call('agent.resume', { session: cli.session, target }));
      const result = await cli.hub.call('session.resume', { session: cli.session });
      cli.print(result, table(result.resumed.map(({ pane_id, title }) => [pane_id ?? '', title])));
      for (const problem of result.problems) cli.fail(problem);
      if (result.resumed.length + result.problems.length === 0) note('No agent in this session is stopped.');
    });

  cli.command('interrupt <agent>', 'agent.interrupt').action(async (target: string) => {
    const agent = await cli.hub.call('agent.interrupt', { session: cli.session, target });
    cli.print(agent, '');
    if (!agent.interrupted) note(`${agent.title} is not working, so there is nothing to interrupt.`);
  });

  cli
    .command('answer <agent> [choices...]', 'agent.answer')
    .description("Show an agent's dialog, or choose in it by number or by words")
    .option('--text <text>', 'a reason, feedback or a free answer; - reads it from stdin')
    .option('--dialog <id>', 'only if it is still this dialog, as --json showed it')
    .action((target: string, choices: string[], options: AnswerOptions) => answer(cli, target, choices, options));

  cli.command('explain <agent>', 'agent.explain').action(async (target: string) => {
    const explanation = await cli.hub.call('agent.explain', { session: cli.session, target });
    cli.print(explanation, explanationText(explanation));
  });

  cli.program
    .command('start-wrapped <backend> <command...>', { hidden: true })
    .action(async (backend: string, command: string[]) => {
      const { script } = await cli.hub.call('agent.start-wrapped', { backend, command });
      if (script !== null) cli.print({ script }, script);
    });

  // Only for the help: a plain `rz demo-agent` never gets as far as this parser.
  cli.program.command('demo-agent').description('Run a scripted agent that has no model behind it');
}

function withSpawnOptions(command: Command): Command {
  return command
    .option('-n, --name <name>', "the agent's name (default: the program's)")
    .option('--cwd <folder>', 'the folder to work in (default: this one)')
    .option('-p, --prompt <text>', 'a first message')
    .option('--role <role>', 'its instructions: see "rz role list"')
    .option('--color <hex>', "the pane's background")
    .addOption(new Option('--placement <where>', 'where its pane goes').choices(placements))
    .option('--no-bootstrap', 'do not tell it about rz and its peers')
    .option('--wait <seconds>', 'how long to wait for it to start (default: 8)', parseSeconds)
    .passThroughOptions();
}

function reportStart(cli: Cli, agent: Row): void {
  cli.print(agent, agent.pane_id ?? '');
  if (agent.status === 'needs-input')
    note(`${agent.title} is showing a dialog: answer it in its pane, or see "${answerCommand(agent)}".`);
  cli.failIf(whyNotStarted(agent));
}

async function warnOfLoss(cli: Cli, target: string, yes = false): Promise<void> {
  const pane = parsePaneName(target);
  const rows = await cli.hub.call('pane.list', { session: cli.session });
  const agent = rows.find(
    ({ name, id, pane_id }) => name === target || id === target || (pane !== undefined && pane_id === paneName(pane)),
  );
  if (!agent?.stop_warning || agent.adopted) return;
  note(agent.stop_warning);
  if (canAsk() && !yes && !(await askYesOrNo('Go on?')))
    throw new RzError('refused', `${agent.title} was left running.`);
}
