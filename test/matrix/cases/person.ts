// The person uses the pane while messages come.
import { expect } from 'vitest';
import { held, newMark } from '../../support/agent-steps';
import { CLEAR_LINE, ENTER } from '../../support/clis/profile';

const typedInPane = (text) => expect.objectContaining({ source: 'pane', kind: { kind: 'chat', body: { text } } });

export function personCases(it, cli) {
  it('draft: the message waits, and the draft goes to the model untouched', { dependsOnSize: true }, async (steps) => {
    const { box, model, typeDraft, saveScreen, expectHeldUntil } = steps;
    const draft = `half typed ${newMark()}`;
    await typeDraft(draft);
    await saveScreen('draft');
    await expectHeldUntil(/unsent text/, () => box.type('main', ENTER));
    expect(model.promptsWith(draft).map((prompt) => prompt.trim())).toEqual([draft]);
    expect(await box.json('log', 'main')).toContainEqual(typedInPane(draft));
  });

  it(
    'typing ahead: it stays working, a message waits, and the sender gets the reply',
    { dependsOnSize: true },
    async (steps) => {
      const { box, ask, startHeldTurn, typeDraft, expectToStay, expectHeldUntil } = steps;
      const { started, answer, finish } = await startHeldTurn(ask);
      await typeDraft('typing ahead');
      await expectToStay('working');
      await expectHeldUntil(/working/, async () => {
        finish();
        expect((await started).reply.kind.body.text).toContain(answer);
        await box.type('main', CLEAR_LINE);
      });
    },
  );

  it('typing ahead with Enter: the sender gets a reply, and the prompt is logged once', async (steps) => {
    const { box, ask, startHeldTurn, typePrompt, untilScreenRests, untilReceived } = steps;
    const { started, answer, finish } = await startHeldTurn(ask);
    const mark = steps.promptFor({ say: 'The answer to the person' });
    await typePrompt(mark);
    await untilScreenRests();
    finish();
    const replies = cli.joinsTypedAhead ? [answer, 'The answer to the person'] : [answer];
    expect((await started).reply.kind.body.text).toMatch(new RegExp(replies.join('|')));
    await untilReceived(mark);
    await expect.poll(() => box.ask('message.log', { search: mark })).toEqual([typedInPane(mark)]);
  });

  it("a cancelled message stays so, although the person's prompt holds its text", async (steps) => {
    const { box, typeDraft, untilReceived } = steps;
    const draft = `look at ${newMark()}`;
    await typeDraft(draft);
    const sent = await box.json('send', '--raw', 'main', 'ok');
    expect(sent).toMatchObject(held(/unsent text/));
    await box.ok('cancel', sent.id);
    await box.type('main', ENTER);
    await untilReceived(draft);
    await expect.poll(() => box.json('log', 'main')).toContainEqual(typedInPane(draft));
    expect(await box.message(sent.id)).toMatchObject({ state: 'cancelled' });
  });

  it(
    "Escape just after our submit: our own text is not taken for the person's draft",
    { dependsOnSize: true },
    async (steps) => {
      const { box, model, send, promptFor, untilReceived, pressInterrupt, expectHeldUntil } = steps;
      const first = promptFor({ stall: newMark() });
      await send(first);
      await untilReceived(first);
      await box.untilStatus('main', 'working');
      await expectHeldUntil(/working/, pressInterrupt);
      expect(model.requests.at(-1).texts.at(-1)).not.toContain(first);
    },
  );

  for (const [command, shows] of Object.entries(cli.menus))
    it(`${command}: it needs input, with the screen and a way to close it`, { dependsOnSize: true }, async (steps) => {
      const { box, model, showsOutput, send, typePrompt, untilDialog, untilScreenRests, expectHeldUntil } = steps;
      const close = () => box.ask('agent.press', { target: 'main', key: 'escape' });
      await typePrompt(command);
      if (showsOutput) {
        const dialog = await untilDialog();
        expect(dialog).toMatchObject({ kind: 'other', text: expect.stringMatching(shows) });
        expect(dialog.choices).not.toEqual([]);
        return expectHeldUntil(/dialog|screen|menu/, close);
      }
      // A small pane may show too little to tell. A message may then go by the CLI's own channel, but never into the menu.
      await untilScreenRests();
      const { id, state } = await send(newMark());
      expect(['held', 'delivered']).toContain(state);
      if (state === 'delivered') await expect.poll(() => box.ask('message.log', { thread: id })).toHaveLength(2);
      await close();
      await box.untilState(id, 'delivered');
      await expect.poll(() => model.promptsWith(id)).toHaveLength(1);
    });

  if (cli.suspends)
    it('Ctrl+Z: it needs input, and rz answer lets it go on', { dependsOnSize: true }, async (steps) => {
      const { box, untilDialog, expectHeldUntil } = steps;
      await box.type('main', '\x1a');
      expect(await untilDialog()).toMatchObject({ kind: 'other', text: expect.stringMatching(/suspended/i) });
      await expectHeldUntil(/suspended|dialog/, () => box.ok('answer', 'main', '1'));
    });

  it('status holds while the person has scrolled up', async ({ box, ask, startHeldTurn }) => {
    await ask(`[[say:${Array.from({ length: 60 }, (_, line) => line).join('|n|n')}]]`);
    const { pane_id } = await box.row('main');
    const { finish } = await startHeldTurn();
    await box.action('page-scroll-up', '--pane-id', pane_id);
    expect(await box.json('explain', 'main')).toMatchObject({ status: 'working' });
    finish();
    await box.untilStatus('main', 'idle');
    await box.action('scroll-to-bottom', '--pane-id', pane_id);
  });

  // A write through Zellij's command line scrolls the pane in focus to its end.
  if (cli.route === 'pipe')
    it('a message leaves the view alone while the person is scrolled up in another tab', async ({ box, ask }) => {
      await box.ask('pane.focus', { target: 'terminal_0' });
      await box.type('terminal_0', 'seq 1000 1400\r');
      await box.untilScreen('terminal_0', /^1400/m);
      await box.action('page-scroll-up', '--pane-id', 'terminal_0');
      const view = () => box.query('dump-screen', '--pane-id', 'terminal_0');
      await expect.poll(view).not.toMatch(/^1400/m);
      await ask(newMark());
      expect(await view()).not.toMatch(/^1400/m);
      await box.ask('pane.focus', { target: 'main' });
    });
}
