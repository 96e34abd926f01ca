// When a turn is over, and what its reply is.
import { expect } from 'vitest';
import { held, newMark, YES } from '../../support/agent-steps';

export function turnCases(it, cli) {
  it('tokens are counted, and its row has the model and the context', async ({ box, limits, ask }) => {
    const used = async () => (await box.ask('activity.usage')).agents.find(({ name }) => name === 'main');
    const facts = { model: expect.any(String), context: { tokens: expect.any(Number) } };
    for (const unknown of limits.facts ?? []) facts[unknown] = null;
    await ask(newMark());
    await expect.poll(() => box.row('main')).toMatchObject(facts);
    if (limits.tokens) return expect((await used()).tokens).toBeNull();

    // The count of a turn may come after its reply.
    let before;
    const hasSettled = async () =>
      JSON.stringify(before) === JSON.stringify((before = (await used()).tokens)) && !!before;
    await expect.poll(hasSettled, { interval: 1500 }).toBe(true);
    const { turns } = await used();
    await ask(newMark());
    const tokens = { input: before.input + 12, cached: 0, output: before.output + 3 };
    await expect.poll(used).toMatchObject({ turns: turns + 1, tokens });
  });

  it('--now reaches a working agent with its next tool result', async ({ box, model, ask, untilReceived }) => {
    const gate = newMark();
    const mark = newMark();
    const turn = ask(`[[hold:${gate}]] [[read:${box.write('project/public.txt', 'a public file')}]]`);
    await untilReceived(gate);
    await box.untilStatus('main', 'working');
    const waiting = box.json('send', '--now', '--wait', '90', 'main', mark);
    await expect.poll(async () => (await box.json('log', 'main')).at(-1)).toMatchObject(held(/next tool call/));
    model.open(gate);
    const [{ reply }, sent] = await Promise.all([turn, waiting]);
    expect(sent.reply.kind).toEqual(reply.kind);

    await box.untilState(sent.id, 'delivered');
    const carrying = model.requests.filter(({ body }) => JSON.stringify(body).includes(mark));
    expect(carrying.map(({ toolOutput }) => toolOutput)).toEqual([expect.stringContaining('a public file')]);
  });

  it("the agent's own output does not change its status", async ({ box, ask, showsOutput }) => {
    const lines = [
      '||PULSE:STATUS testing||',
      'Do you want to proceed?',
      '❯ 1. Yes',
      '› 1. Yes, proceed',
      'Permission required',
      'enter confirm',
      '⠼ esc to cancel',
      'esc to interrupt',
    ];
    await ask(`[[say:${lines.join('|n')}]]`.replaceAll('PULSE', 'PUL|-SE'));
    if (showsOutput) await box.untilScreen('main', /^\W*esc to interrupt/m);
    await expect.poll(() => box.row('main')).toMatchObject({ status: 'idle', status_line: 'testing' });
    expect((await ask(newMark())).reply.kind.kind).toBe('chat');
  });

  for (const [name, start] of [
    ['a subagent', cli.subagent],
    ['a subagent in the background', cli.backgroundSubagent],
  ].filter(([, start]) => start))
    it(`${name}: the agent works until that ends, and the reply is its own last answer`, async (steps) => {
      const { box, model, ask, promptFor, expectToStay } = steps;
      const gate = newMark();
      const result = newMark();
      const task = promptFor({ hold: gate, say: result });
      const conclude = ({ prompt, toolOutput }) => ({
        say: (prompt + toolOutput).includes(result) ? 'The subagent found it.' : 'I have started a subagent.',
      });
      model.treat(result, conclude);
      const asking = ask(promptFor([start(task), conclude, conclude]));
      await expect.poll(() => model.promptsWith(task)).not.toEqual([]);
      await expectToStay('working');
      model.open(gate);

      const { id, reply } = await asking;
      expect(reply.kind.body.text).toBe('The subagent found it.');
      await box.untilStatus('main', 'idle');
      expect((await box.json('log', 'main', '--last', '2')).map((message) => message.id)).toEqual([id, reply.id]);
    });

  it('the same CLI, run as a tool, does not speak for the agent', async ({ box, model, promptFor, replyChoosing }) => {
    const { conversation_id } = await box.row('main');
    const inner = promptFor({ say: 'The inner answer' });
    const command = `${[cli.id, ...cli.headlessArgs(inner)].join(' ')} </dev/null`;
    const reply = await replyChoosing(YES, promptFor([{ run: command }, { say: 'The outer answer' }]));
    expect(reply.kind.body.text).toBe('The outer answer');
    await expect.poll(() => model.promptsWith(inner)).toHaveLength(1);
    await box.untilStatus('main', 'idle');
    expect(await box.ask('message.log', { search: 'The inner answer' })).toEqual([]);
    expect((await box.ask('message.log', { search: inner })).map(({ source }) => source)).not.toContain('pane');
    if (conversation_id) expect(await box.row('main')).toMatchObject({ conversation_id });
  });
}

export function backgroundCases(it, { backgroundCommand }) {
  if (!backgroundCommand) return;
  it('a dev server in the background does not keep it working', { isLast: true }, async (steps) => {
    const { box, promptFor, replyChoosing, replyTo } = steps;
    const server = 'node -e "setInterval(() => {}, 987)"';
    const reply = await replyChoosing(YES, promptFor([backgroundCommand(server), { say: 'It is serving.' }]));
    expect(reply.kind.body.text).toBe('It is serving.');
    await box.untilStatus('main', 'idle');
    expect(await replyTo('[[say:Still here]]')).toBe('Still here');
    expect(box.processes().map(({ command }) => command)).toContainEqual(expect.stringMatching(/^\S*node -e .*987/));
  });
}
