// Delivery to programs that are no agent CLI, and to shells.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectEachInOrder } from '../support/many-senders';
import { spawnRecorder, unwrap } from '../support/recording';
import { sharedSandbox } from '../support/sandbox';

const box = sharedSandbox();

const wholeText = (text) => {
  const file = /Read all of it in (.*\.md) and/.exec(text)?.[1];
  return file ? readFileSync(file, 'utf8') : text;
};

test('a message arrives as an envelope, or with --raw as itself', async () => {
  const scribe = await spawnRecorder(box, 'scribe');
  const sent = await box.json('send', '--from', 'ci', '--ref', 'abc', 'scribe', 'tests pass');
  await box.ok('send', '--raw', scribe.pane_id, '--', '--just text');

  expect(sent).toEqual({ id: expect.any(String), state: 'delivered' });
  await expect.poll(scribe.lines).toHaveLength(2);
  expect(unwrap(scribe.lines()[0])).toEqual({
    id: sent.id,
    from: 'ci',
    ref: 'abc',
    kind: { kind: 'chat', body: { text: 'tests pass' } },
    ts: expect.any(Number),
  });
  expect(scribe.lines()[1]).toBe('--just text');
  expect(await box.json('log', 'scribe')).toMatchObject([
    { id: sent.id, from: 'ci', to: 'scribe', state: 'delivered' },
    { from: 'user' },
  ]);
});

test('any text arrives whole, up to 1 MB, and none of it leaves the paste', async () => {
  const scribe = await spawnRecorder(box, 'scribe');
  const texts = [
    'end\x1b[201~\rtyped\r',
    'nul \0 and \x03 and \u009b',
    '日本語 עברית 👨‍👩‍👧 e\u0301',
    'a\r\n\tb\\',
    'line\n'.repeat(10_000) + '.',
    'é'.repeat(512 * 1024),
  ];
  for (const input of texts) await box.ok('send', 'scribe', '-', { input: input.replace(/\r$/, '\r\r\n') });
  await box.ok('send', '--raw', 'scribe', texts[0]);

  await expect.poll(scribe.lines).toHaveLength(texts.length + 1);
  expect(
    scribe
      .lines()
      .slice(0, -1)
      .map((line) => wholeText(unwrap(line).kind.body.text)),
  ).toEqual(texts);
  expect(scribe.lines().at(-1)).toBe('end␛[201~\ntyped\n');
});

test('a program that reads whole lines gets a pointer where its terminal would cut the line', async () => {
  await box.ok('spawn', '-n', 'lines', '--no-bootstrap', 'sh', '-c', 'echo up; cat >got');
  await box.ok('send', 'lines', 'x'.repeat(6000));
  await expect.poll(() => box.read('project/got')).toMatch(/\n$/);
  expect(wholeText(unwrap(box.read('project/got')).kind.body.text)).toBe('x'.repeat(6000));
});

test("8 senders' 80 messages arrive once each, alone, in each sender's order", async () => {
  await expectEachInOrder(box, await spawnRecorder(box, 'scribe'), 10);
});

test('a shell is never typed into, unless the person says --raw', async () => {
  const agent = await box.json('spawn', 'demo');
  await box.ok('spawn', '-n', 'spawned-shell', 'bash');

  for (const shell of ['terminal_0', 'spawned-shell']) {
    expect(await box.rz('send', shell, '$(touch sent)')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/is a shell.*--raw/),
    });
    expect(await box.json('send', '--ref', 'abc', shell, '$(touch replied)')).toMatchObject({
      reason: expect.stringMatching(/^Kept in the log/),
    });
    expect(await box.rz('send', '--raw', '--from', 'x', shell, 'touch by-agent', box.as(agent))).toMatchObject({
      exitCode: 1,
    });
    await box.ok('send', '--raw', shell, `ls >../${shell}.ls; echo end >>../${shell}.ls`);
    await expect.poll(() => box.read(`${shell}.ls`)).toBe('end\n');
  }
});

test('a message that a busy program leaves for the shell behind it runs nothing', async () => {
  box.write('ls', '');
  await box.type('terminal_0', 'mkfifo ../gate; cat ../gate\r');
  await expect.poll(async () => (await box.row('terminal_0')).command).toMatch(/^cat/);
  await box.ok('send', '0', '$(touch a) `touch b` "; touch c; " \\"; touch d');
  await box.run('sh', ['-c', 'echo >../gate']);
  await box.type('terminal_0', 'ls >../ls; echo end >>../ls\r');
  await expect.poll(() => box.read('ls')).toBe('end\n');
});

test("an agent's message runs nothing in a shell that hides behind another program, as over ssh", async () => {
  const agent = await box.json('spawn', 'demo');
  box.write('ls', '');
  await box.ok('spawn', '-n', 'remote', '--no-bootstrap', 'sh', '-c', 'echo up; cat | bash');
  await box.ok('send', 'remote', '$(touch a) `touch b` ${x:=c} "; touch d; "', box.as(agent));
  await box.ok('send', '--raw', 'remote', 'ls >../ls; echo end >>../ls');
  await expect.poll(() => box.read('ls')).toBe('end\n');
});

test('an exited command is not run again by a message, which goes when the agent is resumed', async () => {
  const scribe = await spawnRecorder(box, 'scribe');
  await box.type('scribe', '\x04');
  await box.untilStatus('scribe', 'exited');

  const held = await box.rz('send', 'scribe', 'later');
  expect(held).toMatchObject({ exitCode: 0, stderr: expect.stringMatching(/queued.*scribe has exited/) });
  expect(await box.row('scribe')).toMatchObject({ status: 'exited', exit_status: 3, pending: 1 });

  await box.ok('resume', 'scribe');
  await expect.poll(scribe.texts).toEqual(['later']);
  expect(await box.panes()).toHaveLength(2);
});
