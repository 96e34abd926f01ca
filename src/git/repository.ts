import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';

export interface Repository {
  root: string;
  /** The start of the commit's id where no branch is checked out. */
  branch: string | undefined;
}

/** From git's files and with no process, since it is asked for every pane, again and again. */
export function repositoryAround(folder: string): Repository | undefined {
  for (let root = folder; ; root = path.dirname(root)) {
    const head = readHead(path.join(root, '.git'));
    // A repository that keeps its refs in a table has only a stand-in for the branch in this file.
    const [, branch, commit] = /^ref: refs\/heads\/(?!\.invalid)(.+)|^([\da-f]{7})/.exec(head ?? '') ?? [];
    if (head !== undefined) return { root, branch: branch ?? commit };
    if (root === path.dirname(root)) return undefined;
  }
}

function readHead(dotGit: string): string | undefined {
  try {
    const stats = statSync(dotGit, { throwIfNoEntry: false });
    if (!stats) return undefined;
    // In a worktree or a submodule, it is a file that names the folder.
    const named = stats.isFile() ? /^gitdir: (.+)/.exec(readFileSync(dotGit, 'utf8'))?.[1] : undefined;
    const head = path.join(named === undefined ? dotGit : path.resolve(path.dirname(dotGit), named), 'HEAD');
    return statSync(head).isFile() ? readFileSync(head, 'utf8') : undefined;
  } catch {
    return undefined;
  }
}
