import { Option } from 'commander';
import type { Output } from '../protocol/operations';
import { describeRemoval, describeWork } from '../wording/presentation';
import { count, someOf } from '../common/text';
import type { WorktreeView } from '../protocol/worktrees';
import { parseSeconds, type Cli } from './cli';
import { reportFileProblems } from './file-problems';
import { askYesOrNo, canAsk } from './input';
import { reportVerdict } from './message-commands';
import { note, showOutput, table } from './output';

interface MergeFlags {
  into?: string;
  squash?: boolean;
  message?: string;
  commit?: boolean;
  leaveUncommitted?: boolean;
  check: boolean;
  sendBack?: boolean;
}

export function addWorktreeCommands(cli: Cli): void {
  const { hub } = cli;
  const roles = cli.program.command('role').description('See the roles that an agent can be given');
  cli.command('list', 'role.list', roles).action(async () => {
    const { roles, problems } = await hub.call('role.list', {});
    cli.print(roles, table(roles.map(({ name, backend, description }) => [name, backend ?? '-', description])));
    reportFileProblems(cli, problems);
  });

  cli
    .command('diff <agent>', 'worktree.diff')
    .option('--files', 'only list the files')
    .action(async (target: string, { files: files_only }: { files?: boolean }) => {
      const work = await hub.call('worktree.diff', { session: cli.session, target, files_only });
      if (files_only) cli.print(work, table(work.files.map(({ status, path }) => [status, path])));
      // A program gets every byte, so that it can apply the diff.
      else if (!cli.wantsJson && !process.stdout.isTTY) process.stdout.write(work.diff);
      else cli.print(work, work.diff.replace(/\n$/, ''));
      if (work.changed === 0) note(`${work.name} has changed nothing since ${work.base}.`);
    });

  cli
    .command('review <agent> <reviewer>', 'worktree.review')
    .option('--timeout <seconds>', 'give up after this long', parseSeconds)
    .action(async (target: string, reviewer: string, { timeout }: { timeout?: number }) => {
      const review = await hub.call('worktree.review', {
        session: cli.session,
        target,
        reviewer,
        timeout_seconds: timeout,
      });
      cli.print(review, review.text);
      if (review.verdict !== 'APPROVE')
        cli.fail(`${review.reviewer} ${review.verdict ? 'asks for changes' : 'gave no verdict'}.`);
    });

  cli
    .command('merge <agent>', 'worktree.merge')
    .option('--into <branch>', 'the branch to merge into (default: the one that it started from)')
    .option('--squash', 'as one commit')
    .option('-m, --message <text>', "that commit's message, or the merge commit's")
    .option('--commit', 'first commit what the agent has not')
    .addOption(new Option('--leave-uncommitted', 'merge its commits, and leave the rest').conflicts('commit'))
    .option('--no-check', "do not run the project's check")
    .option('--send-back', 'tell the agent of a conflict or a failed check, without asking')
    .action((target: string, flags: MergeFlags) => merge(cli, target, flags));

  cli.command('remove <agent>', 'worktree.remove').action(async (target: string) => {
    const removal = await hub.call('worktree.remove', { session: cli.session, target });
    cli.print(removal, `${describeRemoval(removal)} "rz restore" brings it back.`);
  });

  cli.command('restore <agent>', 'worktree.restore').action(async (target: string) => {
    const restored = await hub.call('worktree.restore', { session: cli.session, target });
    cli.print(restored, restored.path);
    restored.warnings.forEach(note);
    if (restored.agent_id) note(`${restored.name} is back, and stopped: "rz resume" starts it.`);
  });

  cli
    .command('clean', 'worktree.clean')
    .option('--dry-run', 'only list them')
    .action(async ({ dryRun }: { dryRun?: boolean }) => {
      const result = await hub.call('worktree.clean', { dry_run: dryRun });
      cli.print(result, (dryRun ? result.finished : result.removed.map(describeRemoval)).join('\n'));
      for (const problem of result.problems) cli.fail(problem);
      if (result.finished.length === 0) note('No agent with a worktree in this repository has finished.');
    });

  const worktrees = cli.program
    .command('worktree')
    .description("See the agents' worktrees, and what was saved of them");
  cli.command('list', 'worktree.list', worktrees).action(async () => {
    const all = await hub.call('worktree.list', {});
    cli.print(all, table(all.map((work) => [work.name, work.branch, describeWork(work), work.path])));
    overlapWarnings(all).forEach(note);
    if (all.length === 0) note('No agent has a worktree: start one with "rz spawn --worktree".');
  });
  cli.command('forget <agent>', 'worktree.forget', worktrees).action(async (target: string) => {
    cli.print(await hub.call('worktree.forget', { target }), '');
  });
}

async function merge(
  cli: Cli,
  target: string,
  { commit, leaveUncommitted, sendBack, ...flags }: MergeFlags,
): Promise<void> {
  const uncommitted = commit ? 'commit' : leaveUncommitted ? 'leave' : 'refuse';
  const result = await cli.hub.callShowing(
    'worktree.merge',
    { ...flags, session: cli.session, target, uncommitted },
    showOutput,
  );
  const { name, reason, feedback, agent_id, session_id } = result;
  cli.print(result, mergeText(result));
  if (reason === null || feedback === null) return;
  cli.fail(reason);
  if (agent_id === null || session_id === null) return;
  if (sendBack || (canAsk() && (await askYesOrNo(`Send this back to ${name}?`))))
    reportVerdict(cli, await cli.hub.call('message.send', { session: session_id, target: agent_id, text: feedback }));
  else if (!canAsk()) note(`With --send-back, ${name} is told of this.`);
}

function mergeText({ state, name, into, commit, conflicts }: Output<'worktree.merge'>): string {
  if (state === 'up-to-date') return `${into} already has all of ${name}'s commits.`;
  return commit === null ? conflicts.join('\n') : `Merged ${name} into ${into}, which is now at ${commit.slice(0, 7)}.`;
}

const overlapWarnings = (all: WorktreeView[]): string[] =>
  all.flatMap(({ name, overlaps }) =>
    overlaps
      .filter((other) => name < other.name)
      .map(
        (other) =>
          `${name} and ${other.name} both change ${count(other.files.length, 'file')}: ${someOf(other.files)}.`,
      ),
  );
