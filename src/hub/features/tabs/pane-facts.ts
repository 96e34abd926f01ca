import { homedir } from 'node:os';
import path from 'node:path';
import type { PaneFacts } from '../../../config/tab-names';
import { repositoryAround } from '../../../git/repository';
import type { Row } from '../../../protocol/model';
import { standingOf, type Standing } from '../../../wording/presentation';

/** In the words of zellij-smart-tabs. */
const statuses: Partial<Record<Standing, string>> = {
  working: 'running',
  stalled: 'running',
  'needs-input': 'pending',
  done: 'done',
};

export function factsOf(row: Row, skipped: string[]): PaneFacts {
  const { cwd, command, name, backend } = row;
  const repository = cwd === null ? undefined : repositoryAround(cwd);
  const short = (folder: string) => (folder === homedir() ? '~' : path.basename(folder) || '/');
  const words = command?.split(' ').map((word) => path.basename(word).replace(/^-/, '')) ?? [];
  const isCli = backend !== null && backend !== 'program';
  return {
    cwd,
    short_dir: cwd && short(cwd),
    git_root: repository?.root ?? null,
    short_git_root: repository ? short(repository.root) : null,
    branch: repository?.branch ?? null,
    program: isCli ? backend : (words.find((word) => word !== 'sudo' && !skipped.includes(word)) ?? null),
    agent: name,
    status: statusOf(row, isCli),
  };
}

function statusOf(row: Row, isCli: boolean): string {
  if (row.exited && row.exit_status !== 0) return 'error';
  return (isCli ? undefined : row.reported_status) ?? statuses[standingOf(row)] ?? 'idle';
}
