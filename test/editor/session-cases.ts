import { expect, test } from 'vitest';

export function sessionCases(shared) {
  const rows = () =>
    shared.code.sidebar
      .getByRole('treeitem')
      .evaluateAll((all) => all.map((row) => `${row.ariaLevel} ${row.querySelector('.label-name').textContent}`));
  const run = (title) => shared.code.command(`Zellij Agents: ${title}`);
  const panes = () => shared.box.ask('pane.list');
  const warned = (pattern) => shared.code.shows(shared.code.page.locator('.monaco-dialog-box'), pattern);

  test('the tree is grouped by parent and by tab, and filtered by name and status', async () => {
    const { box, code } = shared;
    await code.page.getByRole('button', { name: 'Chat Section' }).click();
    await run('Group Agents...');
    await code.pick('By Parent');
    await expect.poll(rows).toEqual(expect.arrayContaining(['2 coder', '3 helper']));
    await box.ok('send', '--session', 'demo', 'reviewer', 'permission');
    await run('Group Agents...');
    await code.pick('By Tab');
    await run('Filter Agents...');
    await code.answer('Filter Agents', 'needs input');
    await expect.poll(rows).toEqual(['1 demo', '2 reviewer ▲', '3 reviewer']);
    await code.shows(code.terminal, /reviewer ▲/);
    await code.screenshot('tree-by-tab');
    await run('Filter Agents...');
    await code.answer('Filter Agents', 'nobody');
    await code.shows(code.sidebar, /Nothing matches "nobody"/);
    await run('Clear Filter');
  });

  test('a session is renamed, detached, killed, resurrected and deleted, with its agents named first', async () => {
    const { box, code } = shared;
    expect(await code.menuWith(code.row(/session demo/), 'Rename Session')).toContain('Open Dashboard');
    await code.contextMenu(code.row(/session demo/), 'Rename Session');
    await code.answer('Rename Session', 'team');
    await code.shows(code.terminal, /Zellij \(team\)/);
    await code.shows(code.page.locator('.part.panel'), /Zellij: team/);
    await run('Detach Session');
    await expect.poll(() => box.ask('zellij.list_clients', { session: 'team' })).toEqual([]);
    await code.contextMenu(code.row(/session team/), 'Delete Session');
    await warned(/coder, reviewer, and helper will be closed for good/);
    await code.confirm('Delete');
    await code.row(/session team/).waitFor({ state: 'detached' });

    await run('Kill Session');
    await code.pick('elsewhere');
    await warned(/This ends loner/);
    await code.confirm('Kill');
    await code.row(/^loner, stopped/).waitFor();
    await code.contextMenu(code.row(/session elsewhere/), 'Resurrect Session');
    await code.row(/^loner, idle/).waitFor();
    await code.contextMenu(code.row(/tab loner/), 'Close Tab');
    await warned(/This ends loner/);
    await code.confirm('Close');
    await code.row(/^loner/).waitFor({ state: 'detached' });
    await box.ok('session', 'delete', 'elsewhere');
  });

  test('a session starts in a chosen folder with a layout, and its tabs and panes are opened and changed', async () => {
    const { box, code } = shared;
    box.write('home/.config/zellij/layouts/mine.kdl', 'layout { tab name="mine" { pane; }; }');
    await run('New Session');
    await code.pick('Other Folder...');
    // The dialog puts its own path back until it has listed its folder.
    await code.choice('.git').waitFor();
    await code.quickInput.locator('input[type=text]').fill(`${box.home}/`);
    await code.choice('.config').waitFor();
    await code.quickInput.getByRole('button', { name: 'OK' }).click();
    await code.answer('New Session: Name', 'main');
    await code.pick('mine');
    await code.row(/tab mine/).waitFor();
    await expect.poll(panes).toMatchObject([{ tab: 'mine', cwd: box.home }]);
    expect(await code.menuWith(code.row(/session main/), 'Rename Session')).not.toContain('Open Dashboard');

    await run('New Tab');
    await code.contextMenu(code.row(/tab project/), 'Run Command in New Pane');
    await code.answer('Run Command', 'echo "one" | tr a-z A-Z; cat');
    await code.row(/^echo/).waitFor();
    await box.untilScreen('2', /ONE/);
    await code.contextMenu(code.row(/^echo/), 'Rename Agent or Pane');
    await code.answer('Rename', 'shout');
    await run('Float or Embed Pane');
    await code.pick('shout');
    await code.row(/^shout, floating/).waitFor();
    await run('Colour Pane...');
    await code.pick('shout');
    await code.pick('Blue');
    await expect.poll(async () => (await box.panes()).find(({ id }) => id === 2).default_bg).toBe('#12243f');
    await run('Focus Pane');
    await code.pick('shout');
    await expect.poll(() => box.focusedPanes()).toEqual(['terminal_2']);
    await code.contextMenu(code.row(/^shout/), 'Close Pane');
    await code.confirm('Close');

    await code.contextMenu(code.row(/tab mine/), 'Name Tab Automatically');
    await code.contextMenu(code.row(/tab project/), 'Rename Tab');
    await code.answer('Rename Tab', 'notes');
    await expect.poll(rows).toEqual(['1 main', '2 ~', '3 bash', '2 notes', '3 bash']);
    await code.contextMenu(code.row(/tab ~/), 'Focus Tab');
    await expect.poll(() => box.focusedPanes()).toEqual(['terminal_0']);

    await run('New Pane');
    await code.pick('notes');
    await expect.poll(rows).toEqual(['1 main', '2 ~', '3 bash', '2 notes', '3 bash', '3 bash']);
    await run('Colour Tab...');
    for (const choice of ['notes', 'Green']) await code.pick(choice);
    await expect.poll(async () => (await box.panes()).filter((pane) => pane.default_bg === '#12301c')).toHaveLength(2);
  });
}
