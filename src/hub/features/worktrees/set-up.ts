import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import path from 'node:path';
import type { WorktreeConfig } from '../../../config/worktrees';
import { RzError } from '../../../protocol/errors';
import { WORKTREES_FOLDER } from '../../../common/paths';
import { oneLine, someOf } from '../../../common/text';
import type { CommandContext } from '../../base/command-context';
import { contextAt, gitIn, runShell, type CheckoutPaths } from './commands';

/** Makes a fresh checkout fit to work in, and gives what the person should know about it. */
export async function setUp(site: CheckoutPaths, config: WorktreeConfig, context: CommandContext): Promise<string[]> {
  const warnings = await copyFiles(site, config.copy, context);
  if (config.setup === '') {
    const advice = 'Its submodules are not checked out: put "git submodule update --init" in worktrees.setup.';
    return existsSync(path.join(site.path, '.gitmodules')) ? [...warnings, advice] : warnings;
  }
  const { failure, output } = await runShell(config.setup, site.path, config.timeout, contextAt(site, context));
  if (failure === undefined) return warnings;
  const lastWords = output === '' ? '' : ` It ended with: ${oneLine(output.split('\n').slice(-3).join(' '), 400)}`;
  throw new RzError('set-up-failed', `The set-up command "${oneLine(config.setup, 120)}" ${failure}.${lastWords}`);
}

async function copyFiles(
  { root, path: folder }: CheckoutPaths,
  patterns: string[],
  { env }: CommandContext,
): Promise<string[]> {
  if (patterns.length === 0) return [];
  const git = gitIn(root, env);
  const specs = [...patterns.map((pattern) => `:(glob)${pattern}`), `:(exclude)${WORKTREES_FOLDER}`];
  const untracked = await git.list(['ls-files', '-z', '--others', '--', ...specs]);
  // git lists a repository inside this one as a folder.
  const files = untracked.filter((file) => !file.endsWith('/') && !existsSync(path.join(folder, file)));
  for (const file of files) await cp(path.join(root, file), path.join(folder, file), { verbatimSymlinks: true });
  const showing = await git.at(folder).list(['ls-files', '-z', '--others', '--exclude-standard']);
  return showing.length === 0 ? [] : [`git does not ignore ${someOf(showing)}, so the agent may commit its copy.`];
}
