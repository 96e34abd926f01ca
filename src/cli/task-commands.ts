// What an agent does inside a run.
import type { Input } from '../protocol/operations';
import { count } from '../common/text';
import { parseList, type Cli } from './cli';
import { readText } from './input';
import { note, tableUnder } from './output';
import { BACKEND_FLAG } from './run-commands';

type TaskFlags = Pick<Input<'task.add'>, 'run' | 'role' | 'review' | 'backend' | 'check'> & { dependsOn?: string[] };

export function addTaskCommands(cli: Cli): void {
  const { hub } = cli;
  const textOf = (words: string[]) => readText(words.join(' '));
  cli
    .command('done', 'task.done')
    .argument('[text...]', 'the result, or - to read it from stdin')
    .option('--file <path>', 'a text file that holds the result')
    .action(async (words: string[], { file }: { file?: string }) => {
      const answer = await hub.call('task.done', { text: await textOf(words), file });
      cli.print(answer, answer.text);
    });
  cli
    .command('blocked', 'task.blocked')
    .argument('<reason...>', 'what you need from the person')
    .action(async (words: string[]) => {
      const answer = await hub.call('task.blocked', { reason: await textOf(words) });
      cli.print(answer, answer.text);
    });

  cli
    .command('eval', 'task.eval')
    .requiredOption('-m, --message <text>', 'what you tried')
    .action(async ({ message }: { message: string }) => {
      const attempt = await hub.call('task.eval', { message });
      const { number, score, best_score, attempts_left, feedback, problem } = attempt;
      const standing = `The best is ${best_score ?? 'still to come'}, with ${count(attempts_left, 'attempt')} left.`;
      cli.print(
        attempt,
        `Attempt ${number} ${score === null ? 'has no score' : `scores ${score}`}. ${standing}\n${feedback}`.trim(),
      );
      cli.failIf(problem ?? undefined);
    });
  cli.command('leaderboard [run] [task]', 'task.leaderboard').action(async (run?: string, task?: string) => {
    const board = await hub.call('task.leaderboard', { run, task });
    const rows = board.attempts.map(({ score, number, agent, commit, message, problem }) => [
      String(score ?? (problem === null ? 'grading' : 'failed')),
      String(number),
      agent,
      commit.slice(0, 7),
      problem === null ? message : `${message} (${problem})`,
    ]);
    cli.print(board, tableUnder(['SCORE', 'ATTEMPT', 'AGENT', 'COMMIT', 'MESSAGE'], rows));
    if (rows.length === 0) note('No attempt has been made yet.');
  });

  const tasks = cli.program.command('task').description("Propose a task for a goal's plan");
  cli
    .command('add <id>', 'task.add', tasks)
    .argument('<prompt...>', 'all that its agent needs to know, or - to read it from stdin')
    .option('--depends-on <ids>', 'tasks that were added before', parseList)
    .option('--role <role>', "its agent's role")
    .option('--review <role>', 'a role that must approve the work')
    .option(...BACKEND_FLAG)
    .option('--check <command>', 'a command that the work must pass (for the person only)')
    .option('--run <run>', 'the run (for the person only)')
    .action(async (id: string, words: string[], { dependsOn, ...flags }: TaskFlags) => {
      const task = await hub.call('task.add', { ...flags, id, prompt: await textOf(words), depends_on: dependsOn });
      cli.print(task, `The task ${task.id} is ${task.state}.`);
    });
}
