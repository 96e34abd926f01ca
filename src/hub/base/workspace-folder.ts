import { chmodSync, lstatSync, mkdirSync } from 'node:fs';
import { errnoOf, messageOf, RzError } from '../../protocol/errors';

/** Scripts for the original rz have this path written into them, so TMPDIR does not move it. */
export const workspaceFolderFor = (session: string): string => `/tmp/rz-${session}`;

export const startingTexts = {
  'goals.md': '# Goals\n\nWhat this team is to achieve. Read it before you start, and tick off what is done.\n',
  'context.md': '# Context\n\nDecisions and findings that the others need. Add at the end, and delete nothing.\n',
  'agents.md':
    '# Agents\n\nWho is working on what. Keep your own row true.\n\n| Pane | Name | Task | Status |\n| --- | --- | --- | --- |\n',
};

export function isOurFolder(folder: string): boolean {
  const stats = lstatSync(folder, { throwIfNoEntry: false });
  return stats !== undefined && stats.isDirectory() && stats.uid === process.getuid?.();
}

/** Anyone can put a folder or a link at a known path in /tmp, and would then read or steer the team's files. */
export function claimFolder(folder: string): void {
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (cause) {
    if (errnoOf(cause) !== 'EEXIST')
      throw new RzError('missing-folder', `The workspace could not be made: ${messageOf(cause)}.`, { cause });
  }
  if (!isOurFolder(folder)) {
    const what = lstatSync(folder).isDirectory() ? 'belongs to another user' : 'is a link or a file, not a folder';
    throw new RzError('refused', `${folder} ${what}, so it is not used: remove it, or use another session name.`);
  }
  chmodSync(folder, 0o700);
}
