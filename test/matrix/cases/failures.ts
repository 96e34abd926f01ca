// A turn that gives no reply says why, and a refused key or a limit holds the queue.
import { expect } from 'vitest';
import { held, newMark } from '../../support/agent-steps';
import { ESCAPE } from '../../support/clis/profile';

const causes = { interrupted: /interrupt/i, denied: /denied/i, failed: /failed|scripted failure/i };

/** Each ends a turn, and gives what its sender got. */
const endings = [
  {
    name: "the person's Escape",
    cause: 'interrupted',
    async end({ tryToAsk, startHeldTurn, pressInterrupt }) {
      const { started } = await startHeldTurn(tryToAsk);
      await pressInterrupt();
      return started;
    },
  },
  {
    name: 'rz interrupt',
    cause: 'interrupted',
    async end({ box, tryToAsk, startHeldTurn }) {
      const { started } = await startHeldTurn(tryToAsk);
      await box.ok('interrupt', 'main');
      return started;
    },
  },
  {
    name: 'Escape at a dialog',
    cause: 'denied',
    async end({ box, tryToAsk, openDialog }) {
      const { started } = await openDialog(tryToAsk);
      await box.type('main', ESCAPE);
      return started;
    },
  },
  { name: 'an API error', cause: 'failed', end: ({ tryToAsk, promptFor }) => tryToAsk(promptFor('[[fail]]')) },
];

export function failureCases(it, cli) {
  for (const { name, cause, end } of endings)
    it(`no reply after ${name}: the sender is given the one cause`, async (steps) => {
      const { box, limits, replyTo } = steps;
      const { exitCode, stderr, reply } = await end(steps);
      expect({ exitCode, stderr }).toEqual({ exitCode: 1, stderr: expect.stringMatching(/did not answer/) });
      const { message } = reply.kind.body;
      const named = Object.keys(causes).filter((each) => causes[each].test(message));
      if (!limits.causeOfNoReply?.test(message)) expect(named, message).toEqual([cause]);
      await expect.poll(() => box.row('main')).toMatchObject({ status: 'idle', problem: null });
      expect(await replyTo('[[say:Here again]]')).toBe('Here again');
    });

  for (const [kind, refusal] of Object.entries(cli.refusals))
    it(`refused ${kind}: it is shown as a problem, and the queue waits for the person`, async (steps) => {
      const { box, model, send, tryToAsk, typePrompt, untilReceived, startHeldTurn, expectToStay } = steps;
      const { finish } = await startHeldTurn();
      const failing = tryToAsk(newMark());
      await expect.poll(() => box.row('main')).toMatchObject({ pending: 1 });
      const marks = [newMark(), newMark()];
      const queued = [await send(marks[0]), await send(marks[1])];
      model.refuseWith(refusal);
      finish();
      if (kind === 'limit' && cli.giveUpAtLimit) await steps.choose(cli.giveUpAtLimit);

      expect(await failing).toMatchObject({ exitCode: 1, reply: { kind: { kind: 'error' } } });
      await expect.poll(() => box.row('main')).toMatchObject({ problem: expect.any(String), pending: 2 });
      // Its screen may show work for a moment longer.
      await steps.untilScreenRests();
      const { problem, status } = await box.row('main');
      await expectToStay(status, 2000);
      expect(await box.message(queued[0].id)).toMatchObject(held(/key|log|limit|quota|credit/i));
      expect(marks.flatMap(model.promptsWith)).toEqual([]);
      expect((await box.rz('list')).stderr).toContain(problem.slice(0, 20));

      model.refuseWith(undefined);
      await typePrompt('try again');
      for (const mark of marks) await untilReceived(mark);
      await expect.poll(() => box.row('main')).toMatchObject({ problem: null });
    });
}
