// What rz and the MCP server show of dialogs, problems and sources, and which of their calls they repeat.
import { expect, test } from 'vitest';
import { failure } from '../../src/hub/drivers/shared/failures';
import { connectToMcp } from '../support/hub/mcp-client';
import { Program } from '../support/hub/program';
import { echo } from '../support/hub/scripted-agent';
import { hubWithSession } from '../support/hub/test-hub';
import { refusal } from '../support/refusal';

const fruit = { text: 'Which fruit?', choices: ['Apples', 'Pears', 'Plums'], multiple: true, text_goes: 'alone' };

async function withWorkingCoder() {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder', { channel: true });
  await hub.ok('send', 'coder', 'work');
  await hub.untilStatus('coder', 'working');
  const showDialog = async (...dialog) => {
    void coder.showDialog(...dialog);
    await hub.untilStatus('coder', 'needs-input');
  };
  const refuseKey = async () => {
    coder.endTurn(failure('401 invalid key'));
    await expect.poll(() => hub.row('coder')).toMatchObject({ problem: expect.any(String) });
  };
  return { hub, coder, showDialog, refuseKey };
}

test.each([
  ['several choices', ['1', 'plums'], {}, { choices: [0, 2] }],
  ['text', ['--text', '-5, or "none"'], {}, { choices: [], text: '-5, or "none"' }],
  ['text from stdin', ['--text', '-'], { input: 'one\ntwo\n' }, { choices: [], text: 'one\ntwo' }],
])('rz answer gives %s', async (_, args, options, answer) => {
  const { hub, coder, showDialog } = await withWorkingCoder();
  await showDialog(fruit, { kind: 'question' });
  await hub.ok('answer', 'coder', ...args, options);
  expect(coder.decisions).toEqual([[answer]]);
});

test.each([
  ['choices', [[/Your choices/, '1, plums']], [[{ choices: [0, 2] }]]],
  [
    'text',
    [
      [/Your choices/, ''],
      [/Your text/, 'Quinces'],
    ],
    [[{ choices: [], text: 'Quinces' }]],
  ],
  [
    'nothing',
    [
      [/Your choices/, ''],
      [/Your text/, ''],
    ],
    [],
  ],
])('at a terminal, rz answer asks, and takes %s', async (_, exchanges, decisions) => {
  const { hub, coder, showDialog } = await withWorkingCoder();
  await showDialog(fruit, { kind: 'question' });
  const answering = hub.rz('answer', 'coder', { isTerminal: true });
  for (const [question, line] of exchanges) {
    await expect.poll(answering.noted).toMatch(question);
    answering.type(`${line}\r`);
  }
  expect(await answering).toMatchObject({ exitCode: 0, stderr: expect.stringContaining('3. Plums') });
  expect(coder.decisions).toEqual(decisions);
});

test('rz status, explain and answer show a dialog whole, with how to answer it, and rz list points to it', async () => {
  const { hub, showDialog } = await withWorkingCoder();
  const steps = Array.from({ length: 80 }, (_, step) => `Step ${step + 1}`);
  await showDialog({ ...fruit, text: `${steps.join('\n')}\x1b[2J` }, { kind: 'question' });

  for (const command of [['status'], ['explain', 'coder'], ['answer', 'coder']]) {
    const { stdout, stderr } = await hub.rz(...command);
    expect(stdout.match(/Step \d+/g)).toEqual(steps);
    expect(stdout).toMatch(/1\. Apples\n +2\. Pears\n +3\. Plums/);
    expect(stdout).not.toContain('\x1b');
    expect(stdout + stderr).toContain('Answer with "rz answer coder NUMBER..." or "rz answer coder --text TEXT".');
  }
  const { stdout, stderr } = await hub.rz('list');
  expect(stdout.split('\n')).toHaveLength(3);
  expect(stderr).toMatch(/^rz: coder needs input, which "rz answer coder" shows whole: Step 1 .*$/);
  expect(await hub.rz('list', '--json')).toMatchObject({ stderr: '' });
});

