import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Git } from '../../../git/git';
import { hide } from '../../../git/worktrees';
import { errnoOf } from '../../../protocol/errors';
import { FEATURES_FOLDER } from '../../../common/paths';
import type { Agent } from '../../base/store/agents';

type Feature = NonNullable<Agent['feature']>;

/** A feature's files are outside its worktrees, since all its agents share them. */
export function featureIn(root: string, name: string, role: string): Feature {
  const folder = path.join(root, FEATURES_FOLDER, name);
  return { name, brief: path.join(folder, 'brief.md'), output: path.join(folder, `${role}-output.md`) };
}

/** Writes those that are missing, and gives the function that takes them back. */
export async function writeFeatureFiles(git: Git, { name, brief, output }: Feature, goal = ''): Promise<() => void> {
  await hide(git, FEATURES_FOLDER);
  const folder = path.dirname(brief);
  const made = mkdirSync(folder, { recursive: true }) === undefined ? [] : [folder];
  for (const [file, text] of Object.entries({ [brief]: `# ${name}\n\n${goal}\n`, [output]: '' })) {
    try {
      writeFileSync(file, text, { flag: 'wx' });
      made.push(file);
    } catch (error) {
      if (errnoOf(error) !== 'EEXIST') throw error;
    }
  }
  return () => {
    if (made.includes(output)) rmSync(output, { force: true });
    // Another agent of the feature may have started meanwhile.
    const isShared = existsSync(folder) && readdirSync(folder).some((file) => file !== path.basename(brief));
    for (const file of isShared ? [] : made) rmSync(file, { recursive: true, force: true });
  };
}
