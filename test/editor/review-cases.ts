// Two real agents in worktrees of their own: their work is reviewed, commented on and merged.
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gitIn, makeRepository, stateOf } from '../support/repository';

export function reviewCases(shared, model) {
  const workRow = (name) => shared.code.row(new RegExp(`^agent/${name}/coder,`));
  const button = (name) => shared.code.notifications.getByRole('button', { name, exact: true });
  const diffEditor = () => shared.code.page.locator('.multiDiffEditor');

  async function hasCommit(name, edit) {
    const { box } = shared;
    model.treat(`Do the ${name} work`, `[[run:${edit} && git add -A && git commit -qm ${name}]]`);
    await box.ok('send', `${name}-coder`, `Do the ${name} work`);
    await expect.poll(async () => (await box.row(`${name}-coder`)).dialog?.choices[0]).toMatch(/^Yes/);
    await box.ok('answer', `${name}-coder`, '1');
  }

  async function comment(side, onLine, text) {
    const { page } = shared.code;
    const editor = diffEditor().locator(`.editor.${side}`).filter({ hasText: onLine });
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

  test('two agents commit in worktrees of their own, and the tree shows their work and the file that they share', async () => {
    const { box, code } = shared;
    for (const { id } of await box.ask('pane.list')) if (id) await box.ask('pane.close', { target: id });
    await code.command('Terminal: Kill All Terminals');
    const config = 'worktrees:\n  setup: echo Installing\n  check: node --check basket.js\n';
    await makeRepository(box, box.project, { '.rz/config.yaml': config });

    await code.command('Zellij Agents: New Agent');
    await code.choice('coder').waitFor();
    await code.screenshot('new-agent');
    for (const choice of ['coder', 'Claude Code', 'In a Worktree...']) await code.pick(choice);
    await code.answer('New Agent: Feature', 'first');
    await code.shows(code.page.locator('.part.panel .view-lines'), /\$ echo Installing\s+Installing/);
    await code.row(/^first-coder, idle/).waitFor();
    await code.command('View: Toggle Panel Visibility');
    await box.ok('spawn', '--wait', '90', '--feature', 'second', 'codex');

    await hasCommit('first', "sed -i 's/let i = 1/let i = 0/' basket.js && echo Fixed >NOTES.md");
    await hasCommit('second', "sed -i 's/let i = 1/let i = 2/' basket.js");
    await code
      .row(/^agent\/first\/coder, 1 commit ahead · 2 files, also changed by second-coder: basket\.js/)
      .waitFor();
    await workRow('first').locator('.monaco-tl-twistie').click();
    await code.row(/^basket\.js, modified, also changed by second-coder/).waitFor();
    expect(await gitIn(box)('status', '--porcelain')).toBe('');
  });

  test('comments on both sides of the diff outlast a reload, and reach the model as one message', async () => {
    const { box, code } = shared;
    const lastMessage = async () => (await box.ask('message.log', { target: 'first-coder' })).at(-1);
    await code.contextMenu(code.row(/^first-coder/), 'Review Changes');
    await code.shows(diffEditor(), /NOTES\.md.*Fixed/s);
    await comment('modified', 'let i = 0', 'Use for-of here');
    await comment('original', 'let i = 1', 'Why was this so');
    await code.screenshot('review');

    await code.reload();
    await code.page.locator('.statusbar').getByText('Send 2 review comments').click();
    await expect.poll(() => model.promptsWith('Use for-of here')).toHaveLength(1);
    expect(model.promptsWith('Use for-of here')[0]).toMatch(
      /1\. basket\.js, line 6:\n```javascript\n.*let i = 0.*\n```\nUse for-of here\n\n2\. basket\.js, line 6 \(as it was.*\n.*\n.*let i = 1.*\n```\nWhy was this so/,
    );
    await code.page.locator('.statusbar').getByText('review comment').waitFor({ state: 'detached' });
    await expect.poll(lastMessage).toMatchObject({ from: 'first-coder', source: 'turn' });
  });

  test("a reviewer approves one branch, which merges, and the other's conflict changes nothing and goes back to it", async () => {
    const { box, code } = shared;
    model.treat('Review the changes of first-coder', '[[say:The loop is right now.|n|nAPPROVE]]');
    // From the agent's own row, which is still being redrawn for the turn that just ended.
    await code.contextMenu(code.row(/^first-coder/), 'Ask for Review...');
    await code.pick('second-coder');
    await code.shows(code.notifications, /second-coder on first-coder: APPROVE\. The loop is right now/);
    expect(model.promptsWith('Review the changes')).toEqual([expect.stringMatching(/\+ +for \(let i = 0/)]);
    await code.row(/^agent\/first\/coder, .*approved/).waitFor();
    await button('Merge...').click();
    await code.pick('Merge into main');
    await code.shows(code.notifications, /Merged first-coder into main/);
    expect(box.read('project/basket.js')).toContain('let i = 0');

    const before = await stateOf(box);
    await code.command('Zellij Agents: Merge...');
    await code.pick('second-coder');
    await code.pick('Squash into main');
    await code.shows(code.notifications, /second-coder conflicts with main in basket\.js\. Nothing was merged/);
    await code.screenshot('conflict');
    expect(await stateOf(box)).toBe(before);
    await button('Send to Agent').click();
    await expect.poll(() => model.promptsWith('Your branch conflicts with main in basket.js')).toHaveLength(1);
  });

  test('a removed agent comes back with its files and its conversation', async () => {
    const { box, code } = shared;
    const { worktree } = await box.row('first-coder');
    box.write(`${worktree}/draft.txt`, 'unsaved');
    await code.command('Notifications: Clear All Notifications');
    await code.contextMenu(workRow('first'), 'Remove Agent and Worktree');
    await code.confirm('Remove');
    await code.shows(code.notifications, /Removed first-coder, and saved 1 file/);
    expect(existsSync(worktree)).toBe(false);

    await code.command('Zellij Agents: Restore Agent...');
    await code.pick('first-coder');
    await button('Resume').click();
    await code.row(/^first-coder, (idle|done)/).waitFor();
    expect(box.read(`${worktree}/draft.txt`)).toBe('unsaved');
    await box.ok('send', '--wait', '60', 'first-coder', 'Still there?');
    expect(JSON.stringify(model.requests.at(-1).history)).toContain('Use for-of here');
  });
}
