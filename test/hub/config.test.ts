import { expect, test } from 'vitest';
import { hubWithSession } from '../support/hub/test-hub';

test("a project's config counts only while its folder is trusted", async () => {
  const hub = await hubWithSession();
  hub.write('project/.rz/config.yaml', 'backends:\n  ours:\n    spawn:\n      cmd: [recorder, "{{prompt}}"]\n');
  expect(await hub.rz('spawn', 'ours')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/ignored until you trust.*rz trust/),
  });

  await hub.ok('trust');
  await hub.ok('spawn', '--no-bootstrap', '-p', '$(a prompt)', 'ours');
  expect((await hub.programIn('ours')).args).toEqual(['$(a prompt)']);

  await hub.ok('trust', '--revoke');
  expect((await hub.json('backends')).backends.map(({ id }) => id)).not.toContain('ours');
});

test('an agent whose screen matches no rule is unknown, and gets no input', async () => {
  const hub = await hubWithSession();
  await hub.spawnAgent('coder');
  hub.configure(
    "backends:\n  scripted:\n    screen:\n      dialog: a wording from before an update\n      input: { prompt: '^old> ' }\n",
  );
  const sent = await hub.json('send', 'coder', 'careful');
  expect(sent).toMatchObject({ state: 'held', reason: expect.stringMatching(/not recognised/) });
  expect(await hub.row('coder')).toMatchObject({ status: 'unknown' });

  hub.configure('');
  await hub.untilState(sent.id, 'delivered');
});
