// The rest of the editor, with demo agents.
import { readlinkSync, renameSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { signal } from '../support/processes.mjs';
import { recorderCommand, submitted, unwrap } from '../support/recording';
import { chatCases } from './chat-cases';
import { contextCases } from './context-cases';
import { withWorkbench } from './shared-workbench';
import { openWorkbench } from './workbench';

const shared = withWorkbench(async (box) => {
  box.write('project/notes.md', 'first line\nsecond line with ``` in it\n');
  await box.run('git', ['init', '--quiet']);
  renameSync(path.join(box.bin, 'zellij'), path.join(box.folder, 'zellij'));
  return openWorkbench(box, {
    settings: { 'zellijAgents.zellijPath': path.join(box.bin, 'zellij'), 'git.enabled': true },
  });
});

const composer = () => shared.code.chat.getByRole('textbox', { name: 'Message' });
const bubble = (text) => shared.code.chat.locator('article.own').filter({ hasText: text });

async function say(text) {
  await composer().fill(text);
  await composer().press('Enter');
}

async function openChatWith(name) {
  await shared.code.row(new RegExp(`^${name},`)).click();
  await shared.code.chat.getByPlaceholder(`Message ${name}`).waitFor();
}

test('the welcome views lead from no Zellij, past one too old, to a first session', async () => {
  const { box, code } = shared;
  await code.showSidebar();
  await code.shows(code.sidebar, /Zellij was not found/);
  await code.command('Zellij Agents: New Agent');
  await code.shows(code.notifications, /Zellij was not found at .*: install it/);
  await code.screenshot('no-zellij');
  await code.command('Notifications: Clear All Notifications');

  box.write('bin/zellij', '#!/bin/sh\necho zellij 0.40.1\n', { mode: 0o755 });
  await code.sidebar.getByRole('button', { name: 'Look Again' }).click();
  await code.shows(code.sidebar, /too old/);

  renameSync(path.join(box.folder, 'zellij'), path.join(box.bin, 'zellij'));
  await code.sidebar.getByRole('button', { name: 'Look Again' }).click();
  await code.shows(code.sidebar, /No Zellij session is running/);
  await code.command('Zellij Agents: New Session');
  await code.pick('project');
  await code.answer('New Session: Name', 'main');
  await code.pick('Usual Layout');
  await code.row(/terminal_0/).waitFor();
});

test("the tree follows the person's own sessions, and agents started from a shell", async () => {
  const { box, code } = shared;
  // Any Zellij call that meets a server in its first moment kills it, and leaves this waiting. The person would try again.
  const zellij = async (...args) => (await box.run('zellij', args, { timeout: 5000, killSignal: 'SIGKILL' })).exitCode;
  const isListed = async () => /^theirs (?!.*EXITED)/m.test(await box.zellij('list-sessions', '-n'));
  await expect.poll(() => zellij('attach', '--create-background', 'theirs').then(isListed)).toBe(true);
  await code.row(/theirs/).waitFor();
  await expect.poll(() => zellij('kill-session', 'theirs').then(isListed)).toBe(false);
  await code.row(/theirs/).waitFor({ state: 'detached' });

  for (const name of ['coder', 'reviewer']) await box.ok('spawn', '-n', name, 'demo');
  await code.row(/^reviewer, idle · Demo agent/).hover();
  await code.shows(code.page.locator('.monaco-hover'), /Kind: Demo agent.*Folder: .*project/s);
});

test('New Agent runs any program from the tree, and says what is wrong with a name or a command', async () => {
  const { box, code } = shared;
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
  await code.command('Notifications: Clear All Notifications');

  await start(
    recorderCommand(box, 'scribe')
      .map((word) => `"${word}"`)
      .join(' '),
  );
  await code.answer('New Agent: Name', 'scribe');
  await code.row(/^scribe, running · Program/).waitFor();
});

test('Send Message picks an agent, and the key for Send Selection remembers it', async () => {
  const { box, code } = shared;
  const texts = () => submitted(box, 'scribe').map((line) => unwrap(line).kind.body.text);
  await code.command('Zellij Agents: Send Message');
  await code.pick('scribe');
  await code.answer('Send Message to scribe', 'hello');
  await expect.poll(texts).toEqual(['hello']);

  await code.openFile('notes.md');
  await code.editor.getByText('second').click();
  await code.page.keyboard.press('Control+l');
  await code.page.keyboard.press('Control+Alt+a');
  await code.shows(code.quickInput.locator('.monaco-list-row').first(), /scribe.*last used/s);
  await code.page.keyboard.press('Enter');
  await code.answer('Send notes.md, line 2, to scribe');
  await expect.poll(texts).toEqual(['hello', 'From notes.md, line 2:\n````markdown\nsecond line with ``` in it\n````']);
});

test('the chat shows why a message is held, cancels and retries it, and the status bar leads to a dialog', async () => {
  const { code } = shared;
  await openChatWith('coder');
  await say('permission');
  await code.row(/^coder, needs input/).waitFor();
  await say('and then this');
  await code.shows(bubble('and then this'), /Held\. coder is showing a dialog/);
  await code.shows(code.statusBar, /1 needs input/);
  await code.screenshot('held');

  await bubble('and then this').getByRole('button', { name: 'Cancel' }).click();
  await code.shows(bubble('and then this'), /Cancelled/);
  await bubble('and then this').getByRole('button', { name: 'Retry' }).click();
  await code.shows(bubble('and then this'), /Held/);

  await code.statusBar.click();
  await code.chat.getByRole('button', { name: 'Show in Terminal' }).click();
  await code.shows(code.terminal, /Allow it\?/);
  await code.page.keyboard.press('y');
  await code.shows(bubble('and then this'), /Delivered/);
  await code.shows(code.chat.getByRole('log'), /pretended to run the tests.*I got this: “and then this”/s);
});

test("the session's chat shows agents talking, and what they write stays text", async () => {
  const { box, code } = shared;
  await say('ask reviewer is it ready?');
  await code.command('Zellij Agents: Open Chat');
  await code.pick('main');
  await code.shows(code.chat.getByRole('article', { name: 'coder to reviewer' }), /is it ready\?.*Delivered/s);
  await code.shows(code.chat.getByRole('article', { name: 'coder to You' }).last(), /I asked reviewer/);
  await code.screenshot('session-chat');

  const hostile =
    '<img src=x onerror="document.title=1"> [run](command:workbench.action.reloadWindow) ![i](https://example.com/i.png)';
  await box.ok('send', 'user', hostile, box.as(await box.row('reviewer')));
  const message = code.chat.getByRole('article', { name: 'reviewer to You' });
  await code.shows(message, /<img src=x onerror=.*\[run\]\(command:/);
  expect(await message.locator('img, a[href^="command:"]').count()).toBe(0);
});

test('Enter in an input method sends nothing, and a draft outlasts hiding the view', async () => {
  const { code } = shared;
  await openChatWith('reviewer');
  await composer().fill('にほん');
  await composer().dispatchEvent('keydown', { key: 'Enter', isComposing: true });
  await code.page.getByRole('tab', { name: /^Explorer/ }).click();
  await code.showSidebar();
  await expect.poll(() => composer().inputValue()).toBe('にほん');
  expect(await bubble('にほん').count()).toBe(0);
});

test('the message log opens coloured, and follows new messages even after the hub crashes', async () => {
  const { box, code } = shared;
  await code.contextMenu(code.row(/^scribe/), 'Open Message Log');
  await code.shows(code.editor, /@@RZ:\{"id":"\w+","from":"user","to":"scribe"/);
  const colours = () =>
    code.editor
      .locator('.view-line')
      .first()
      .locator('span > span')
      .evaluateAll((spans) => new Set(spans.map((span) => span.className)).size);
  await expect.poll(colours).toBeGreaterThan(4);

  signal(await box.hubPid(), 'SIGKILL');
  await box.ok('send', '--from', 'after-crash', 'scribe', 'still here');
  await code.shows(code.editor, /after-crash/);
  await code.screenshot('message-log');
});

chatCases(shared);
contextCases(shared);

test('an agent is interrupted, several are stopped at once after a warning, and one action resumes them', async () => {
  const { box, code } = shared;
  await box.ok('send', 'coder', 'work 500');
  await code.row(/^coder, working/).waitFor();
  await code.contextMenu(code.row(/^coder/), 'Interrupt Agent');
  await code.row(/^coder, (idle|done)/).waitFor();

  await openChatWith('coder');
  await code.row(/^reviewer/).click({ modifiers: ['Control'] });
  await code.contextMenu(code.row(/^reviewer/), 'Stop Agent');
  await code.shows(code.page.locator('.monaco-dialog-box'), /Stop coder and reviewer\?.*cannot resume a conversation/s);
  await code.confirm('Stop');
  for (const name of ['coder', 'reviewer']) await code.row(new RegExp(`^${name}, stopped`)).waitFor();
  await code.screenshot('stopped');

  await code.command('Zellij Agents: Resume All Agents');
  for (const name of ['coder', 'reviewer']) await code.row(new RegExp(`^${name}, (idle|done)`)).waitFor();
});

test('Close Agent asks first, and the terminal profile attaches', async () => {
  const { box, code } = shared;
  await code.command('Zellij Agents: Close Agent');
  await code.pick('scribe');
  await code.confirm('Close');
  await code.row(/^scribe/).waitFor({ state: 'detached' });

  await code.command('Terminal: Kill All Terminals');
  await expect.poll(() => box.focusedPanes()).toEqual([]);
  await code.command('Create New Terminal (With Profile)');
  await code.pick('Zellij Session');
  await code.shows(code.terminal, /Zellij \(main\)/);
});

test("rz works in the editor's terminals, and is installed on PATH with a warning about another", async () => {
  const { box, code } = shared;
  await code.command('Terminal: Kill All Terminals');
  await code.command('Terminal: Create New Terminal');
  await code.shows(code.terminal, /\$/);
  await code.page.keyboard.type('rz ping coder\n');
  await code.shows(code.terminal, /pong from coder/);

  box.write('bin/rz', '#!/bin/sh\n', { mode: 0o755 });
  const link = box.write('home/.local/bin/rz', 'an earlier one');
  await code.command("Zellij Agents: Install 'rz' Command in PATH");
  await code.confirm('Replace');
  await code.shows(code.notifications, /rz is installed as.*Add .* to your PATH.*Another rz.*lrzsz/);
  await code.screenshot('install-rz');
  expect([readlinkSync(link), box.read(`${link}.previous`)]).toEqual([`${box.env.RZ_HOME}/bin/rz`, 'an earlier one']);
  expect((await box.run(link, ['ping', 'coder'])).stdout).toMatch(/^pong/);
  await code.command('Notifications: Clear All Notifications');
});

test('the bridge is loaded once the person has read its permissions and agreed', async () => {
  const { box, code } = shared;
  await code.command('Zellij Agents: Enable Bridge');
  await code.shows(code.page.locator('.monaco-dialog-box'), /WriteToStdin.*RunActionsAsUser/s);
  await code.screenshot('enable-bridge');
  expect(await box.json('bridge', 'status')).toMatchObject({ enabled: false });
  await code.confirm('Enable');
  await code.shows(code.notifications, /The bridge is enabled, and loaded in/);

  await openChatWith('coder');
  await say('through the pipe');
  await code.chat.getByText('I got this: “through the pipe”').waitFor();
  await code.command('Zellij Agents: Disable Bridge');
  await expect.poll(() => box.json('bridge', 'status')).toMatchObject({ enabled: false });
});
