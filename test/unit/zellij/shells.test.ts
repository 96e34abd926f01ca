import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { Shells } from '../../../src/zellij/shells';

const shells = new Shells({ PATH: '/usr/bin:/bin' });
const run = (script, words = [], deadlineMs = 10_000) => shells.run(script, words, deadlineMs);

test('any word reaches the program as itself', async () => {
  const special = fc.constantFrom(
    "'",
    '"',
    '\\',
    '$(echo x)',
    '`',
    '\n',
    ')',
    '#',
    '*',
    '\x01',
    '\x7f',
    '\x81',
    '\x88',
  );
  const word = fc.string({ unit: fc.oneof(special, fc.string({ unit: 'binary', maxLength: 1 })) });
  const words = fc.array(
    word.filter((text) => !text.includes('\0')),
    { minLength: 1 },
  );
  const arrive = async (given) => {
    expect((await run('exec /usr/bin/printf "%s\\0" "$@"', given)).stdout).toBe(`${given.join('\0')}\0`);
  };
  await fc.assert(fc.asyncProperty(words, arrive), { seed: 3, numRuns: 200 });
  await arrive(['é'.repeat(60_000)]);
  await expect(run('true', ['a\0b'])).rejects.toThrow(/NUL/);
});

test('a shell is used again, and no script leaves anything in it or reads the next', async () => {
  const first = await run('export LEFT=over; cat; printf $$; printf why >&2; exit 3');
  expect(first).toMatchObject({ stderr: 'why', exitCode: 3, timedOut: false });
  expect(await run('printf "$$$LEFT"')).toMatchObject({ stdout: first.stdout, stderr: '', exitCode: 0 });
});

test('a script that hangs, or a shell that is killed, spoils no other call', async () => {
  const [hung, other] = await Promise.all([run('echo so far; sleep 60', [], 500), run('echo fine')]);
  expect([hung, other.stdout]).toMatchObject([{ stdout: 'so far\n', exitCode: undefined, timedOut: true }, 'fine\n']);
  expect(await run('kill -9 $$')).toMatchObject({ exitCode: undefined, timedOut: false });
  expect((await run('echo fine')).stdout).toBe('fine\n');
});
