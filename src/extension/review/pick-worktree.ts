import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { describeWork } from '../../wording/presentation';
import type { WorktreeView } from '../../protocol/worktrees';
import { orDismiss } from '../commands/register';
import type { Member, Subject, Team } from '../team';

interface Question {
  title: string;
  /** By default, those that have not been removed. */
  fits?: (work: WorktreeView) => boolean;
  none?: string;
  alwaysAsk?: boolean;
}

/** That of the tree's row, else the only one, else the person's pick. */
export async function pickWorktree(team: Team, [first]: Subject[], question: Question): Promise<WorktreeView> {
  const { title, fits = ({ state }) => state !== 'removed', none, alwaysAsk } = question;
  await team.ready();
  const fitting = team.worktrees.filter(fits).reverse();
  const chosen = fitting.find(
    ({ id, agent_id }) => id === first?.work?.id || (agent_id !== null && agent_id === first?.row?.id),
  );
  if (chosen) return chosen;
  if (fitting.length === 0)
    throw new RzError('refused', none ?? 'No agent has a worktree: start one with "New Agent in Worktree".');
  if (fitting.length === 1 && !alwaysAsk) return orDismiss(fitting[0]);
  const items = fitting.map((work) => ({
    work,
    label: work.name,
    description: `${describeWork(work)} · ${work.branch}`,
  }));
  return orDismiss(await vscode.window.showQuickPick(items, { title, matchOnDescription: true })).work;
}

export function agentOf(team: Team, { agent_id, name }: Pick<WorktreeView, 'agent_id' | 'name'>): Member {
  const member = team.agent(agent_id);
  if (member) return member;
  throw new RzError('refused', `${name} has been closed: bring it back with "Restore Agent..." first.`);
}