test('rz list, status and explain show a problem', async () => {
  const { hub, refuseKey } = await withWorkingCoder();
  await refuseKey();
  expect((await hub.rz('list')).stderr).toMatch(/coder has a problem\. .*401 invalid key/);
  for (const command of [['status'], ['explain', 'coder']])
    expect(await hub.ok(...command)).toMatch(/Problem: .*401 invalid key/);
});

test('rz explain names each source, and what is lost without it', async () => {
  const { hub } = await withWorkingCoder();
  const lines = (await hub.ok('explain', 'coder')).split('\n');
  expect(lines).toContain('  transcript: not in use. Without it: A turn that no hook tells of has no reply.');
  expect(lines).toContain('  channel: in use. Without it: Messages can only be typed.');
});

const waits = [
  ['send', '--wait', '600', 'coder', 'next'],
  ['send', '--json', '--wait', '600', 'coder', 'next'],
  ['wait', '--timeout', '600', 'coder'],
];

test.each(waits.map((args) => [args.join(' '), args]))(
  'rz %s tells of a dialog at once, and again at its time-out',
  async (_, args) => {
    const { hub, showDialog } = await withWorkingCoder();
    const waiting = hub.rz(...args);
    await showDialog();
    await expect.poll(waiting.noted).toMatch(/^rz: .*dialog.*\n$/);
    expect(waiting.printed()).toBe('');
    hub.clock.jump(600_000);
    expect(await waiting).toMatchObject(refusal(/dialog.*\n.*600 s.*dialog/));
  },
);

test('rz send --wait tells of a problem at once, and again at its time-out', async () => {
  const { hub, refuseKey } = await withWorkingCoder();
  await refuseKey();
  const waiting = hub.rz('send', '--wait', '600', 'coder', 'next');
  await expect.poll(waiting.noted).toContain('401 invalid key');
  hub.clock.jump(600_000);
  expect(await waiting).toMatchObject(refusal(/401 invalid key.*\n.*600 s.*401 invalid key/));
});

test('a tool that waits sends what holds it up as progress', async () => {
  const { hub, coder, showDialog } = await withWorkingCoder();
  const { attempt } = await connectToMcp(hub, await hub.spawnRecorder('asker'));
  const reports = [];
  const waiting = attempt('wait_for_agent', { target: 'coder' }, { onprogress: (report) => reports.push(report) });
  await showDialog();
  await expect.poll(() => reports).toContainEqual({ progress: 1, message: expect.stringMatching(/dialog/) });
  coder.decide([{ choices: [0] }]);
  coder.answer('Done');
  expect(await waiting).toMatchObject({ structuredContent: { status: 'idle' } });
});

test('after the hub is lost, a message is sent again under its id, and its sender still hears of a dialog', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder', { onPrompt: echo });
  const waiting = hub.rz('send', '--wait', '600', 'coder', 'work');
  await hub.untilStatus('coder', 'working');
  await hub.restart();
  void coder.showDialog();
  await expect.poll(waiting.noted).toMatch(/dialog/);
  coder.decide([{ choices: [0] }]);
  coder.answer('Done');
  expect(await waiting).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('coder> Done') });
  expect(await hub.ask('message.log', { search: 'work' })).toHaveLength(1);
});

test('after the hub is lost, a call that is not declared repeatable fails, and is not made again', async () => {
  const hub = await hubWithSession();
  // It never shows an input box, so the call goes on waiting.
  hub.install('scripted', Program);
  const spawning = hub.rz('spawn', '--wait', '600', 'scripted');
  await hub.untilStatus('scripted', 'starting');
  await hub.restart();
  expect(await spawning).toMatchObject(refusal(/The hub stopped before it answered/));
  expect((await hub.ask('pane.list')).filter(({ id }) => id)).toHaveLength(1);
});
