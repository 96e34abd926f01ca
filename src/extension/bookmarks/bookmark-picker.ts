import path from 'node:path';
import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import type { BookmarkView } from '../../protocol/model';
import { offer } from '../commands/ask';
import type { Picker } from '../commands/pick';
import { execute, orDismiss } from '../commands/register';
import { openOrCreate } from '../set-up/open-or-create';
import { addressOf, isMember, workspaceFolder, type Subject, type Team } from '../team';
import { has } from '../tree/row-text';

const TEMPLATE =
  'bookmarks:\n  - name: status\n    desc: What has changed\n    labels: [git]\n    cmds:\n      - git status --short\n';

export const editBookmarks = (): Promise<void> =>
  openOrCreate(path.join(workspaceFolder(), '.rz', 'bookmarks.yaml'), TEMPLATE);

export async function insertBookmark(team: Team, picker: Picker, chosen: Subject[]): Promise<void> {
  const cwd = chosen.find(isMember)?.row.cwd ?? workspaceFolder();
  const { bookmarks, problems } = await team.hub.call('bookmark.list', { cwd });
  const { bookmark } = orDismiss(
    await vscode.window.showQuickPick(
      [...bookmarks.map(itemFor), { label: '$(edit) Edit Bookmarks', bookmark: undefined }],
      {
        title: 'Insert Bookmark',
        placeHolder: problems.length > 0 ? 'Some have mistakes: see Problems' : 'A name, a label or a number',
        matchOnDescription: true,
      },
    ),
  );
  if (!bookmark) return editBookmarks();
  const { name, command, exec, file, line, problem } = bookmark;
  if (command === null) throw new RzError('bad-config', `${file}:${line}: "${name}": ${problem}.`);

  const title = `${exec ? 'Run' : 'Insert'} "${name}" in`;
  const to = await picker.member(chosen, {
    title,
    fits: has('pane'),
    none: 'There is no pane.',
    alwaysAsk: exec,
  });
  const { reason } = await team.hub.call('bookmark.run', { ...addressOf(to), cwd, name, expected: command });
  if (reason) void offer('information', `The bookmark is queued. ${reason}`);
  else await execute('attachTerminal', to);
}

// A quick pick would draw "$(name)" in a command as an icon. Before any other "$(", it would show the backslash.
const literal = (text: string) => text.replace(/\$\([a-z\d-]+(?:~[a-z]+)?\)/gi, '\\$&');

function itemFor(bookmark: BookmarkView) {
  const { number, name, desc, labels, exec, command, problem } = bookmark;
  return {
    bookmark,
    label: literal(`${number}. ${name}`),
    description: literal(
      [labels.map((label) => `#${label}`).join(' '), desc, exec && 'runs at once'].filter(Boolean).join(' · '),
    ),
    detail:
      command === null
        ? `$(error) ${literal(problem ?? '')}`
        : literal(command.replaceAll(' \\\n', ' ').replaceAll('\n', ' ⏎ ')),
    iconPath: new vscode.ThemeIcon(exec ? 'play' : 'bookmark'),
  };
}
