import { expect, test } from 'vitest';
import { hubWithSession } from '../support/hub/test-hub';

test('status lines come from rz status --set and from markers', async () => {
  const hub = await hubWithSession();
  const coder = await hub.spawnAgent('coder');
  await hub.ok('status', '--set', 'reading the tests', hub.as(coder));
  expect(await hub.ok('status')).toMatch(
    /^2 panes \(2 running, 0 exited\)\n.* \| coder \| scripted \| idle \| 0 msgs \| reading the tests$/m,
  );

  const pulsing = await hub.spawnRecorder('pulsing');
  pulsing.print('||PULSE:STATUS step 2|| ||PULSE:SUMMARY porting||');
  await expect.poll(() => hub.row('pulsing')).toMatchObject({ status_line: 'step 2', summary: 'porting' });
});

test('an agent that shows no change for too long is stalled', async () => {
  const hub = await hubWithSession();
  hub.configure('stall_minutes: 2\n');
  await hub.spawnAgent('coder');
  await hub.ok('send', 'coder', 'work');
  await hub.clock.advance(60_000);
  expect(await hub.row('coder')).toMatchObject({ status: 'working', stalled: false });
  await hub.clock.advance(65_000);
  await expect.poll(() => hub.row('coder')).toMatchObject({ status: 'working', stalled: true });
});
