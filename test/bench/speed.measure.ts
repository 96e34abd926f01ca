import { cpus } from 'node:os';
import { expect, test } from 'vitest';
import { connectToHub } from '../support/hub-connection';
import { submitted } from '../support/recording';
import { sandboxWithSession } from '../support/sandbox';
import { tools } from '../support/tools';
import { against, measure, ms, print, runBare, timed } from './figures';
import { numbered, rz, startRecorders, untilEnter } from './team';

const targets = { cli: [0.6, 0.35, 0.3, 0.2], pipe: [0.4, 0.1, 0.06, 0.2] };

const againOnFailure = (way) => (round) =>
  way(round)
    .catch(() => way(round))
    .catch(() => way(round));

test('beside the original rz', async () => {
  const box = await sandboxWithSession();
  const names = numbered('r', 20);
  const [{ pane_id }] = await startRecorders(box, names);
  const chat = await connectToHub(box, { kind: 'editor' });
  // Both are called as from the session's shell. The original writes to panes itself, since it has no plugin here.
  const inPane = { ZELLIJ_SESSION_NAME: 'main', ZELLIJ_PANE_ID: '0', RZ_HUB: '0' };
  const both = (measured, ...args) => ({
    // Now and then it exits with an error, and that try is no measure of its speed.
    original: againOnFailure(measured(() => runBare(box, [tools.originalRz, ...args], inPane))),
    ours: measured(() => runBare(box, [...rz, ...args], inPane)),
  });
  const toFirst = (send) => untilEnter(box, ['r1'], send);
  const text = 'Please run the tests';

  for (const route of ['cli', 'pipe']) {
    if (route === 'pipe') await box.ok('bridge', 'enable');
    expect((await box.ask('bridge.status')).sessions).toMatchObject([{ route }]);
    const fromChat = toFirst(() => chat('message.send', { target: 'r1', text }));
    const send = await measure(30, { ...both(toFirst, 'send', pane_id, text), fromChat });
    const broadcast = await measure(
      5,
      both((way) => untilEnter(box, names, way), 'broadcast', text),
    );
    const status = await measure(15, both(timed, 'status'));
    const work = [
      ['rz send, to Enter in the pane', send],
      ['From an open client', { ...send, ours: send.fromChat }],
      ['rz broadcast to 20', broadcast],
      ['rz status with 20 agents', status],
    ];
    print(`The ${route} route, on ${cpus().length} cores of ${cpus()[0].model}: median (95th percentile)`, [
      ['', 'original', 'ours', 'ratio'],
      ...work.map(([name, { original, ours }], index) => [
        ...[name, ms(original), ms(ours)],
        against(ours.median / original.median, targets[route][index]),
      ]),
    ]);
  }
  expect(submitted(box, 'r20').length).toBeGreaterThanOrEqual(2 * 2 * 7);
});
