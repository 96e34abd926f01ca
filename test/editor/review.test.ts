// Agents in worktrees of their own: their work is reviewed, commented on, merged, removed and restored.
import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { commit, gitIn, makeRepository, stateOf } from '../support/repository';
import { test } from './fixtures';

const CONFIG = 'worktrees:\n  setup: echo Installing\n  check: node --check basket.js\n';
const basket = (start) => `const items = [];\nfor (let i = ${start}; i < items.length; i++) {}\n`;

const workRow = (code, name) => code.row(new RegExp(`^agent/${name}/coder,`));
const button = (code, name) => code.notifications.getByRole('button', { name, exact: true });
const diffEditor = (code) => code.page.locator('.multiDiffEditor');

async function startProject(box) {
  await makeRepository(box, box.project, { '.rz/config.yaml': CONFIG, 'basket.js': basket(1) });
  await box.startSession();
}

/** A demo agent named FEATURE-coder, whose last turn left these files committed. */
async function startCoder(box, feature, files) {
  const { name, worktree } = await box.json('spawn', '--feature', feature, 'demo');
  await commit(box, worktree, feature, files);
  await box.ok('send', name, 'work 0');
}

async function textsTo(box, target) {
  const messages = await box.ask('message.log', { target });
  return messages.filter(({ to }) => to === target).map(({ kind }) => kind.body.text);
}

async function comment(code, side, onLine, text) {
  const { page } = code;
  const editor = diffEditor(code).locator(`.editor.${side}`).filter({ hasText: onLine });
  const line = editor.locator('.view-line').filter({ hasText: onLine });
  await line.click();
  // The editor draws its lines and gutter again and again, and for a moment they have no box.
  let boxes;
  const parts = [line, editor.locator('.comment-range-glyph').first()];
  await expect
    .poll(async () => (boxes = await Promise.all(parts.map((part) => part.boundingBox()))))
    .not.toContain(null);
  const [{ y }, { x, width }] = boxes;
  await page.mouse.click(x + width / 2, y + 8);
  await page.locator('.review-widget .monaco-editor.focused').waitFor();
  await page.keyboard.type(text);
  await page.getByRole('button', { name: 'Add Comment' }).click();
  await page.locator('.review-comment').filter({ hasText: text }).waitFor();
}

test('Claude Code starts in a worktree, is removed, and comes back with its files and its conversation', async ({
  box,
  code,
  model,
}) => {
  await startProject(box);
  await code.run('New Agent');
  await code.choice('coder').waitFor();
  await code.screenshot('new-agent');
  for (const choice of ['coder', 'Claude Code', 'In a Worktree...']) await code.pick(choice);
  await code.answer('New Agent: Feature', 'first');
  await code.shows(code.page.locator('.part.panel .view-lines'), /\$ echo Installing\s+Installing/);
  await code.row(/^first-coder, idle/).waitFor();
  await code.execute('workbench.action.closePanel');
  await box.ok('send', '--wait', '60', 'first-coder', 'Remember the basket');

  const { worktree } = await box.row('first-coder');
  box.write(`${worktree}/draft.txt`, 'unsaved');
  await code.contextMenu(workRow(code, 'first'), 'Remove Agent and Worktree');
  await code.confirm('Remove');
  await code.shows(code.notifications, /Removed first-coder, and saved 1 file/);
  expect(existsSync(worktree)).toBe(false);

  await code.run('Restore Agent...', 'first-coder');
  await button(code, 'Resume').click();
  await code.row(/^first-coder, (idle|done)/).waitFor();
  expect(box.read(`${worktree}/draft.txt`)).toBe('unsaved');
  await box.ok('send', '--wait', '60', 'first-coder', 'Still there?');
  expect(JSON.stringify(model.requests.at(-1).history)).toContain('Remember the basket');
});

test('comments on both sides of the diff outlast a reload, and reach the agent as one message', async ({
  box,
  code,
}) => {
  await startProject(box);
  await startCoder(box, 'first', { 'basket.js': basket(0), 'NOTES.md': 'Fixed\n' });
  await code.row(/^agent\/first\/coder, 1 commit ahead/).waitFor();
  await code.contextMenu(code.row(/^first-coder/), 'Review Changes');
  await code.shows(diffEditor(code), /NOTES\.md.*Fixed/s);
  await comment(code, 'modified', 'let i = 0', 'Use for-of here');
  await comment(code, 'original', 'let i = 1', 'Why was this so');
  await code.screenshot('review');

  await code.reload();
  await code.page.locator('.statusbar').getByText('Send 2 review comments').click();
  await expect.poll(() => textsTo(box, 'first-coder')).toHaveLength(2);
  expect((await textsTo(box, 'first-coder'))[1]).toMatch(
    /1\. basket\.js, line 2:\n```javascript\n.*let i = 0.*\n```\nUse for-of here\n\n2\. basket\.js, line 2 \(as it was.*\n.*\n.*let i = 1.*\n```\nWhy was this so/,
  );
  await code.page.locator('.statusbar').getByText('review comment').waitFor({ state: 'detached' });
  await code.shows(code.chat.getByRole('article', { name: 'first-coder to You' }).last(), /I got \d+ lines/);
});

test("the tree shows a file that two branches share; one is approved and merges, and the other's conflict goes back to it", async ({
  box,
  code,
}) => {
  await startProject(box);
  await startCoder(box, 'first', { 'basket.js': basket(0), 'NOTES.md': 'Fixed\n' });
  await startCoder(box, 'second', { 'basket.js': basket(2) });
  await code.showViews('Agents');
  await code.row(/^agent\/first\/coder, 1 commit ahead · 2 files, also changed by second-coder: basket\.js/).waitFor();
  await workRow(code, 'first').locator('.monaco-tl-twistie').click();
  await code.row(/^basket\.js, modified, also changed by second-coder/).waitFor();
  expect(await gitIn(box)('status', '--porcelain')).toBe('');

  await code.contextMenu(code.row(/^first-coder/), 'Ask for Review...');
  await code.pick('second-coder');
  await code.shows(code.notifications, /second-coder on first-coder: APPROVE\. I am the/);
  expect((await textsTo(box, 'second-coder')).at(-1)).toMatch(/^Review the changes of first-coder.*\+for \(let i = 0/s);
  await code.row(/^agent\/first\/coder, .*approved/).waitFor();
  await button(code, 'Merge...').click();
  await code.pick('Merge into main');
  await code.shows(code.notifications, /Merged first-coder into main/);
  expect(box.read('project/basket.js')).toContain('let i = 0');

  const before = await stateOf(box);
  await code.run('Merge...', 'second-coder', 'Squash into main');
  await code.shows(code.notifications, /second-coder conflicts with main in basket\.js\. Nothing was merged/);
  await code.screenshot('conflict');
  expect(await stateOf(box)).toBe(before);
  await button(code, 'Send to Agent').click();
  await expect
    .poll(async () => (await textsTo(box, 'second-coder')).at(-1))
    .toContain('Your branch conflicts with main in basket.js');
});
