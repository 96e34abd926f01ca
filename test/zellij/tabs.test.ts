// Where agents go, and what their tabs are called.
import { expect, test } from 'vitest';
import { recorderCommand } from '../support/recording';
import { sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();
const untilTab = (name, tab) => expect.poll(async () => (await box.row(name)).tab).toBe(tab);

test('a tab of ours shows who needs the person, until they name it, and again when they hand it back', async () => {
  await box.ok('spawn', '-n', 'coder', 'demo');
  await box.ok('send', 'coder', 'permission');
  await untilTab('coder', 'coder ▲');
  expect(await box.ask('zellij.rename_tab', { target: 'coder', name: 'by tool' })).toMatchObject({ name: 'by tool' });
  await box.ok('tab-name', 'coder');
  await box.ok('answer', 'coder', 'yes');
  await untilTab('coder', 'coder ✓');

  await box.action('rename-tab-by-id', String((await box.row('coder')).tab_id), 'mine');
  await box.ok('hub', 'stop');
  await box.ok('spawn', '-n', 'other', 'demo');
  for (const name of ['coder', 'other']) await box.ok('send', name, 'work 60');
  await untilTab('other', 'other ●');
  expect((await box.panes()).map(({ tab_name }) => tab_name)).toEqual(['Tab #1', 'mine', 'other ●']);

  await box.ok('restart', 'coder');
  await untilTab('coder', 'mine');
  await box.action('rename-tab-by-id', String((await box.row('coder')).tab_id), '');
  await expect.poll(async () => (await box.row('coder')).tab).toMatch(/^coder/);
});

test("a template names the person's tabs too, from folder, repository, program and reported status", async () => {
  await box.run('git', ['init', '--quiet', '--initial-branch=trunk', 'shop']);
  box.write('project/shop/src/file', '');
  const format = '{{ short_git_root }}/{{ short_dir }}@{{ branch }} {{ program }} {{ status }}';
  box.configure(
    JSON.stringify({ tab_names: { tabs: 'all', format, program: { cat: 'C' }, skip_programs: ['timeout', '99'] } }),
  );
  await box.type('terminal_0', 'cd shop/src; timeout 99 cat\r');
  await untilTab('terminal_0', 'shop/src@trunk C');
  await box.ask('pane.report', { target: '0', status: 'error' });
  await untilTab('terminal_0', 'shop/src@trunk C ✗');
  await box.type('terminal_0', '\x03');
});

async function spawn(name, placement, parent) {
  const options = [...(placement ? ['--placement', placement] : []), '--no-bootstrap'];
  return box.json('spawn', '-n', name, ...options, ...recorderCommand(box, name), parent ? box.as(parent) : {});
}

async function paneOf({ pane_id }) {
  return (await box.panes()).find(({ id }) => `terminal_${id}` === pane_id);
}

test('agents go in a column to the right of whoever started them, and in a tab once it is full', async () => {
  const lead = await spawn('lead', 'column');
  const [first, second, third] = [await spawn('a', '', lead), await spawn('b', '', lead), await spawn('c', '', lead)];
  const [left, top, bottom] = [await paneOf(lead), await paneOf(first), await paneOf(second)];
  expect([top, bottom]).toMatchObject(Array(2).fill({ tab_id: left.tab_id, pane_x: left.pane_columns }));
  expect(bottom.pane_y).toBe(top.pane_y + top.pane_rows);
  expect(third).toMatchObject({ parent_id: lead.id, tab: 'c' });
  await untilTab('lead', 'lead +2');
  await expect(box.ask('zellij.close_tab', { target: 'a' })).rejects.toThrow(/No tab is named/);
});

test('by config they are stacked, and one that is hidden still gets its messages', async () => {
  box.configure('placement: stack');
  const agents = [await spawn('a'), await spawn('b'), await box.json('spawn', 'demo')];
  const panes = await Promise.all(agents.map(paneOf));
  expect(new Set(panes.map(({ tab_id, pane_x }) => `${tab_id} ${pane_x}`)).size).toBe(1);
  expect(panes.filter((pane) => pane.is_suppressed || pane.pane_content_rows === 0)).toHaveLength(2);
  expect(await box.ok('send', '--wait', '30', 'demo', 'hello')).toContain('I got this');
  await untilTab('a', 'demo +2');
});
