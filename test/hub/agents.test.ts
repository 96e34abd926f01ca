// Starting, stopping and resuming.
import { expect, test } from 'vitest';
import { Program } from '../support/hub/program';
import { hubWithSession } from '../support/hub/test-hub';

test('any other program is told who it is, and then gets its first prompt', async () => {
  const hub = await hubWithSession();
  await hub.spawnAgent('peer');
  await hub.ok('spawn', '-n', 'scribe', '-p', 'first task', 'recorder');
  const scribe = await hub.programIn('scribe');

  await expect.poll(scribe.texts).toHaveLength(2);
  const [bootstrap, prompt] = scribe.envelopes();
  expect(bootstrap.kind.body.text).toMatch(/"scribe".*long-lived.*peer.*rz send/s);
  expect(prompt).toMatchObject({ from: 'user', kind: { body: { text: 'first task' } } });
});

test('two requests for one name start one agent, and the cap on agents holds', async () => {
  const hub = await hubWithSession();
  hub.configure('max_agents: 2\n');
  const results = await Promise.all([1, 2].map(() => hub.rz('spawn', '-n', 'twin', 'scripted')));
  expect(results.map(({ exitCode }) => exitCode).sort()).toEqual([0, 1]);

  await hub.ok('spawn', 'scripted');
  expect(await hub.rz('spawn', 'scripted')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/limit of 2 .*max_agents/),
  });
  expect(hub.panes.all()).toHaveLength(3);
});

test('stop says beforehand what is lost, and keeps the name and the queue', async () => {
  const hub = await hubWithSession();
  const scribe = await hub.spawnRecorder('scribe');
  expect(await hub.rz('stop', 'scribe')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/cannot resume a conversation/),
  });
  expect(await hub.row('scribe')).toMatchObject({ id: scribe.id, status: 'stopped', pane_id: null });
  expect(await hub.json('send', 'scribe', 'kept')).toMatchObject({
    state: 'held',
    reason: expect.stringMatching(/stopped/),
  });

  const resumed = await hub.ok('resume', 'scribe');
  await expect.poll(() => hub.programOf(scribe.id).texts()).toEqual(['kept']);
  expect(await hub.ok('restart', 'scribe')).not.toBe(resumed);
  expect(hub.panes.all()).toHaveLength(2);
});

test('resumes that come together start an agent once, and none goes past max_agents', async () => {
  const hub = await hubWithSession();
  let starts = 0;
  hub.install(
    'counted',
    class extends Program {
      start = () => starts++;
    },
  );
  await hub.ok('spawn', '--no-bootstrap', 'counted');
  await hub.ask('session.kill', { session: 'main' });
  const resume = () => hub.ask('agent.resume', { session: 'main', target: 'counted' }).catch(() => undefined);
  expect((await Promise.all([resume(), resume(), resume()])).filter(Boolean)).toHaveLength(1);
  expect(starts).toBe(2);

  await hub.ok('stop', 'counted');
  await hub.spawnRecorder('scribe');
  hub.configure('max_agents: 1\n');
  expect((await hub.rz('resume', 'counted')).stderr).toContain('The limit of 1 running agents');
});
