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
