import type { Tokens } from '../protocol/activity';
import type { AgentStatus, Row } from '../protocol/model';
import type { Output } from '../protocol/operations';
import { count } from '../common/text';
import type { WorktreeView } from '../protocol/worktrees';

/** A status as the person reads it: "done" is idle with an unread reply, and a plain program is simply running. */
export type Standing = AgentStatus | 'done' | 'problem' | 'stalled' | 'running';

export function standingOf({ status, unread, stalled, backend, problem }: Row): Standing {
  if (status === 'idle' && problem) return 'problem';
  if (status === 'idle' && unread > 0) return 'done';
  if (stalled) return 'stalled';
  return status === null || (status === 'unknown' && backend === 'program') ? 'running' : status;
}

export function describeTokens(tokens: Tokens | null): string {
  if (!tokens) return 'unknown';
  const [input, cached, output] = [tokens.input, tokens.cached, tokens.output].map((n) => n.toLocaleString('en'));
  return `${input} in${tokens.cached > 0 ? ` (${cached} cached)` : ''}, ${output} out`;
}

export function describeWork({ state, ahead, changed, verdict }: WorktreeView): string {
  if (state === 'removed') return 'removed';
  const amounts = [ahead > 0 && `${count(ahead, 'commit')} ahead`, changed > 0 ? count(changed, 'file') : 'no changes'];
  const judged = verdict && { APPROVE: 'approved', REVISE: 'to revise' }[verdict];
  return [state === 'missing' && 'folder deleted', ...amounts, judged].filter(Boolean).join(' · ');
}

export function describeRemoval({ name, saved_files, saved_commits }: Output<'worktree.remove'>): string {
  const saved = [
    saved_commits > 0 && count(saved_commits, 'unmerged commit'),
    saved_files > 0 && count(saved_files, 'file'),
  ];
  return `Removed ${name}${saved.some(Boolean) ? `, and saved ${saved.filter(Boolean).join(' and ')}` : ''}.`;
}

/** `icon` is a codicon, and `color` a theme colour. */
export const looks: Record<Standing, { label: string; icon: string; spins?: true; color?: string }> = {
  starting: { label: 'starting', icon: 'loading', spins: true },
  idle: { label: 'idle', icon: 'circle-large-outline' },
  working: { label: 'working', icon: 'sync', spins: true, color: 'charts.blue' },
  stalled: { label: 'stalled', icon: 'watch', color: 'list.warningForeground' },
  'needs-input': { label: 'needs input', icon: 'bell-dot', color: 'list.warningForeground' },
  problem: { label: 'problem', icon: 'warning', color: 'list.errorForeground' },
  done: { label: 'done', icon: 'pass-filled', color: 'charts.green' },
  running: { label: 'running', icon: 'play-circle' },
  exited: { label: 'exited', icon: 'error', color: 'list.errorForeground' },
  stopped: { label: 'stopped', icon: 'debug-stop', color: 'disabledForeground' },
  unknown: { label: 'unknown', icon: 'question' },
};
