import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { Output } from '../../protocol/operations';
import { askName, askPath, confirm } from '../commands/ask';
import type { Picker } from '../commands/pick';
import { orDismiss, requireTrust, type Command } from '../commands/register';
import { workspaceFolder, type Subject, type Team } from '../team';
import type { Terminals } from '../terminal/terminals';
import { withTreeProgress } from '../tree/progress';
import { listOf } from '../tree/row-text';

type Listed = Output<'session.list'>[number];

// Short, because the name is part of a socket's path.
export const sessionNameFor = (folder: string): string =>
  path
    .basename(folder)
    .replace(/^[-.]+/, '')
    .slice(0, 24) || 'agents';

export function sessionCommands({ hub }: Team, picker: Picker, terminals: Terminals) {
  const takenNames = async () => (await hub.call('session.list', {})).map(({ name }) => name);

  /** Among all that Zellij knows, since the tree shows an ended session only if it has agents. */
  const pickListed = async (chosen: Subject[], title: string, fits: (session: Listed) => boolean) => {
    await picker.requireZellij();
    const sessions = (await hub.call('session.list', {})).filter(fits);
    if (sessions.length === 0) throw new RzError('refused', `${title}: there is no such session.`);
    const items = sessions.map((session) => ({
      session,
      label: session.name,
      description: [session.live ? 'running' : 'ended', listOf(session.agents)].filter(Boolean).join(' · '),
    }));
    return (
      sessions.find(({ name }) => name === chosen[0]?.session.name) ??
      orDismiss(await vscode.window.showQuickPick(items, { title })).session
    );
  };

  return {
    async newSession() {
      requireTrust();
      await picker.requireZellij();
      const folders = vscode.workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [workspaceFolder()];
      const cwd = await askPath(
        'New Session: Folder',
        folders.map((value) => ({ value, label: path.basename(value), description: value })),
        { label: 'Other Folder...', canSelectFolders: true, canSelectFiles: false },
      );
      const name = await askName('New Session: Name', sessionNameFor(cwd), await takenNames());
      const layouts = (await hub.call('session.layouts', {})).map((value) => ({ value, label: value }));
      const layout = await askPath<string | undefined>(
        'New Session: Layout',
        [{ value: undefined, label: 'Usual Layout', description: "as in Zellij's config" }, ...layouts],
        { label: 'Layout File...', filters: { Layouts: ['kdl'] } },
      );
      await withTreeProgress(hub.call('session.create', { name, cwd, layout }));
    },

    async renameSession(chosen) {
      const session = await picker.liveSession(chosen, 'Rename Session');
      const others = (await takenNames()).filter((name) => name !== session.name);
      const name = await askName('Rename Session', session.name, others);
      await hub.call('session.rename', { session: session.id, name });
      await terminals.rename(session, name);
    },

    async detachSession(chosen) {
      const session = await picker.session(chosen, 'Detach Session', (other) => terminals.isAttached(other));
      if (!session || (chosen[0] && chosen[0].session.id !== session.id))
        throw new RzError('refused', 'No terminal of this window is attached to that session.');
      terminals.detach(session);
    },

    async killSession(chosen) {
      const { name, agents } = await pickListed(chosen, 'Kill Session', ({ live }) => live);
      const ended = agents.length > 0 ? `${listOf(agents)}, and every other program in it` : 'every program in it';
      await confirm(
        `Kill the session "${name}"?`,
        `This ends ${ended}. The session can be resurrected, with the agents that were not started by hand.`,
        'Kill',
      );
      await withTreeProgress(hub.call('session.kill', { session: name }));
    },

    async resurrectSession(chosen) {
      requireTrust();
      const { name } = await pickListed(chosen, 'Resurrect Session', ({ live }) => !live);
      const { problems } = await withTreeProgress(hub.call('session.resurrect', { name }));
      if (problems.length > 0) throw new RzError('refused', problems.join(' '));
    },

    async deleteSession(chosen) {
      const { name, live, agents } = await pickListed(chosen, 'Delete Session', () => true);
      const losses = [
        live && 'This ends every program in it.',
        agents.length > 0 && `${listOf(agents)} will be closed for good.`,
        'The session cannot be resurrected.',
      ];
      await confirm(`Delete the session "${name}"?`, losses.filter(Boolean).join(' '), 'Delete');
      await withTreeProgress(hub.call('session.delete', { name }));
    },
  } satisfies Record<string, Command>;
}
