import { patchOf, type Position } from '../../../git/work';
import { RzError } from '../../../protocol/errors';
import { codeBlock } from '../../../common/text';
import type { ReviewVerdict } from '../../../protocol/worktrees';
import type { Worktree } from '../../base/store/worktrees';
import { gitIn } from './commands';

export const ASK_FOR_VERDICT =
  'Reply with what must change, if anything. End with one word on a line of its own: APPROVE, or REVISE.';

const LIMIT = { bytes: 400_000, problem: 'too long' };

/** What a reviewer is asked. `purpose` is what the change was meant to do. */
export async function reviewRequest(worktree: Worktree, position: Position, purpose?: string): Promise<string> {
  const { name, branch, path, root } = worktree;
  const diff = await patchOf(gitIn(root), worktree, position, LIMIT).then(
    (patch) => codeBlock(patch.trimEnd(), 'diff'),
    (error: unknown) => {
      if (!(error instanceof RzError && error.code === 'limit')) throw error;
      return `The diff is too long to include: run "git diff ${position.fork}" in that folder.`;
    },
  );
  return [
    `Review the changes of ${name}, on the branch ${branch}. The files are in ${path}. Change none of them.`,
    purpose,
    diff,
    ASK_FOR_VERDICT,
  ]
    .filter(Boolean)
    .join('\n\n');
}

/** The last line that starts with a verdict, or else the only verdict that ends a sentence. */
export function verdictIn(reply: string): ReviewVerdict | undefined {
  const found = (pattern: RegExp) =>
    [...reply.matchAll(pattern)].map(([, word]) => word?.toUpperCase() as ReviewVerdict);
  const onOwnLine = found(/^[^\w>\n]*(?:(?:final )?verdict\W*)?(approve|revise)d?[^\w\n?]*$/gim).at(-1);
  const leading = found(/^[^\w>\n]*(?:[Vv]erdict\W*)?(APPROVE|REVISE)D?\b(?!,? or )/gm).at(-1);
  const closing = new Set(found(/[.:!] +\W*(APPROVE|REVISE)D?[^\w\n?]*$/gm));
  return onOwnLine ?? leading ?? (closing.size === 1 ? [...closing][0] : undefined);
}
