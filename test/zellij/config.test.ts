import { expect, test } from 'vitest';
import { sandboxWithSession } from '../support/sandbox';

const REPL = `while printf 'calc> ' && read -r line; do echo thinking; echo "$1 $line" >>../calc.log; read -r _ <../gate; done`;

test('a backend from config.yaml is launched, read from its screen and resumed, with no code', async () => {
  const box = await sandboxWithSession();
  await box.run('mkfifo', ['../gate']);
  const script = box.write('calc.sh', REPL);
  box.configure(`
backends:
  calc:
    display_name: Calculator
    spawn: { cmd: [sh, ${script}, "new-{{title}}"] }
    resume: { cmd: [sh, ${script}, resumed] }
    capabilities: { resume: true }
    screen:
      input: { prompt: '^calc> ' }
      working: ^thinking
`);
  const finishTurn = () => box.run('sh', ['-c', 'echo >../gate']);
  expect(await box.json('spawn', '--no-bootstrap', 'calc')).toMatchObject({
    backend: 'calc',
    backend_name: 'Calculator',
    status: 'idle',
    stop_warning: null,
  });
  expect(await box.json('send', '--raw', 'calc', 'one')).toMatchObject({ state: 'delivered' });
  const second = await box.json('send', '--raw', 'calc', 'two');
  expect(second).toMatchObject({ state: 'held', reason: expect.stringMatching(/working/) });
  await finishTurn();
  await box.untilState(second.id, 'delivered');

  await box.ok('restart', 'calc');
  await box.ok('send', '--raw', 'calc', 'three');
  await expect.poll(() => box.read('calc.log')).toBe('new-calc one\nnew-calc two\nresumed three\n');
});

test("a project's config counts only while its folder is trusted", async () => {
  const box = await sandboxWithSession();
  box.write(
    'project/.rz/config.yaml',
    'backends:\n  ours:\n    spawn:\n      cmd: [sh, -c, \'echo "$0" >ran; cat\', "{{prompt}}"]\n',
  );
  expect(await box.rz('spawn', 'ours')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/ignored until you trust.*rz trust/),
  });

  await box.ok('trust');
  await box.ok('spawn', '--no-bootstrap', '-p', '$(a prompt)', 'ours');
  await expect.poll(() => box.read('project/ran')).toBe('$(a prompt)\n');

  await box.ok('trust', '--revoke');
  expect((await box.json('backends')).backends.map(({ id }) => id)).not.toContain('ours');
});

test('an agent whose screen matches no rule is unknown, and gets no input', async () => {
  const box = await sandboxWithSession();
  await box.ok('spawn', 'demo');
  box.configure(
    "backends:\n  demo:\n    screen:\n      dialog: a wording from before an update\n      input: { prompt: '^old> ' }\n",
  );
  const sent = await box.json('send', 'demo', 'careful');
  expect(sent).toMatchObject({ state: 'held', reason: expect.stringMatching(/not recognised/) });
  expect(await box.row('demo')).toMatchObject({ status: 'unknown' });

  box.configure('');
  await box.untilState(sent.id, 'delivered');
});
