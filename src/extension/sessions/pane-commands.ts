import * as vscode from 'vscode';
import { forEachMember } from '../agents/for-each';
import { askName, askText, askWorkspaceFolder, confirm } from '../commands/ask';
import type { Picker } from '../commands/pick';
import { orDismiss, requireTrust, type Command } from '../commands/register';
import type { Scrollbacks } from '../log/scrollback';
import { addressOf, type Member, type Subject, type Team } from '../team';
import type { Terminals } from '../terminal/terminals';
import { withTreeProgress } from '../tree/progress';
import { has, labelOf, namesOf } from '../tree/row-text';

// Dark, with light text, so that they read in any terminal theme.
const BACKGROUNDS = { Red: '#3a1519', Yellow: '#35300f', Green: '#12301c', Blue: '#12243f', Purple: '#2b1a3f' };
const TEXT = '#e6e6e6';

const question = (title: string) => ({
  title,
  fits: has('pane'),
  none: 'There is no pane yet: start a session first.',
});

function paneOf(member: Member) {
  const { session, target } = addressOf(member);
  return { session, pane_id: target };
}

export function paneCommands({ hub }: Team, picker: Picker, terminals: Terminals, scrollbacks: Scrollbacks) {
  /** In the chosen tab, or that of the chosen pane. The hub takes only the tab from `pane_id`. */
  const placeFor = async (chosen: Subject[], title: string) => {
    requireTrust();
    const { members } = await picker.tab(chosen, title);
    return { ...paneOf(members[0]), cwd: (chosen[0]?.row ?? members[0].row).cwd ?? (await askWorkspaceFolder()) };
  };
  const color = async (members: Member[]) => {
    const colors = await askColors(`Colour of ${namesOf(members)}`);
    await forEachMember(members, (member) => hub.call('pane.color', { ...addressOf(member), ...colors }));
  };

  return {
    async newTab(chosen) {
      requireTrust();
      const { id: session } = await picker.liveSession(chosen, 'New Tab');
      await withTreeProgress(hub.call('zellij.new_tab', { session, cwd: await askWorkspaceFolder() }));
    },
    newPane: async (chosen) => withTreeProgress(hub.call('zellij.new_pane', await placeFor(chosen, 'New Pane'))),
    async runInPane(chosen) {
      const title = 'Run Command in New Pane';
      const place = await placeFor(chosen, title);
      const line = await askText({ title, placeHolder: 'npm test' });
      const command = [vscode.env.shell || '/bin/sh', '-c', line];
      await withTreeProgress(hub.call('zellij.run_command', { ...place, command, name: line.trim().slice(0, 80) }));
    },

    async renamePane(chosen) {
      const member = await picker.member(chosen, { ...question('Rename Agent or Pane'), fits: () => true });
      await hub.call('pane.rename', { ...addressOf(member), name: await askName('Rename', labelOf(member.row)) });
    },
    async renameTab(chosen) {
      const { tab, members } = await picker.tab(chosen, 'Rename Tab');
      const options = { title: 'Rename Tab', value: tab.name, prompt: 'With no name, it is named automatically' };
      const name = orDismiss(await vscode.window.showInputBox(options)).trim();
      const pane = paneOf(members[0]);
      await (name === '' ? hub.call('tab.hand-back', pane) : hub.call('zellij.rename_tab', { ...pane, name }));
    },
    autoNameTab: async (chosen) =>
      hub.call('tab.hand-back', paneOf((await picker.tab(chosen, 'Name Tab Automatically')).members[0])),

    colorPane: async (chosen) => color(await picker.members(chosen, question('Colour Pane'))),
    colorTab: async (chosen) => color((await picker.tab(chosen, 'Colour Tab')).members),

    focusPane: async (chosen) => terminals.attach(await picker.member(chosen, question('Focus Pane'))),
    focusTab: async (chosen) => terminals.attach((await picker.tab(chosen, 'Focus Tab')).members[0]),
    floatPane: async (chosen) =>
      withTreeProgress(hub.call('pane.float', addressOf(await picker.member(chosen, question('Float or Embed Pane'))))),
    openScrollback: async (chosen) => scrollbacks.open(await picker.member(chosen, question('Open Scrollback'))),

    async closeTab(chosen) {
      const { tab, members } = await picker.tab(chosen, 'Close Tab');
      await confirm(`Close the tab "${tab.name}"?`, `This ends ${namesOf(members)}.`, 'Close');
      await withTreeProgress(hub.call('zellij.close_tab', paneOf(members[0])));
    },
  } satisfies Record<string, Command>;
}

async function askColors(title: string): Promise<{ fg?: string; bg?: string }> {
  const items = [
    ...Object.entries(BACKGROUNDS).map(([label, bg]) => ({ label, description: bg, colors: { fg: TEXT, bg } })),
    { label: 'None', description: "the theme's", colors: {} },
    { label: 'Other...', description: 'any background', colors: undefined },
  ];
  const { colors } = orDismiss(await vscode.window.showQuickPick(items, { title }));
  const validateInput = (text: string) => (/^#?[\da-f]{6}$/i.test(text) ? undefined : 'Enter six hex digits.');
  return colors ?? { bg: await askText({ title, placeHolder: '#003366', validateInput }) };
}
