import path from 'node:path';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { installAgentCli } from '../support/agent-clis';
import { Sandbox } from '../support/sandbox';
import { startScriptedModel } from '../support/scripted-model';
import { root } from '../support/tools';

/** Starts one agent, "main", of this CLI for a file's tests, and gives the steps that the cases are made of. */
export async function withAgent(id, route) {
  const box = new Sandbox();
  const model = await startScriptedModel();
  let marks = 0;
  /** A word that no other prompt holds. */
  const newMark = () => `mark${String(++marks).padStart(3, '0')}z`;
  const held = (reason) => ({ state: 'held', reason: expect.stringMatching(reason) });
  const send = (text, to = 'main') => box.json('send', to, '-', { input: text });
  const ask = (text, to = 'main') => box.json('send', '--wait', '60', to, '-', { input: text });
  const untilReceived = (mark) => expect.poll(() => model.promptsWith(mark), { timeout: 60_000 }).toHaveLength(1);
  const spawn = (name, ...options) => box.json('spawn', '-n', name, '--wait', '90', ...options, id);
  const envelopeIn = (prompt) => JSON.parse(/@@RZ:(\{.*\})/.exec(prompt)[1]);
  const sentMarks = [];

  /** With RZ_SAVE_SCREENS=1, renews the screens that the unit tier reads. */
  async function saveScreen(state, of = 'main') {
    if (!process.env.RZ_SAVE_SCREENS) return;
    const screen = await box.query('dump-screen', '--ansi', '--pane-id', (await box.row(of)).pane_id);
    box.write(
      path.join(root, `test-results/${id}-${state}.ansi`),
      screen.replaceAll(box.folder, '/scratch'.padEnd(box.folder.length, '-')),
    );
  }

  async function startHeldTurn(to = 'main') {
    const gate = newMark();
    await send(`[[hold:${gate}]]`, to);
    await untilReceived(gate);
    await box.untilScreen(to, /Thinking it over(?![^]*Noted)/);
    await box.untilStatus(to, 'working');
    return () => model.open(gate);
  }

  const untilDialog = (target = 'main') =>
    expect.poll(async () => (await box.ask('agent.explain', { target })).evidence.screen).toBe('a dialog');

  /** A prompt that makes the model call one of our MCP tools. */
  function toolCall(name, input) {
    const mark = newMark();
    model.treat(mark, `[[tool:${name} ${JSON.stringify(input)} ]]`);
    return mark;
  }

  async function openDialog(to = 'main') {
    const file = newMark();
    await send(`[[run:touch ${file}]]`, to);
    await box.untilStatus(to, 'needs-input');
    await untilDialog(to);
    return `project/${file}`;
  }

  /** Sends a message that must wait, lifts the cause, and sees the message arrive. */
  async function expectHeldUntil(reason, lift, to = 'main') {
    const mark = newMark();
    const sent = await send(mark, to);
    expect(sent).toMatchObject(held(reason));
    expect(await box.ok('dump', to)).not.toContain(mark);
    await lift();
    await untilReceived(mark);
    await box.untilState(sent.id, 'delivered');
    expect(envelopeIn(model.promptsWith(mark)[0])).toMatchObject({ id: sent.id, kind: { body: { text: mark } } });
    sentMarks.push(mark);
    await box.untilStatus(to, 'idle');
  }

  beforeAll(async () => {
    installAgentCli(box, id, model);
    await box.run('git', ['init', '--quiet']);
    box.write('project/notes.txt', 'the contents of a private file');
    await box.startSession(route);
    expect(await spawn('main')).toMatchObject({ backend: id, status: 'idle' });
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === 'fail') console.log(await box.describe('main', id, 'wary'));
  });
  afterAll(() => box.close());

  return {
    box,
    model,
    newMark,
    held,
    send,
    ask,
    untilReceived,
    spawn,
    envelopeIn,
    sentMarks,
    saveScreen,
    startHeldTurn,
    openDialog,
    untilDialog,
    toolCall,
    expectHeldUntil,
  };
}
