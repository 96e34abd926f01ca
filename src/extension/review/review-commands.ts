import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { count, oneLine } from '../../common/text';
import type { WorktreeView } from '../../protocol/worktrees';
import type { Messenger } from '../agents/messenger';
import type { Starting } from '../agents/starting';
import { askWorkspaceFolder, confirm, offer } from '../commands/ask';
import type { Picker } from '../commands/pick';
import { execute, orDismiss, requireTrust, withoutLinks, type Command } from '../commands/register';
import type { Subject, Team } from '../team';
import { withTreeProgress } from '../tree/progress';
import { describeRow, labelOf, listOf } from '../tree/row-text';
import { showChanges } from './changes';
import type { Merging } from './merging';
import { agentOf, pickWorktree } from './pick-worktree';

interface Parts {
  team: Team;
  picker: Picker;
  starting: Starting;
  messenger: Messenger;
  merging: Merging;
}

/** The commands on the work in a worktree. */
export function reviewCommands({ team, picker, starting, messenger, merging }: Parts) {
  const { hub } = team;
  const pick = (chosen: Subject[], question: Parameters<typeof pickWorktree>[2]) => {
    requireTrust('Git is not run');
    return pickWorktree(team, chosen, question);
  };

  const pickReviewer = async (work: WorktreeView) => {
    const others = team.agents
      .filter(({ row }) => row.id !== work.agent_id && row.status !== 'stopped' && row.status !== 'exited')
      .map(({ session, row }) => ({
        row,
        label: labelOf(row),
        description: describeRow(row),
        address: { session: session.id, agent: row.id ?? '' },
      }));
    const fresh = { label: 'New Reviewer...', description: 'an agent with the role reviewer', address: undefined };
    const items = [
      ...others.filter(({ row }) => row.role === 'reviewer'),
      fresh,
      ...others.filter(({ row }) => row.role !== 'reviewer'),
    ];
    const title = `Ask for a Review of ${work.name}`;
    const choice = others.length === 0 ? fresh : orDismiss(await vscode.window.showQuickPick(items, { title }));
    return choice.address ?? starting.reviewer(work);
  };

  return {
    reviewChanges: async (chosen) =>
      showChanges(team, await pick(chosen, { title: 'Review Changes' }), chosen[0]?.file),
    mergeAgent: async (chosen) => merging.merge(await pick(chosen, { title: 'Merge' })),
    removeAgent: async (chosen) => merging.remove(await pick(chosen, { title: 'Remove Agent and Worktree' })),

    async askForReview(chosen) {
      const work = await pick(chosen, { title: 'Ask for Review' });
      const address = await pickReviewer(work);
      const { verdict, text, reviewer } = await vscode.window.withProgress(
        { location: vscode.ProgressLocation.Window, title: withoutLinks(`Reviewing ${work.name}`) },
        () => hub.call('worktree.review', { target: work.id, session: address.session, reviewer: address.agent }),
      );
      const news = `${reviewer} on ${work.name}: ${verdict ?? 'no verdict'}. ${oneLine(text.replace(/\W*(?:APPROVE|REVISE)\W*$/, ''), 200)}`;
      await offer(verdict === 'APPROVE' ? 'information' : 'warning', news, {
        'Merge...': verdict === 'APPROVE' && (() => merging.merge(work)),
        'Send to Agent':
          verdict !== 'APPROVE' &&
          (() => messenger.send([agentOf(team, work)], `${reviewer} reviewed your changes:\n\n${text}`)),
        'Open Chat': () => execute('openChat', team.find(address)),
      });
    },

    async restoreAgent(chosen) {
      const fits = ({ state, agent_id, session_id }: WorktreeView) =>
        state !== 'ready' || (agent_id === null && session_id !== null);
      const { id } = await pick(chosen, {
        title: 'Restore Agent',
        fits,
        none: 'No agent has been removed.',
        alwaysAsk: true,
      });
      const { name, agent_id, session_id, warnings } = await withTreeProgress(
        hub.call('worktree.restore', { target: id }),
      );
      const resume = (session: string, target: string) => () =>
        withTreeProgress(hub.call('agent.resume', { session, target }));
      await offer('information', warnings.join(' ') || `${name} is back, and stopped.`, {
        Resume: agent_id !== null && session_id !== null && resume(session_id, agent_id),
      });
    },

    async cleanAgents() {
      requireTrust('Git is not run');
      const cwd = await askWorkspaceFolder();
      const { finished } = await hub.call('worktree.clean', { cwd, dry_run: true });
      if (finished.length === 0)
        return offer('information', 'No agent with a worktree in this repository has finished.');
      await confirm(
        `Remove ${listOf(finished)}?`,
        'Their commits and files are saved first, for "Restore Agent...".',
        'Remove',
      );
      const { removed, problems } = await withTreeProgress(hub.call('worktree.clean', { cwd }));
      await offer(
        problems.length > 0 ? 'warning' : 'information',
        [`Removed ${count(removed.length, 'agent')}.`, ...problems].join(' '),
      );
    },

    async openBrief(chosen) {
      const none = 'No agent works on a feature.';
      const { row } = await picker.member(chosen, {
        title: 'Open Feature Brief',
        fits: ({ brief }) => brief !== null,
        none,
      });
      if (row.brief === null) throw new RzError('refused', none);
      await vscode.window.showTextDocument(vscode.Uri.file(row.brief));
    },
  } satisfies Record<string, Command>;
}
