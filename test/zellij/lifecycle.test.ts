import { expect, test } from 'vitest';
import { signal } from '../support/processes.mjs';
import { recorderCommand, spawnRecorder, submitted } from '../support/recording';
import { sandbox, sandboxWithSession } from '../support/sandbox';
import { tools } from '../support/tools';

test('stop says beforehand what is lost, and keeps the name and the queue', async () => {
  const box = await sandboxWithSession();
  const scribe = await spawnRecorder(box, 'scribe');
  expect(await box.rz('stop', 'scribe')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/cannot resume a conversation/),
  });
  expect(await box.row('scribe')).toMatchObject({ id: scribe.id, status: 'stopped', pane_id: null });
  expect(await box.json('send', 'scribe', 'kept')).toMatchObject({
    state: 'held',
    reason: expect.stringMatching(/stopped/),
  });

  const resumed = await box.ok('resume', 'scribe');
  await expect.poll(scribe.texts).toEqual(['kept']);
  expect(await box.ok('restart', 'scribe')).not.toBe(resumed);
  expect(await box.panes()).toHaveLength(2);
});

test('resumes that come together start an agent once, and none goes past max_agents', async () => {
  const box = await sandboxWithSession();
  await box.ok('spawn', '-n', 'counted', '--no-bootstrap', 'sh', '-c', 'echo up >>starts; echo up; exec cat');
  await box.ask('session.kill', { session: 'main' });
  const resume = () => box.ask('agent.resume', { session: 'main', target: 'counted' }).catch(() => undefined);
  expect((await Promise.all([resume(), resume(), resume()])).filter(Boolean)).toHaveLength(1);
  await expect.poll(() => box.read('project/starts')).toBe('up\nup\n');

  await box.ok('stop', 'counted');
  await spawnRecorder(box, 'scribe');
  box.configure('max_agents: 1\n');
  expect((await box.rz('resume', 'counted')).stderr).toContain('The limit of 1 running agents');
});

test.each([
  ['Zellij resurrects the session', true],
  ['Zellij has forgotten the session', false],
])('after everything is killed, one command brings back the agents and their queues: %s', async (_, resurrects) => {
  const box = await sandboxWithSession();
  await box.ok('spawn', '-n', 'gone', '--no-bootstrap', 'cat');
  const [a, b] = [await spawnRecorder(box, 'a'), await spawnRecorder(box, 'b')];
  await box.ok('close', 'gone');
  const layout = 'home/.cache/zellij/contract_version_1/session_info/main/session-layout.kdl';
  await expect
    .poll(() => box.read(layout)?.match(/\/run"/g)?.length === 2 && box.read(layout).includes(b.id))
    .toBe(true);

  for (const { pid } of box.processes()) signal(pid, 'SIGKILL');
  if (!resurrects) await box.zellij('delete-session', 'main');
  await box.untilStatus('a', 'stopped');
  for (const name of ['a', 'b']) expect(await box.json('send', name, `for ${name}`)).toMatchObject({ state: 'held' });

  expect(await box.json('resume', '--all')).toMatchObject({ resumed: [{ id: a.id }, { id: b.id }], problems: [] });
  await expect.poll(() => [a.texts(), b.texts()]).toEqual([['for a'], ['for b']]);
  expect((await box.panes()).filter(({ is_held }) => is_held)).toEqual([]);
});

test('a pane that Zellij brings back under another number is known again, and is not started by a message', async () => {
  const box = sandbox();
  // Zellij 0.44 saves a command split at each space, so Enter cannot run one from such a folder.
  if (tools.zellij.includes('-0.44.')) box.env.RZ_HOME = `${box.folder}/state`;
  await box.startSession();
  await box.ok('spawn', '-n', 'gone', '--no-bootstrap', 'cat');
  const scribe = await spawnRecorder(box, 'scribe');
  await box.ok('close', 'gone');
  await box.action('save-session');
  await box.zellij('kill-session', 'main');
  await expect.poll(() => box.zellij('list-sessions', '-n')).toContain('EXITED');
  await box.zellij('attach', '--create-background', 'main');

  await expect.poll(() => box.row('scribe')).toMatchObject({ id: scribe.id, pane_id: 'terminal_1', status: 'stopped' });
  expect(scribe.pane_id).toBe('terminal_2');
  expect(await box.json('send', 'scribe', 'patient')).toMatchObject({ state: 'held' });
  await box.type('scribe', '\r');
  await expect.poll(scribe.texts).toEqual(['patient']);
});

test('a renamed session keeps its agents, even when another session takes its old name', async () => {
  const box = await sandboxWithSession();
  const old = await spawnRecorder(box, 'scribe');
  await box.action('rename-session', 'renamed');
  await expect.poll(() => box.row('scribe')).toMatchObject({ id: old.id, session: 'renamed' });
  await box.zellij('delete-session', 'main');
  await box.ok('session', 'new', 'main');
  await box.ok('spawn', '--session', 'main', '-n', 'scribe', '--no-bootstrap', ...recorderCommand(box, 'usurper'));

  await box.ok('send', 'scribe', 'to myself', { env: { RZ_AGENT_ID: old.id, ZELLIJ_SESSION_NAME: 'main' } });
  await expect.poll(old.texts).toEqual(['to myself']);
  expect(submitted(box, 'usurper')).toEqual([]);
});

test('a reply does not go to a new agent that has the name of the one who asked', async () => {
  const box = await sandboxWithSession();
  const [asker, answerer] = [await spawnRecorder(box, 'asker'), await spawnRecorder(box, 'answerer')];
  const question = await box.json('send', 'answerer', 'well?', box.as(asker));
  await box.ok('close', 'asker');
  await spawnRecorder(box, 'asker');
  expect(await box.rz('send', '--ref', question.id, 'asker', 'yes', box.as(answerer))).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/has been closed/),
  });
});
