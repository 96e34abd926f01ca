import { mkdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { sandbox, sandboxWithSession } from '../support/sandbox';

test('thirty agents in a session with nobody attached each get a roomy pane, and are there on attaching', async () => {
  const box = await sandboxWithSession();
  const spawn = (number) => box.ok('spawn', '--name', `a${number}`, '--no-bootstrap', '--wait', '0', 'cat');
  const ids = [];
  for (let first = 0; first < 30; first += 10)
    ids.push(...(await Promise.all(Array.from({ length: 10 }, (_, offset) => spawn(first + offset)))));

  expect(new Set(ids).size).toBe(30);
  expect(await box.focusedPanes()).toEqual([]);
  const agentPanes = async () => (await box.panes()).filter(({ id }) => ids.includes(`terminal_${id}`));
  const roomy = (pane) => pane.pane_content_columns >= 100 && pane.pane_content_rows >= 30 && !pane.exited;
  expect((await agentPanes()).filter(roomy)).toHaveLength(30);

  await box.attach();
  expect((await agentPanes()).filter(roomy)).toHaveLength(30);
  expect(await box.row('terminal_0')).toMatchObject({ name: null, exited: false });
  // On Zellij 0.44.3, each listing of so many panes takes seconds.
}, 600_000);

test("an agent starts in its colour, and leaves the person's focus where it is", async () => {
  const box = await sandboxWithSession();
  await box.attach();
  await box.ok('spawn', '--color', '003366', 'demo');
  expect(await box.focusedPanes()).toEqual(['terminal_0']);
  expect((await box.panes()).at(-1).default_bg).toBe('#003366');
});

test('a terminal that nobody has typed in is taken to an agent, and to one pane of a split tab', async () => {
  const box = await sandboxWithSession();
  const agent = await box.ok('spawn', 'demo');
  await box.attach();
  await box.ask('zellij.new_pane', { direction: 'right' });
  await expect.poll(() => box.panes()).toHaveLength(3);
  const call = await connectToHub(box);
  for (const target of [agent, 'terminal_2', 'terminal_0']) {
    await call('pane.focus', { target });
    await expect.poll(() => box.focusedPanes()).toEqual([target]);
  }
});

test("a terminal too small for Zellij's first-run screen is still taken to the agent", async () => {
  const box = sandbox();
  rmSync(path.join(box.home, '.config'), { recursive: true });
  await box.ok('session', 'new', 'main');
  const agent = await box.ok('spawn', 'demo');
  await box.openTerminal('rows 9 cols 110');
  await (
    await connectToHub(box)
  )('pane.focus', { target: agent });
  expect(await box.focusedPanes()).toEqual([agent]);
});

test('the invisible client does not end a session whose config quits on close', async () => {
  const box = sandbox();
  box.write(
    'home/.config/zellij/config.kdl',
    'show_startup_tips false\nshow_release_notes false\non_force_close "quit"\n',
  );
  await box.ok('session', 'new', 'main');
  await box.ok('spawn', 'demo');
  await expect.poll(() => box.processes().filter(({ command }) => /attach main|sleep/.test(command))).toEqual([]);
  expect(await box.ok('send', '--wait', '20', 'demo', 'hello')).toContain('demo> I got this');
});

test("a pane gets its arguments and folder as text, rz first on PATH, and the session creator's environment", async () => {
  const box = sandbox();
  await box.ok('hub', 'start', { env: { ONLY_IN_HUB: 'yes' } });
  await box.ok('session', 'new', 'main', { env: { FROM_CREATOR: 'yes', ELECTRON_RUN_AS_NODE: '1' } });
  const cwd = path.join(box.project, `it's "a" $folder`);
  mkdirSync(cwd);
  const args = ['--name', '$(touch ran)', "it's", '', 'two\nlines', '*'];
  const script =
    'require("fs").writeFileSync(process.argv[1], JSON.stringify({ args: process.argv.slice(2), cwd: process.cwd(), env: process.env }))';
  await box.ok(
    'spawn',
    '--cwd',
    cwd,
    '--no-bootstrap',
    '-n',
    'a "b" $c',
    'node',
    '-e',
    script,
    path.join(box.folder, 'seen.json'),
    ...args,
  );

  await expect.poll(() => box.read('seen.json')).toBeTruthy();
  const seen = JSON.parse(box.read('seen.json'));
  expect(seen).toMatchObject({ args, cwd, env: { FROM_CREATOR: 'yes' } });
  expect(seen.env.PATH.split(':')[0]).toBe(path.join(box.env.RZ_HOME, 'bin'));
  expect(Object.keys(seen.env).filter((name) => /ELECTRON|ONLY_IN_HUB/.test(name))).toEqual([]);
  expect(await box.row('a "b" $c')).toMatchObject({ tab: 'a "b" $c', cwd });
  expect(statSync(box.env.RZ_HOME).mode & 0o777).toBe(0o700);
});

test("list, id, dump, log and close work inside a pane of the person's own session, and outside it", async () => {
  const box = sandbox();
  await box.zellij('attach', '--create-background', 'main');
  await box.ok('session', 'new', 'other');
  const pane = await box.ok('spawn', '--session', 'main', 'demo');

  const rz = `"${box.env.RZ_HOME}/bin/rz"`;
  await box.type(
    'terminal_0',
    `(${rz} id; ${rz} list; ${rz} send --wait 20 demo hi; ${rz} log demo; echo end) >out 2>&1\r`,
  );
  await expect.poll(() => box.read('project/out')).toMatch(/end\n$/);
  const out = box.read('project/out');
  expect(out).toMatch(/^terminal_0\nPANE_ID +TITLE +TAB +COMMAND +EXIT +CWD/);
  expect(out).toMatch(/^terminal_0 .*\*$/m);
  expect(out).toMatch(/^\[\d\d:\d\d:\d\d\] terminal_0> hi$/m);
  expect(out.match(/^\[\d\d:\d\d:\d\d\] demo> I got this/gm)).toHaveLength(2);

  expect((await box.json('list')).map(({ session }) => session).sort()).toEqual(['main', 'main', 'other']);
  expect(await box.json('list', '--session', 'main')).toMatchObject([
    { id: expect.any(String), name: 'demo', session: 'main', pane_id: pane, backend: 'demo', cwd: box.project },
    { id: null, name: null, session: 'main', pane_id: 'terminal_0', backend: null, status: null, cwd: box.project },
  ]);
  expect(await box.ok('dump', '--session', 'main', pane.replace('terminal_', ''))).toContain('no model behind it');
  expect((await box.ok('dump', '--session', 'main', 'demo', '--last', '2')).split('\n')).toHaveLength(2);

  await box.ok('close', '--session', 'main', 'demo');
  expect(await box.panes()).toHaveLength(1);
  expect(await box.ok('log', '--session', 'main', 'demo', '--last', '1')).toMatch(/^\[.{8}\] demo> /);
});
