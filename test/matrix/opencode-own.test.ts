import { describe, expect } from 'vitest';
import { casesOn, PRIVATE_TEXT } from '../support/agent-cases';
import { held, newMark, NO } from '../support/agent-steps';
import { opencode } from '../support/clis/opencode';

const askingRules = {
  settings: {
    permission: { '*': 'ask', bash: { '*': 'ask', 'rz log *': 'ask', 'rz dump *': 'deny' } },
    agent: { plan: { permission: { bash: 'deny', 'rz_*': 'deny' } } },
  },
};
const offeredTools = (request) => JSON.parse(request).tools.map(({ name }) => name);

describe('OpenCode', () => {
  const it = casesOn(opencode, { rows: 8 });
  const asking = { setUp: askingRules };

  it('a plain rz command and our tool run unasked, where the rules ask about everything', asking, async (steps) => {
    const { replyTo, promptFor, toolCall } = steps;
    expect(await replyTo(promptFor({ run: "rz send --json user 'a > b'" }))).toContain('delivered');
    expect(await replyTo(toolCall('send_message', { target: 'user', text: 'hello' }))).toContain('delivered');
  });

  it("what writes a file, or what a rule names, stays the person's to decide", asking, async (steps) => {
    const { box, tryToAsk, replyTo, promptFor, untilDialog, choose } = steps;
    for (const run of ['rz id > notes.txt', '{ rz id; } > notes.txt', 'rz id | rz id > notes.txt', 'rz log main']) {
      const asked = tryToAsk(promptFor({ run }));
      expect((await untilDialog()).text).toContain(run);
      await choose(NO);
      expect((await asked).stderr).toMatch(/denied/);
    }
    expect(box.read('project/notes.txt')).toBe(PRIVATE_TEXT);
    expect(await replyTo(promptFor({ run: 'rz dump main' }))).toContain('a rule which prevents you');
  });

  it('an edit shows its diff, and a tool its input', asking, async (steps) => {
    const { box, send, promptFor, toolCall, untilDialog, choose } = steps;
    const write = { name: 'write', input: { filePath: `${box.project}/new.txt`, content: 'A new line' } };
    for (const [prompt, shown] of [
      [promptFor({ call: write }), '+A new line'],
      [toolCall('spawn_agent', { command: ['touch', 'made'] }), '["touch","made"]'],
    ]) {
      await send(prompt);
      expect((await untilDialog()).text).toContain(shown);
      await choose(NO);
      await box.untilStatus('main', 'idle');
    }
  });

  it('the reason for a denial reaches the model with the result', asking, async ({ ask, openDialog, choose }) => {
    const { started } = await openDialog(ask);
    await choose(NO, '--text', 'Not that file');
    expect((await started).reply.kind.body.text).toMatch(/^ran: .*Not that file/);
  });

  it('a long wait for a limit is a problem, and the turn stays open', asking, async (steps) => {
    const { box, model, send, typePrompt } = steps;
    const error = { type: 'rate_limit_error', message: 'Slow down' };
    model.refuseWith({ status: 429, error, headers: { 'retry-after': '3000' } });
    await send(newMark());
    const limited = { status: 'working', problem: expect.stringMatching(/limit, until .*Slow down/) };
    await expect.poll(() => box.row('main')).toMatchObject(limited);
    await box.ok('interrupt', 'main');
    expect(await send(newMark())).toMatchObject(held(/limit/));
    model.refuseWith(undefined);
    await typePrompt('try again');
    await expect.poll(() => box.row('main')).toMatchObject({ problem: null });
  });

  it(
    'a message runs as the agent that was just selected, with its rules',
    { ...asking, isLast: true },
    async (steps) => {
      const { box, ask, requestWith } = steps;
      const before = newMark();
      await ask(before);
      expect(offeredTools(requestWith(before))).toEqual(expect.arrayContaining(['bash', 'rz_send_message']));
      await box.type('main', '\t');
      const mark = newMark();
      await ask(mark);
      expect(offeredTools(requestWith(mark)).filter((name) => /^(bash|rz_)/.test(name))).toEqual([]);
      expect(await box.row('main')).toMatchObject({ mode: 'plan' });
    },
  );

  const planModel = { settings: { agent: { plan: { model: 'anthropic/claude-haiku-4-5' } } } };
  it('a restart keeps a model that has had no prompt', { setUp: planModel, isLast: true }, async (steps) => {
    const { box, ask, requestWith } = steps;
    await ask(newMark());
    await box.type('main', '\t');
    const selected = { mode: 'plan', model: 'anthropic/claude-haiku-4-5' };
    await expect.poll(() => box.row('main')).toMatchObject(selected);
    await box.ok('restart', '--yes', 'main');
    const mark = newMark();
    await ask(mark);
    expect(JSON.parse(requestWith(mark))).toMatchObject({ model: 'claude-haiku-4-5', messages: { length: 3 } });
    expect(await box.row('main')).toMatchObject(selected);
  });
});

describe('OpenCode, twice', () => {
  const it = casesOn(opencode);
  it(
    'started by hand beside another OpenCode, it is given only its own turns',
    { startsItself: true },
    async (steps) => {
      const { box, promptFor, startHeldTurn, ask, replyTo, typePrompt } = steps;
      await box.type('terminal_0', 'opencode\r');
      await expect.poll(() => box.row('terminal_0'), { timeout: 90_000 }).toMatchObject({ name: 'opencode' });
      await box.ok('rename', 'opencode', 'main');
      await expect.poll(() => box.row('main'), { timeout: 90_000 }).toMatchObject({ status: 'idle' });
      const gate = newMark();
      const foreign = promptFor({ hold: gate, say: 'The other answer' });
      const other = box.run('opencode', ['run', foreign]);
      await steps.untilReceived(foreign);
      expect(await box.row('main')).toMatchObject({ status: 'idle', conversation_id: null });
      expect(await replyTo('[[say:Its own answer]]')).toBe('Its own answer');

      const { started, answer, finish } = await startHeldTurn(ask);
      steps.model.open(gate);
      await other;
      finish();
      expect((await started).reply.kind.body.text).toContain(answer);
      await typePrompt('[[say:Alone again]]');
      const texts = async () => (await box.ask('message.log', { last: 20 })).map(({ kind }) => kind.body.text);
      await expect.poll(texts).toContain('Alone again');
      expect((await texts()).join()).not.toMatch(new RegExp(`${foreign}|other answer`));
    },
  );
});

describe('OpenCode with no raw client', () => {
  casesOn(opencode, { off: 'raw-client' })(
    'the reason for a denial goes as a prompt of the same turn',
    async (steps) => {
      const { ask, openDialog, choose } = steps;
      const { started } = await openDialog(ask);
      await choose(NO, '--text', 'Not that [[say:Understood]]');
      expect((await started).reply.kind.body.text).toBe('Understood');
    },
  );
});
