import { execa } from 'execa';
import { errnoOf, RzError } from '../protocol/errors';
import { limits } from '../protocol/limits';
import { pathFrom } from '../protocol/paths';
import { oneLine } from '../protocol/text';

export interface Changes {
  root: string;
  /** Staged and unstaged, against HEAD. */
  diff: string;
  untracked: string[];
}

/** What is not committed in the repository around `folder`, with paths that are right in the folder `reader`. */
export async function uncommittedChanges(folder: string, reader: string | null, searchPath?: string): Promise<Changes> {
  const git = async (cwd: string, ...args: string[]) => {
    const result = await execa('git', ['--no-optional-locks', '-c', 'core.quotePath=false', ...args], {
      cwd,
      env: { PATH: searchPath },
      input: '',
      maxBuffer: limits.messageBytes,
      timeout: 30_000,
      reject: false,
    });
    if (!result.failed) return result.stdout;
    if (result.isMaxBuffer)
      throw new RzError('limit', 'The diff is over the limit of 1 MB: ask the agent to run git diff.');
    if (errnoOf(result) === 'ENOENT') throw new RzError('missing-program', 'git was not found: install it.');
    throw new RzError(
      'git-failed',
      `git failed in ${cwd}: ${oneLine(result.stderr || (result.shortMessage ?? ''), 300)}`,
    );
  };

  const root = await git(folder, 'rev-parse', '--show-toplevel');
  const prefix = pathFrom(reader, `${root}/x`).slice(0, -1);
  // Before the first commit, everything differs from the empty tree.
  const base = await git(root, 'rev-parse', '--verify', '--quiet', 'HEAD').catch(() =>
    git(root, 'hash-object', '-t', 'tree', '--stdin'),
  );
  const sides = prefix.startsWith('/') ? [prefix, prefix] : [`a/${prefix}`, `b/${prefix}`];
  const options = [
    '--no-color',
    '--no-ext-diff',
    '--no-textconv',
    `--src-prefix=${sides[0]}`,
    `--dst-prefix=${sides[1]}`,
  ];
  const untracked = await git(root, 'ls-files', '-z', '--others', '--exclude-standard', '--directory');
  return {
    root,
    diff: await git(root, 'diff', ...options, base, '--'),
    untracked: untracked.split('\0').flatMap((file) => (file ? [prefix + file] : [])),
  };
}
