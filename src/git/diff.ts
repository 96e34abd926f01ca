import { limits } from '../protocol/limits';
import { pathFrom } from '../common/paths';
import type { Git } from './git';

/** So that no setting of the person's makes a diff unreadable. */
export const PLAIN_DIFF = ['--no-color', '--no-ext-diff', '--no-textconv'];

export interface Changes {
  root: string;
  /** Staged and unstaged, against HEAD. */
  diff: string;
  untracked: string[];
}

/** What is not committed in a repository, with paths that are right in the folder `reader`. */
export async function uncommittedChanges(inside: Git, reader: string | null): Promise<Changes> {
  const root = await inside.text(['rev-parse', '--show-toplevel']);
  const git = inside.at(root);
  const prefix = pathFrom(reader, `${root}/x`).slice(0, -1);
  // Before the first commit, everything differs from the empty tree.
  const base = (await git.commitOf('HEAD')) ?? (await git.text(['hash-object', '-t', 'tree', '--stdin']));
  const sides = prefix.startsWith('/') ? [prefix, prefix] : [`a/${prefix}`, `b/${prefix}`];
  const options = [...PLAIN_DIFF, `--src-prefix=${sides[0]}`, `--dst-prefix=${sides[1]}`];
  const limit = {
    bytes: limits.messageBytes,
    problem: 'The diff is over the limit of 1 MB: ask the agent to run git diff.',
  };
  const untracked = await git.list(['ls-files', '-z', '--others', '--exclude-standard', '--directory'], { limit });
  return {
    root,
    diff: await git.text(['diff', ...options, base, '--'], { limit }),
    untracked: untracked.map((file) => prefix + file),
  };
}
