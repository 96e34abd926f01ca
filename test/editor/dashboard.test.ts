import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { recorderCommand } from '../support/recording';
import { startTeam, test } from './fixtures';

const tile = (code, name) => code.webview().getByRole('article', { name: new RegExp(`^${name},`) });

test('the wall puts whoever needs the person first and takes answers, and the graph and the timeline tell what happened', async ({
  box,
  code,
}) => {
  const order = () => code.webview().getByRole('article').getByRole('heading').allInnerTexts();
  await box.run('git', ['init', '--quiet', '--initial-branch=trunk']);
  await code.run('Start Demo Team');
  await tile(code, 'coder').getByRole('button', { name: 'Yes', disabled: false }).press('Enter');
  await code.shows(tile(code, 'coder'), /done.*trunk.*pretended to run the tests/s);
  await tile(code, 'reviewer').locator('.styled-text .bold').first().waitFor({ state: 'attached' });

  const reply = tile(code, 'reviewer').getByRole('textbox');
  await reply.fill('<b>permission</b>');
  await reply.press('Enter');
  await code.shows(tile(code, 'reviewer'), /needs input.*pretend to run the tests/s);
  await reply.fill('and then this');
  await reply.press('Enter');
  await code.shows(tile(code, 'reviewer'), /1 message waiting.*showing a dialog/s);
  expect(await order()).toEqual(['coder', 'reviewer']);
  await code.page.mouse.move(0, 0);
  await reply.blur();
  await expect.poll(order).toEqual(['reviewer', 'coder']);
  expect(await box.ok('log', 'reviewer')).toContain('user> <b>permission</b>');

  const asCoder = box.as(await box.row('coder'));
  await box.ok('spawn', '-n', 'helper', '--no-bootstrap', ...recorderCommand(box, 'helper'), asCoder);
  await expect
    .poll(() => code.webview().getByRole('region', { name: 'Team' }).getByRole('img').getAttribute('aria-label'))
    .toMatch(/You started reviewer\. coder started helper\..*coder sent reviewer 1 message/);
  const lane = code.webview().getByRole('row', { name: /^coder/ });
  await code.shows(lane, /^coder\s+2\s+1\s+unknown$/);
  expect(await box.ok('usage')).toMatch(/^coder +2 +1 +unknown$/m);
  await expect
    .poll(() => lane.locator('[title]').evaluateAll((marks) => marks.map(({ title }) => title).join('\n')))
    .toMatch(/working for.*needs input for.*pretend to run the tests/s);

  for (const kind of ['light', 'dark']) {
    await code.useTheme(kind, code.webview());
    await code.screenshot(`dashboard-${kind}`);
    expect(await code.accessibilityFaults(code.webview()), kind).toEqual([]);
  }
});

test('screens are read only while it is visible, and a draft outlasts that', async ({ box, code }) => {
  await startTeam(box, 'coder');
  await box.ok('session', 'new', 'elsewhere', '--cwd', box.home);
  await box.ok('spawn', '--session', 'elsewhere', '-n', 'loner', '--cwd', box.home, 'demo');
  await code.run('Open Dashboard');
  const reads = () => box.read('calls').match(/--session=elsewhere action dump-screen/g).length;
  await code.webview().getByRole('combobox', { name: 'Session' }).selectOption({ label: 'elsewhere' });
  await code.shows(tile(code, 'loner'), /no model behind it/);
  await tile(code, 'loner').getByRole('textbox').fill('unsent');
  await code.screenshot('dashboard-one');

  await code.openFile(box.write('project/cover.txt', 'Another tab'));
  // After this look, the hub takes no other for a while.
  await box.ask('agent.explain', { session: 'elsewhere', target: 'loner' });
  const before = reads();
  // Only time shows that nothing happens. The dashboard would read twice meanwhile, and one read may be under way.
  await sleep(7000);
  expect(reads() - before).toBeLessThan(2);
  await code.run('Open Dashboard');
  await code.shows(tile(code, 'loner'), /no model behind it/);
  expect(await tile(code, 'loner').getByRole('textbox').inputValue()).toBe('unsent');
});
