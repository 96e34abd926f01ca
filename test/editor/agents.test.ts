import { expect } from 'vitest';
import { recorderCommand, submitted, unwrap } from '../support/recording';
import { startTeam, test } from './fixtures';

test("the tree follows the person's own sessions and an agent started from a shell, and the terminal profile attaches", async ({
  box,
  code,
}) => {
  // Any Zellij call that meets a server in its first moment kills it, and leaves this waiting. The person would try again.
  const zellij = async (...args) => (await box.run('zellij', args, { timeout: 5000, killSignal: 'SIGKILL' })).exitCode;
  const isListed = async () => /^theirs (?!.*EXITED)/m.test(await box.zellij('list-sessions', '-n'));
  await expect.poll(() => zellij('attach', '--create-background', 'theirs').then(isListed)).toBe(true);
  await code.row(/theirs/).waitFor();
  await expect.poll(() => zellij('kill-session', 'theirs').then(isListed)).toBe(false);
  await code.row(/theirs/).waitFor({ state: 'detached' });

  await startTeam(box, 'reviewer');
  await code.row(/^reviewer, idle · Demo agent/).hover();
  await code.shows(code.page.locator('.monaco-hover'), /Kind: Demo agent.*Folder: .*project/s);

  await code.command('Create New Terminal (With Profile)');
  await code.pick('Zellij Session');
  await code.shows(code.terminal, /Zellij \(main\)/);
});

test('any program is started from the tree, after a word on a wrong name or command, is sent to, and is closed', async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder');
  const start = async (command) => {
    await code.contextMenu(code.row(/session main/), 'New Agent');
    await code.pick('Other Program...');
    await code.answer('New Agent: Command', command);
  };
  await start('no-such-program');
  await code.answer('New Agent: Name', 'coder');
  await code.shows(code.quickInput, /That name is taken/);
  await code.answer('New Agent: Name', 'scribe');
  await code.shows(code.notifications, /"no-such-program" was not found: install it/);
  await code.clearNotifications();

  await start(
    recorderCommand(box, 'scribe')
      .map((word) => `"${word}"`)
      .join(' '),
  );
  await code.answer('New Agent: Name', 'scribe');
  await code.row(/^scribe, running · Program/).waitFor();

  const texts = () => submitted(box, 'scribe').map((line) => unwrap(line).kind.body.text);
  await code.run('Send Message', 'scribe');
  await code.answer('Send Message to scribe', 'hello');
  await expect.poll(texts).toEqual(['hello']);

  await code.openFile(box.write('project/notes.md', 'first line\nsecond line with ``` in it\n'));
  await code.editor.getByText('second').click();
  await code.page.keyboard.press('Control+l');
  await code.page.keyboard.press('Control+Alt+a');
  await code.shows(code.quickInput.locator('.monaco-list-row').first(), /scribe.*last used/s);
  await code.page.keyboard.press('Enter');
  await code.answer('Send notes.md, line 2, to scribe');
  await expect.poll(texts).toEqual(['hello', 'From notes.md, line 2:\n````markdown\nsecond line with ``` in it\n````']);

  await code.run('Close Agent', 'scribe');
  await code.confirm('Close');
  await code.row(/^scribe/).waitFor({ state: 'detached' });
});

test('an agent is interrupted, several are stopped at once after a warning, and one action resumes them', async ({
  box,
  code,
}) => {
  await startTeam(box, 'coder', 'reviewer');
  await box.ok('send', 'coder', 'work 500');
  await code.row(/^coder, working/).waitFor();
  await code.contextMenu(code.row(/^coder/), 'Interrupt Agent');
  await code.row(/^coder, (idle|done)/).waitFor();

  await code.openChatWith('coder');
  await code.row(/^reviewer/).click({ modifiers: ['Control'] });
  await code.contextMenu(code.row(/^reviewer/), 'Stop Agent');
  await code.shows(code.warning, /Stop coder and reviewer\?.*cannot resume a conversation/s);
  await code.confirm('Stop');
  for (const name of ['coder', 'reviewer']) await code.row(new RegExp(`^${name}, stopped`)).waitFor();
  await code.screenshot('stopped');

  await code.run('Resume All Agents');
  for (const name of ['coder', 'reviewer']) await code.row(new RegExp(`^${name}, (idle|done)`)).waitFor();
});
