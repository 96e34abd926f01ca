import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Input } from '../../protocol/operations';
import { describeRemoval } from '../../wording/presentation';
import type { WorktreeView } from '../../protocol/worktrees';
import type { Messenger } from '../agents/messenger';
import { confirm, offer } from '../commands/ask';
import type { ProgressCalls } from '../commands/progress-calls';
import { orDismiss } from '../commands/register';
import type { Team } from '../team';
import { withTreeProgress } from '../tree/progress';
import { agentOf } from './pick-worktree';

/** The questions around a merge, and around the removal that follows it. */
export class Merging {
  constructor(
    private readonly team: Team,
    private readonly progressCalls: ProgressCalls,
    private readonly messenger: Messenger,
  ) {}

  async merge(work: WorktreeView): Promise<void> {
    const request = { target: work.id, ...(await this.askHow(work)) };
    const run = (uncommitted: Input<'worktree.merge'>['uncommitted']) =>
      this.progressCalls.run(`Merging ${work.name} into ${request.into}`, 'worktree.merge', {
        ...request,
        uncommitted,
      });
    const result = await run('refuse').catch(async (error: unknown) => {
      if (!(error instanceof RzError && error.code === 'uncommitted')) throw error;
      return run(await askAboutUncommitted(error.message.replace(/: have it commit.*/, '.')));
    });
    const { name, into, reason, feedback, state } = result;
    if (reason !== null && feedback !== null) {
      return offer('error', reason, {
        'Send to Agent':
          result.agent_id !== null && (() => this.messenger.send([agentOf(this.team, result)], feedback)),
        'Show Output': result.output !== null && (() => this.progressCalls.showOutput()),
      });
    }
    const news = state === 'merged' ? `Merged ${name} into ${into}.` : `${into} already has all of ${name}'s commits.`;
    await offer('information', news, {
      [work.id === work.run_id ? 'Remove Worktree' : 'Remove Agent']: () => this.remove(work),
    });
  }

  async remove({ id, name, branch, agent_id }: WorktreeView): Promise<void> {
    const closing = agent_id === null ? '' : 'closes the agent, and ';
    const detail = `This ${closing}deletes its worktree and the branch ${branch}. Its commits and files are saved first, for "Restore Agent...".`;
    await confirm(`Remove ${name}?`, detail, 'Remove');
    await offer(
      'information',
      describeRemoval(await withTreeProgress(this.team.hub.call('worktree.remove', { target: id }))),
    );
  }

  private async askHow({ id, name, into }: WorktreeView): Promise<{ into: string; squash: boolean }> {
    const title = `Merge ${name}`;
    const ways = (branch: string) => [
      { label: `Merge into ${branch}`, description: 'keep its commits', how: { into: branch, squash: false } },
      { label: `Squash into ${branch}`, description: 'as one commit', how: { into: branch, squash: true } },
    ];
    const other = { label: 'Another Branch...', how: undefined };
    const usual = into && orDismiss(await vscode.window.showQuickPick([...ways(into), other], { title })).how;
    if (usual) return usual;
    const branches = this.team.hub.call('worktree.branches', { target: id });
    const branch = orDismiss(await vscode.window.showQuickPick(branches, { title, placeHolder: 'Into which branch?' }));
    return orDismiss(await vscode.window.showQuickPick(ways(branch), { title })).how;
  }
}

async function askAboutUncommitted(detail: string) {
  const choices: { title: string; value: 'commit' | 'leave' }[] = [
    { title: 'Commit and Merge', value: 'commit' },
    { title: 'Merge Without Them', value: 'leave' },
  ];
  return orDismiss(
    await vscode.window.showWarningMessage('Merge the uncommitted files too?', { modal: true, detail }, ...choices),
  ).value;
}
