import { expect, test } from 'vitest';
import { signal } from '../support/processes.mjs';
import { recorderCommand, spawnRecorder, submitted } from '../support/recording';
import { sandbox, sandboxWithSession } from '../support/sandbox';
import { tools } from '../support/tools';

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

test('a turn is interrupted by a key, and a pane that the person closes ends its agent and its queue', async () => {
  const box = await sandboxWithSession();
  const { pane_id } = await box.json('spawn', 'demo');
  for (const text of ['work 500', 'work 400']) await box.ok('send', 'demo', text);
  const doomed = await box.json('send', 'demo', 'doomed');
  await box.ok('interrupt', 'demo');
  await box.untilScreen('demo', /The turn was interrupted.*user: work 400/s);

  await box.action('close-pane', '--pane-id', pane_id);
  await box.untilState(doomed.id, 'failed');
});
