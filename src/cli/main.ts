import { Command, CommanderError } from 'commander';
import type { HubClient } from '../client/hub-client';
import { shellClient } from '../client/shell-client';
import { errnoOf, messageOf, RzError } from '../protocol/errors';
import type { operations } from '../protocol/operations';
import { thisBuild } from '../protocol/version';
import { addAgentCommands } from './agent-commands';
import { addBookmarkCommands } from './bookmark-commands';
import { addBridgeCommands } from './bridge-commands';
import { Cli, exitCodes } from './cli';
import { addCompletionCommands } from './completions';
import { addCoordinationCommands } from './coordination-commands';
import { addExamples } from './examples';
import { addHubCommands } from './hub-commands';
import { addJobCommands } from './job-commands';
import { addMessageCommands } from './message-commands';
import { addNoteCommands } from './note-commands';
import { addPaneCommands } from './pane-commands';
import { addRunCommands } from './run-commands';
import { addSessionCommands } from './session-commands';
import { addTaskCommands } from './task-commands';
import { addWorktreeCommands } from './worktree-commands';
import { note } from './output';

const groups: [heading: string, ...adders: ((cli: Cli) => void)[]][] = [
  ['Agents:', addAgentCommands],
  ['Messages:', addMessageCommands],
  ['Panes:', addPaneCommands, addBookmarkCommands],
  ['Working together:', addCoordinationCommands],
  ['Isolated work:', addWorktreeCommands],
  ['Whole jobs:', addRunCommands, addJobCommands],
  ['Inside a run:', addTaskCommands, addNoteCommands],
  ['Sessions:', addSessionCommands],
  ['Set-up:', addHubCommands, addBridgeCommands, addCompletionCommands],
];

/** What would slow every command down if it were imported. */
interface OtherParts {
  serveMcp: (options: { panes: boolean; session: string | undefined }) => Promise<void>;
  loadOperations: () => typeof operations;
}

/** Resolves with the exit code. */
export function runCli(args: string[], parts: OtherParts): Promise<number> {
  // `rz log | head` closes the pipe early, which is no failure.
  process.stdout.on('error', (error) => process.exit(errnoOf(error) === 'EPIPE' ? exitCodes.done : exitCodes.failed));
  return runCommand(args, shellClient(), parts);
}

/** The same with a given client, which it closes. */
export async function runCommand(
  args: string[],
  hub: HubClient,
  { serveMcp, loadOperations }: OtherParts,
): Promise<number> {
  const program = new Command('rz')
    .description('Run a team of agents in Zellij panes, and send them messages.')
    .version(thisBuild().version)
    .option('--session <name>', 'the Zellij session (default: your own, else the only one)')
    .option('--json', 'print JSON')
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the usage.')
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'rz:')) })
    .exitOverride();
  const cli = new Cli(program, hub);
  // Declaring all commands takes longer than running most.
  const isDeclared = () =>
    program.commands.some((command) => command.name() === args.find((word) => word !== '--json'));
  for (const [heading, ...adders] of groups) {
    if (isDeclared()) break;
    program.commandsGroup(heading);
    for (const add of adders) add(cli);
  }
  program
    .command('mcp')
    .description('Serve these operations as MCP tools, on stdin and stdout')
    .option('--panes', "add tools for Zellij's tabs and panes, which can run commands")
    .option('--session <name>', 'the Zellij session')
    .action(({ panes = false }: { panes?: boolean }) => serveMcp({ panes, session: cli.session }));
  program.helpCommand(true);
  addExamples(program);

  const isGroup = (word: string) =>
    program.commands.some((group) => group.name() === word && group.commands.length > 0);
  if (args.some((word) => /^(?:-h|--help|help)$/.test(word)) || args.every(isGroup))
    cli.describeCommands(loadOperations());

  try {
    await program.parseAsync(args, { from: 'user' });
    return cli.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.done : exitCodes.usage;
    const code = error instanceof RzError ? error.code : 'internal';
    note(messageOf(error));
    if (cli.wantsJson) process.stdout.write(`${JSON.stringify({ error: { code, message: messageOf(error) } })}\n`);
    return code === 'usage' ? exitCodes.usage : exitCodes.failed;
  } finally {
    cli.hub.close();
  }
}
