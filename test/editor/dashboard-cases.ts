// With the demo team in the session "demo", and one agent in "elsewhere".
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { recorderCommand } from '../support/recording';

export function dashboardCases(shared) {
  const board = () => shared.code.webview('zellij-agents.zellij-agents');
  const tile = (name) => board().getByRole('article', { name: new RegExp(`^${name},`) });
  const order = () => board().getByRole('article').getByRole('heading').allInnerTexts();

  test('the wall has coloured screens, puts whoever needs the person first, and takes answers and replies', async () => {
    const { box, code } = shared;
    await tile('coder').getByRole('button', { name: 'Yes', disabled: false }).press('Enter');
    await code.shows(tile('coder'), /done.*trunk.*pretended to run the tests/s);
    await tile('reviewer').locator('.styled-text .bold').first().waitFor({ state: 'attached' });

    const reply = tile('reviewer').getByRole('textbox');
    await reply.fill('<b>permission</b>');
    await reply.press('Enter');
    await code.shows(tile('reviewer'), /needs input.*pretend to run the tests/s);
    await reply.fill('and then this');
    await reply.press('Enter');
    await code.shows(tile('reviewer'), /1 message waiting.*showing a dialog/s);
    expect(await order()).toEqual(['coder', 'reviewer']);
    await code.page.mouse.move(0, 0);
    await reply.blur();
    await expect.poll(order).toEqual(['reviewer', 'coder']);
    expect(await box.ok('log', '--session', 'demo', 'reviewer')).toContain('user> <b>permission</b>');
  });

  test('the graph and the timeline tell what happened, as rz usage does, and it all passes axe', async () => {
    const { box, code } = shared;
    const asCoder = box.as(await box.row('coder'));
    await box.ok('spawn', '-n', 'helper', '--no-bootstrap', ...recorderCommand(box, 'helper'), asCoder);
    await expect
      .poll(() => board().getByRole('region', { name: 'Team' }).getByRole('img').getAttribute('aria-label'))
      .toMatch(/You started reviewer\. coder started helper\..*coder sent reviewer 1 message/);
    const lane = board().getByRole('row', { name: /^coder/ });
    await code.shows(lane, /^coder\s+2\s+1\s+unknown$/);
    expect(await box.ok('usage', '--session', 'demo')).toMatch(/^coder +2 +1 +unknown$/m);
    await expect
      .poll(() => lane.locator('[title]').evaluateAll((marks) => marks.map(({ title }) => title).join('\n')))
      .toMatch(/working for.*needs input for.*pretend to run the tests/s);

    for (const [kind, theme] of Object.entries({ light: 'Light Modern', dark: 'Dark Modern' })) {
      await code.useTheme(theme);
      await board().locator(`body.vscode-${kind}`).waitFor();
      await code.screenshot(`dashboard-${kind}`);
      expect(await code.accessibilityFaults(board()), kind).toEqual([]);
    }
    await box.ok('answer', '--session', 'demo', 'reviewer', 'no');
  });

  test('screens are read only while it is visible, and a draft outlasts that', async () => {
    const { box, code } = shared;
    const reads = () => box.read('calls').match(/--session=elsewhere action dump-screen/g).length;
    await board().getByRole('combobox', { name: 'Session' }).selectOption({ label: 'elsewhere' });
    await code.shows(tile('loner'), /no model behind it/);
    await tile('loner').getByRole('textbox').fill('unsent');
    await code.screenshot('dashboard-one');

    await code.page.getByRole('tab', { name: /^(Welcome|Walkthrough)/ }).click();
    await code.page.getByRole('heading', { name: 'Try the demo team' }).waitFor();
    // After this look, the hub takes no other for a while.
    await box.ask('agent.explain', { session: 'elsewhere', target: 'loner' });
    const before = reads();
    // Only time shows that nothing happens. The dashboard would read twice meanwhile, and one read may be under way.
    await sleep(7000);
    expect(reads() - before).toBeLessThan(2);
    await code.command('Zellij Agents: Open Dashboard');
    await code.shows(tile('loner'), /no model behind it/);
    expect(await tile('loner').getByRole('textbox').inputValue()).toBe('unsent');
    await code.command('View: Close All Editors');
  });
}
