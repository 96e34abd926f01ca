import * as z from 'zod';
import { duration } from './duration';
import type { YamlFile } from './yaml-file';

const insideRepository = z
  .string()
  .min(1)
  .refine((file) => !/^\/|(?:^|\/)\.\.(?:\/|$)/.test(file), 'must be a path inside the repository');

export const repositoryPaths = z.array(insideRepository);

export const worktreesSection = z
  .strictObject({
    copy: repositoryPaths.describe('Untracked files to copy into a new worktree, such as .env. Globs work'),
    setup: z.string().describe('A shell command that prepares a new worktree, such as "npm ci"'),
    check: z.string().describe('A shell command that the result of a merge must pass, such as "npm test"'),
    timeout: duration.describe('How long each of those may take, such as 30m'),
    keep_mb: z.number().min(0).describe('The most uncommitted data that a removal saves. Past it, it is refused'),
    rebuildable: z.array(z.string()).describe('Names of ignored folders that a removal does not save'),
  })
  .partial();

export type WorktreeConfig = Required<z.output<typeof worktreesSection>> & {
  /** Why a command that the person meant to run may be missing here. */
  doubt?: string;
};

export const defaultWorktreeConfig: WorktreeConfig = {
  copy: [],
  setup: '',
  check: '',
  timeout: 30 * 60,
  keep_mb: 100,
  rebuildable:
    'node_modules .venv venv __pycache__ .pytest_cache .mypy_cache .tox .gradle .next .turbo target dist build'.split(
      ' ',
    ),
};

export function readWorktreeConfig(file: YamlFile, earlier: WorktreeConfig): WorktreeConfig {
  const known = file.faults.length;
  const section = file.read(['worktrees'], worktreesSection);
  if (section) return { ...earlier, ...section };
  return { ...earlier, doubt: file.problems[file.isDamaged ? 0 : known] ?? earlier.doubt };
}
