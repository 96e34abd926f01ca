import { expect } from 'vitest';
import { chat, toWire } from '../../src/protocol/wire';
import { signal } from '../support/processes.mjs';
import { startTeam, test } from './fixtures';

const line = (code, text) => code.editor.locator('.view-line').filter({ hasText: text });

/** What is drawn before the text of the lines. */
const labelsOf = (lines) =>
  lines.locator('span').evaluateAll((spans) =>
    spans
      .map((span) => getComputedStyle(span, '::before'))
      .filter(({ content }) => content.startsWith('"'))
      .map(({ content, color }) => ({ text: content.slice(1, -1), color })),
  );

const colourCount = (spans) => new Set(spans.map((span) => span.className)).size;

test('a log reads as a conversation, its lenses reply and lead to the chat, and it follows on after the hub crashes', async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder', 'reviewer');
  await box.ok('send', '--wait', '60', 'coder', 'ask reviewer Is the basket ready to ship?');
  await code.contextMenu(code.row(/^reviewer/), 'Open Message Log');
  const question = () => labelsOf(line(code, 'Is the basket').first());
  await expect
    .poll(async () => (await question()).map(({ text }) => text))
    .toEqual([expect.stringMatching(/\d:\d\d:\d\d/), 'coder → reviewer', '✓', 'Is the basket ready to ship?']);
  const colorsOf = (labels) => new Set(labels.filter(({ text }) => text.includes('→')).map(({ color }) => color));
  await expect.poll(async () => colorsOf(await labelsOf(code.editor)).size).toBe(2);
  await code.shows(code.editor, /@@RZ:\{"id":"\w+","from":"coder","to":"reviewer"/);
  await expect
    .poll(() => line(code, 'Is the basket').first().locator('span > span').evaluateAll(colourCount))
    .toBeGreaterThan(4);
  await code.screenshot('log');

  await code.page.getByText('Reply to reviewer').first().click();
  await code.answer('Reply to reviewer', 'Thanks');
  await line(code, '"Thanks"').waitFor();
  await expect.poll(async () => colorsOf(await labelsOf(code.editor)).size).toBe(3);
  const [asked, answered] = await box.ask('message.log', { target: 'reviewer' });
  expect(await box.ask('message.log', { search: 'Thanks' })).toContainEqual(
    expect.objectContaining({ from: 'user', ref: answered.id }),
  );
  await code.page.getByText('Open in Chat').first().click();
  await code.shows(code.chat.getByRole('log'), new RegExp(`^coder.*${asked.kind.body.text}.*Thanks`, 's'));

  signal(await box.hubPid(), 'SIGKILL');
  await box.ok('send', '--from', 'after-crash', 'reviewer', 'still here');
  await code.shows(code.editor, /after-crash/);
});

test('a conversation is exported, scrollback opens at its end, and envelopes are coloured in Markdown and links in the terminal', async ({
  box,
  code,
}) => {
  await startTeam(box, 'helper');
  const envelope = toWire({ id: 'quoted', from: 'someone', kind: chat('hi'), ts: 1 });
  await box.ok('send', 'user', envelope, box.as(await box.row('helper')));
  for (const [format, file] of [
    ['Message Log', 'helper.rzlog'],
    ['Markdown', 'helper.md'],
  ]) {
    await code.run('Export Conversation...', 'helper');
    await code.pick(format);
    await code.quickInput.getByRole('button', { name: 'OK' }).click();
    await code.page.getByRole('tab', { name: new RegExp(`^${file}`) }).waitFor();
  }
  expect(JSON.parse(box.read('project/helper.rzlog').slice(5))).toMatchObject({ to: 'user', kind: chat(envelope) });
  expect(box.read('project/helper.md')).toMatch(/^# Conversation: helper\n\n\*\*helper → user\*\* .*\n\n> @@RZ/);
  await expect.poll(() => line(code, 'someone').locator('span > span').evaluateAll(colourCount)).toBeGreaterThan(4);

  await box.ok('send', '--wait', '60', 'helper', 'hello');
  const [{ id, from, kind, ts }] = await box.ask('message.log', { search: 'hello' });
  box.write('project/wire', `${toWire({ id, from, kind, ts })}\n`);
  await box.ok('send', '--raw', '0', 'seq 300; cat wire');
  const shell = code.row(/terminal_0/).first();
  await expect.poll(() => box.ok('dump', '0')).toContain(id);
  await code.contextMenu(shell, 'Open Scrollback');
  await code.shows(code.editor, /300\n@@RZ/);
  await code.page.keyboard.press('Control+Home');
  await code.shows(code.editor, /seq 300/);

  await shell.click();
  await code.shows(code.terminal, /300\s+@@RZ/);
  const link = await code.terminal.evaluate((rows) =>
    [...rows.children]
      .find((row) => row.textContent.includes('@@RZ'))
      .getBoundingClientRect()
      .toJSON(),
  );
  await code.page.mouse.move(link.x + 10, link.y + 5);
  await code.page.mouse.move(link.x + 20, link.y + 6);
  await code.page.locator('.monaco-hover').getByText('Open in Chat').waitFor();
  // Zellij may draw the line again between press and release, which drops the link. The person would click again.
  const afterClick = async () => {
    await code.page.keyboard.down('Control');
    await code.page.mouse.click(link.x + 20, link.y + 6);
    await code.page.keyboard.up('Control');
    await code.page.mouse.move(link.x + 30, link.y + 6);
    await code.page.waitForTimeout(1000);
    return code.chat.getByRole('article').evaluateAll((all) => all.map((article) => article.ariaLabel));
  };
  await expect.poll(afterClick).toEqual(['You to helper', 'helper to You']);
});

test('a log of 50,000 lines is checked, marks its errors in the ruler, and takes typing', async ({ box, code }) => {
  const entry = (index) => ({ id: `m${index}`, from: `agent${index % 3}`, kind: chat(`Line ${index}`), ts: index });
  const lines = Array.from({ length: 50_000 }, (_, index) => toWire(entry(index)));
  lines[25_000] = toWire({ ...entry(25_000), state: 'failed' });
  const file = box.write('project/long.rzlog', `${lines.join('\n')}\n`);
  await code.openFile(file);
  const isMiddleMarked = (ruler) => {
    const { data } = ruler.getContext('2d').getImageData(ruler.width - 2, ruler.height / 2 - 3, 1, 6);
    return data.some((red, index) => index % 4 === 0 && red > 150 && data[index + 1] < 80);
  };
  await expect
    .poll(() => code.page.locator('.editor-instance .decorationsOverviewRuler').evaluate(isMiddleMarked))
    .toBe(true);

  await code.page.keyboard.press('Control+End');
  // Lenses that came after the typing would push its line out of view.
  await code.page.getByText('Reply to agent1').filter({ visible: true }).first().waitFor();
  await code.page.keyboard.type('@@RZ:{"id":"typed');
  await line(code, '"typed').waitFor();
  await code.page.locator('.editor-instance .squiggly-error').waitFor();
  await expect.poll(async () => (await labelsOf(line(code, 'm49999'))).at(-1)?.text).toBe('Line 49999');
});
