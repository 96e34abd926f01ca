import { expect } from 'vitest';
import { recorderCommand } from '../support/recording';
import { startTeam, test } from './fixtures';

const rows = (code) =>
  code.sidebar
    .getByRole('treeitem')
    .evaluateAll((all) => all.map((row) => `${row.ariaLevel} ${row.querySelector('.label-name').textContent}`));

test('the tree is grouped and filtered, and a session is renamed, detached and deleted, with its agents named first', async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder', 'reviewer');
  await box.ok(
    'spawn',
    '-n',
    'helper',
    '--no-bootstrap',
    ...recorderCommand(box, 'helper'),
    box.as(await box.row('coder')),
  );
  await code.row(/terminal_0/).click();
  await code.showViews('Agents');
  await code.run('Group Agents...', 'By Parent');
  await expect.poll(() => rows(code)).toEqual(expect.arrayContaining(['2 coder', '3 helper']));
  await box.ok('send', 'reviewer', 'permission');
  await code.run('Group Agents...', 'By Tab');
  await code.run('Filter Agents...');
  await code.answer('Filter Agents', 'needs input');
  await expect.poll(() => rows(code)).toEqual(['1 main', '2 reviewer ▲', '3 reviewer']);
  await code.shows(code.terminal, /reviewer ▲/);
  await code.screenshot('tree-by-tab');
  await code.run('Filter Agents...');
  await code.answer('Filter Agents', 'nobody');
  await code.shows(code.sidebar, /Nothing matches "nobody"/);
  await code.run('Clear Filter');

  expect(await code.menuWith(code.row(/session main/), 'Rename Session')).toContain('Open Dashboard');
  await code.contextMenu(code.row(/session main/), 'Rename Session');
  await code.answer('Rename Session', 'team');
  await code.shows(code.terminal, /Zellij \(team\)/);
  await code.shows(code.page.locator('.part.panel'), /Zellij: team/);
  await code.run('Detach Session');
  await expect.poll(() => box.ask('zellij.list_clients', { session: 'team' })).toEqual([]);
  await code.contextMenu(code.row(/session team/), 'Delete Session');
  await code.shows(code.warning, /coder, reviewer, and helper will be closed for good/);
  await code.confirm('Delete');
  await code.row(/session team/).waitFor({ state: 'detached' });
});

test('a session is killed and resurrected, and a tab is closed, each with a warning', async ({ box, code }) => {
  await startTeam(box, 'loner');
  await code.configure({ 'zellijAgents.tree.groupBy': 'tab' });
  await code.showViews('Agents');
  await code.row(/^loner, idle/).waitFor();
  await code.run('Kill Session', 'main');
  await code.shows(code.warning, /This ends loner/);
  await code.confirm('Kill');
  await code.row(/^loner, stopped/).waitFor();
  await code.contextMenu(code.row(/session main/), 'Resurrect Session');
  await code.row(/^loner, idle/).waitFor();
  await code.contextMenu(code.row(/tab loner/), 'Close Tab');
  await code.shows(code.warning, /This ends loner/);
  await code.confirm('Close');
  await code.row(/^loner/).waitFor({ state: 'detached' });
});

test('a session starts in a chosen folder with a layout, and its tabs and panes are opened and changed', async ({
  box,
  code,
}) => {
  await code.configure({ 'zellijAgents.tree.groupBy': 'tab' });
  await code.showViews('Agents');
  box.write('project/src/sum.js', '');
  box.write('home/.config/zellij/layouts/mine.kdl', 'layout { tab name="mine" { pane; }; }');
  await code.run('New Session', 'Other Folder...');
  // The dialog puts its own path back until it has listed its folder.
  await code.choice('src').waitFor();
  await code.quickInput.locator('input[type=text]').fill(`${box.home}/`);
  await code.choice('.config').waitFor();
  await code.quickInput.getByRole('button', { name: 'OK' }).click();
  await code.answer('New Session: Name', 'main');
  await code.pick('mine');
  await code.row(/tab mine/).waitFor();
  await expect.poll(() => box.ask('pane.list')).toMatchObject([{ tab: 'mine', cwd: box.home }]);
  expect(await code.menuWith(code.row(/session main/), 'Rename Session')).not.toContain('Open Dashboard');

  await code.run('New Tab');
  await code.contextMenu(code.row(/tab project/), 'Run Command in New Pane');
  await code.answer('Run Command', 'echo "one" | tr a-z A-Z; cat');
  await code.row(/^echo/).waitFor();
  await box.untilScreen('2', /ONE/);
  await code.contextMenu(code.row(/^echo/), 'Rename Agent or Pane');
  await code.answer('Rename', 'shout');
  await code.run('Float or Embed Pane', 'shout');
  await code.row(/^shout, floating/).waitFor();
  await code.run('Colour Pane...', 'shout', 'Blue');
  await expect.poll(async () => (await box.panes()).find(({ id }) => id === 2).default_bg).toBe('#12243f');
  await code.run('Focus Pane', 'shout');
  await expect.poll(() => box.focusedPanes()).toEqual(['terminal_2']);
  await code.contextMenu(code.row(/^shout/), 'Close Pane');
  await code.confirm('Close');

  await code.contextMenu(code.row(/tab mine/), 'Name Tab Automatically');
  await code.contextMenu(code.row(/tab project/), 'Rename Tab');
  await code.answer('Rename Tab', 'notes');
  await expect.poll(() => rows(code)).toEqual(['1 main', '2 ~', '3 bash', '2 notes', '3 bash']);
  await code.contextMenu(code.row(/tab ~/), 'Focus Tab');
  await expect.poll(() => box.focusedPanes()).toEqual(['terminal_0']);

  await code.run('New Pane', 'notes');
  await expect.poll(() => rows(code)).toEqual(['1 main', '2 ~', '3 bash', '2 notes', '3 bash', '3 bash']);
  await code.run('Colour Tab...');
  for (const choice of ['notes', 'Green']) await code.pick(choice);
  await expect.poll(async () => (await box.panes()).filter((pane) => pane.default_bg === '#12301c')).toHaveLength(2);
});
