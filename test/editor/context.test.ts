// Sending things from the editor to a recording program that works in a subfolder, and bookmarks.
import { expect } from 'vitest';
import { recorderCommand, submitted, unwrap } from '../support/recording';
import { makeRepository } from '../support/repository';
import { test } from './fixtures';

const FILES = { 'notes.md': 'A note\n', 'src/sum.js': 'one\nconst two\n' };

async function startReader({ box, code }) {
  await makeRepository(box, box.project, FILES);
  await box.startSession();
  const command = recorderCommand(box, 'reader');
  await box.ok('spawn', '-n', 'reader', '--cwd', 'src', '--no-bootstrap', ...command);
  await code.row(/^reader,/).waitFor();
}

/** Accepts the instruction, and gives what arrives. */
async function sent({ box, code }, title, instruction) {
  const received = () => submitted(box, 'reader').map((line) => unwrap(line).kind.body.text);
  const before = received().length;
  await code.answer(title, instruction);
  await expect.poll(received).toHaveLength(before + 1);
  return received().at(-1);
}

test('files and folders go from the Explorer, by menu or by dragging, and selections from a notebook with unsaved changes', async ({
  box,
  code,
}) => {
  await startReader({ box, code });
  await code.page.getByRole('tab', { name: /^Explorer/ }).click();
  await code.row('notes.md').click();
  await code.row(/^src/).click({ modifiers: ['Control'] });
  await code.contextMenu(code.row('notes.md'), 'Send File to Agent');
  expect((await sent({ box, code }, 'Send 2 files to reader')).split('\n').sort()).toEqual([
    `- ./`,
    `- ${box.project}/notes.md`,
    'Files:',
  ]);

  await code.openFile(`${box.project}/src/sum.js`);
  await code.showSidebar();
  await code.page.getByRole('tab', { name: /^sum\.js/ }).dragTo(code.row(/^reader/), { steps: 8 });
  expect(await sent({ box, code }, 'Send sum.js to reader', 'Look')).toBe('Look\n\nFiles:\n- sum.js');

  const cell = (source) => ({ cell_type: 'code', source, metadata: {}, outputs: [], execution_count: null });
  const notebook = {
    nbformat: 4,
    nbformat_minor: 2,
    metadata: {},
    cells: [cell(['first']), cell(['twin = 1\n', 'twin = 2'])],
  };
  box.write('project/src/book.ipynb', JSON.stringify(notebook));
  await code.openFile(`${box.project}/src/book.ipynb`);
  await code.page
    .locator('.notebookOverlay .view-line')
    .filter({ hasText: 'twin = 1' })
    .click({ position: { x: 8, y: 8 } });
  for (const key of ['End', '0', 'Home', 'Control+d', 'Control+d', 'Control+Alt+a'])
    await code.page.keyboard.press(key);
  const part = (line) => `From book.ipynb, cell 2, line ${line} (with unsaved changes):\n\`\`\`python\ntwin\n\`\`\``;
  expect(await sent({ box, code }, 'Send book.ipynb, line 1 and line 2,')).toBe(`${part(1)}\n\n${part(2)}`);
});

test('the git diff goes with paths for the agent, and a selection says which side of a diff it is from', async ({
  box,
  code,
}) => {
  await startReader({ box, code });
  await code.configure({ 'git.enabled': true });
  box.write('project/src/sum.js', 'changed ```\nconst two\n');
  box.write('project/src/new.js', '');
  await code.run('Send Git Diff to Agent');
  expect(await sent({ box, code }, 'Send the changes in project')).toMatch(
    /^The uncommitted changes:\n````diff\n.*\+\+\+ \S+\/src\/sum\.js\n.*\+changed ```\n const two\n````\n\nNew files.*\n- \S*new\.js$/s,
  );

  await code.openFile(`${box.project}/src/sum.js`);
  await code.page.locator('.editor-instance .dirty-diff-glyph').first().waitFor({ state: 'attached' });
  await code.execute('git.openChange');
  await code.page
    .locator('.editor.original .view-line')
    .filter({ hasText: 'one' })
    .dblclick({ position: { x: 8, y: 8 } });
  await code.page.keyboard.press('Control+Alt+a');
  expect(await sent({ box, code }, 'Send sum.js, line 1, to reader')).toBe(
    'From sum.js, line 1 (as it is in git, before the changes):\n```javascript\none\n```',
  );
});

test("a mistake in the bookmarks goes from Problems to an agent, another is inserted, and the terminal's selection is sent", async ({
  box,
  code,
}) => {
  await startReader({ box, code });
  const greet =
    '  - name: greet\n    labels: [hello]\n    cmds: ["echo $(echo {{ who }})", "echo again"]\n    vars: { who: bookmarked }\n';
  box.write('project/.rz/bookmarks.yaml', `bookmarks:\n  - name: broken\n    cmds: [cmd::missing]\n${greet}`);
  await code.execute('workbench.panel.markers.view.focus');
  await code.page.getByRole('treeitem', { name: /there is no cmd named "missing".*line 2/ }).dblclick();
  await code.page.locator('.monaco-editor.focused .lightBulbWidget').waitFor();
  // The double click opens the file twice, and the second time can close the list of fixes.
  const isChosen = async () => {
    const fix = code.page.locator('.action-widget').getByText('Fix with Agent');
    await code.page.keyboard.press('Control+.');
    // The list takes no click until the mouse has moved.
    await fix.hover({ force: true, timeout: 3000 });
    await fix.click({ timeout: 3000 });
    return true;
  };
  await expect.poll(isChosen).toBe(true);
  expect(await sent({ box, code }, 'Send 1 problem in bookmarks.yaml')).toMatch(
    /^Fix this problem\.\n\n\S+bookmarks\.yaml:2:1: error: .*"missing".*\n\nFrom \S+, lines 1-5:\n```yaml\nbookmarks:/,
  );

  await code.run('Insert Bookmark...');
  await code.shows(code.quickInput, /echo \$\(echo bookmarked\) && echo again/);
  await code.screenshot('bookmarks');
  await code.answer('Insert Bookmark', '#hello');
  await code.answer('Insert "greet" in', 'terminal_0');
  await code.shows(code.terminal, /echo \$\(echo bookmarked\) \\.*&& echo again/s);
  expect(await box.ok('dump', '0')).not.toMatch(/^bookmarked/m);

  await code.page.evaluate(() => navigator.clipboard.writeText('mine'));
  await code.execute('workbench.action.terminal.selectAll');
  await code.run('Send Terminal Selection to Agent');
  expect(await sent({ box, code }, 'from the terminal')).toMatch(
    /^From the terminal "Zellij: main":\n```console\n.*echo again/s,
  );
  expect(await code.page.evaluate(() => navigator.clipboard.readText())).toBe('mine');
});
