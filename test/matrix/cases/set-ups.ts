// The person's own settings and hooks.
import { expect } from 'vitest';
import { newMark, NO } from '../../support/agent-steps';

const STOP_HOOK = `[ -e "$HOME/objected" ] && exit
touch "$HOME/objected"
echo '{"decision":"block","reason":"Run the tests first."}'
`;

export function setUpCases(it, cli) {
  for (const [name, setUp] of Object.entries(cli.ownSettings))
    it(
      `own settings, ${name}: delivery, status and interrupts are as usual`,
      { setUp, dependsOnSize: true },
      async (steps) => {
        const { box, model, limits, replyTo, startHeldTurn, expectToStay, expectHeldUntil, openDialog, choose } = steps;
        const obstacle = limits.ownSettings?.[name];
        if (obstacle) return steps.expectUndeliverable(newMark(), obstacle);
        const mark = newMark();
        expect(await replyTo(`${mark}\ndd a second line [[say:As usual]]`)).toBe('As usual');
        expect(model.promptsWith(mark)).toEqual([expect.stringContaining('dd a second line')]);

        // Some settings show no text until a reply is whole.
        await startHeldTurn(steps.send, { streams: false });
        await expectToStay('working', 3000);
        await expectHeldUntil(/working/, async () =>
          expect(await box.json('interrupt', 'main')).toMatchObject({ interrupted: true }),
        );
        if (limits.answerPermission) return;
        const { file } = await openDialog();
        await expectHeldUntil(/dialog/, () => choose(NO));
        expect(box.read(file)).toBeUndefined();
      },
    );

  if (cli.hooksOff)
    it(
      'hooks switched off: the reply comes, or the sender is told why it cannot',
      { setUp: cli.hooksOff },
      async (steps) => {
        const { model, limits, tryToAsk } = steps;
        if (!limits.firstMessage) await steps.getPastFirstScreen(limits.firstMessageWithoutHooks);
        const mark = newMark();
        const { reply, stderr } = await tryToAsk(`${mark} [[say:With no hooks]]`, limits.replyWithoutHooks ? 15 : 60);
        expect(model.promptsWith(mark)).toHaveLength(1);
        if (limits.replyWithoutHooks) expect(stderr).toMatch(limits.replyWithoutHooks);
        else expect(reply.kind.body.text).toBe('With no hooks');
      },
    );

  if (cli.abortsSilentTools)
    it('a tool that waits for long is not aborted as silent', { setUp: cli.abortsSilentTools }, async (steps) => {
      const { box, ask, requestWith, toolCall } = steps;
      // A CLI may take its first prompt before its MCP servers have started.
      const nextRequest = async () => requestWith((await ask(newMark())).id);
      await expect.poll(nextRequest).toContain('wait_for_signal');
      const prompt = toolCall('wait_for_signal', { name: 'never', timeout_seconds: 40 });
      expect(await box.ok('send', '--wait', '120', 'main', prompt)).toMatch(/"never".* 40 s/);
    });

  if (cli.stopHook) {
    const hooked = cli.stopHook('sh "$HOME/stop-hook.sh"');
    const setUp = { ...hooked, files: { ...hooked.files, 'home/stop-hook.sh': STOP_HOOK } };
    it(
      "the person's own Stop hook sends it back to work, and the reply is the accepted answer",
      { setUp },
      async (steps) => {
        const { box, model, ask, promptFor } = steps;
        model.treat('Run the tests first.', { say: 'The accepted answer' });
        const { id, reply } = await ask(promptFor({ say: 'The rejected answer' }));
        expect(reply.kind.body.text).toBe('The accepted answer');
        await box.untilStatus('main', 'idle');
        expect((await box.json('log', 'main')).map((message) => message.id)).toEqual([id, reply.id]);
      },
    );
  }

  if (cli.startNotice) {
    const { shows, choice } = cli.startNotice;
    const options = { setUp: cli.startNotice, startsItself: true, dependsOnSize: true };
    it('a notice at start-up: it needs input, with the screen and a way to go on', options, async (steps) => {
      const { box, spawn, untilDialog, expectHeldUntil, inLargePane } = steps;
      await spawn('main');
      await box.ask('pane.focus', { target: 'main' });
      await untilDialog();
      await expectHeldUntil(/dialog|screen/, () =>
        inLargePane(async () => {
          await expect.poll(() => untilDialog()).toMatchObject({ text: expect.stringMatching(shows), is_cut: false });
          await (choice ? box.ok('answer', 'main', choice) : box.ask('agent.press', { target: 'main', key: 'enter' }));
        }),
      );
    });
  }
}
