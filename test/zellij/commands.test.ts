// The commands that need a real pane, terminal or shell.
import { expect, test } from 'vitest';
import { sharedSandbox } from '../support/sandbox';
import { root } from '../support/tools';

const box = sharedSandbox();

test('agents and panes take new names and colours, and answer to those names', async () => {
  const demo = await box.json('spawn', 'demo');
  await box.ok('rename', 'demo', '--', 'the "coder"');
  await box.ok('rename', '0', 'lead');
  await expect
    .poll(() => box.row(demo.pane_id))
    .toMatchObject({ id: demo.id, name: 'the "coder"', tab: 'the "coder"' });
  expect(await box.json('dump', 'lead')).toMatchObject({ pane_id: 'terminal_0' });
  expect(await box.rz('rename', demo.pane_id, 'user')).toMatchObject({ exitCode: 2 });

  const colors = async () => (await box.panes()).map(({ default_fg, default_bg }) => [default_fg, default_bg])[0];
  await box.ok('color', 'lead', '--fg', '#00e000', '--bg', '001a3a');
  await expect.poll(colors).toEqual(['#00e000', '#001a3a']);
  await box.ok('color', 'lead', '--reset');
  await expect.poll(colors).toEqual([null, null]);
  expect(await box.rz('color', 'lead', '--bg', 'teal')).toMatchObject({ exitCode: 2 });
});

test('attach takes a terminal to an agent, and watch follows a pane in a hidden tab until it closes', async () => {
  const [shown, hidden] = [await box.json('spawn', 'demo'), await box.json('spawn', '--no-bootstrap', 'cat')];
  expect(await box.rz('attach')).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/needs a terminal/) });
  await box.openTerminal('rows 40 cols 140', `node ${root}/dist/rz.js attach demo`);
  await expect.poll(() => box.focusedPanes()).toEqual([shown.pane_id]);

  const watch = box.background('watch', 'cat', '--json');
  await expect.poll(watch.printed).toContain('"is_initial":true');
  await box.ok('send', '--raw', 'cat', 'out of sight');
  await expect.poll(watch.printed).toContain('"viewport":["out of sight","out of sight"]');
  await box.ok('attach', 'cat', box.as(shown));
  expect(await box.focusedPanes()).toEqual([hidden.pane_id]);
  await box.ok('close', 'cat');
  const { exitCode, stdout } = await watch.running;
  expect([exitCode, JSON.parse(stdout.split('\n').at(-1))]).toEqual([
    0,
    { event: 'pane_closed', pane_id: hidden.pane_id },
  ]);
});

// Each prints what the shell would offer for the end of the line.
const completers = {
  bash: (line) => [
    '-c',
    'source <(rz completions bash); COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _rz; printf "%s\\n" "${COMPREPLY[@]}"',
    '-',
    ...line.split(' '),
  ],
  zsh: (line) => [
    '-c',
    'autoload compinit; compinit -uD; source <(rz completions zsh); compadd() { shift; print -l -- $@ }; words=("$@"); CURRENT=$#; $_comps[rz]',
    '-',
    ...line.split(' '),
  ],
  fish: (line) => ['-c', 'rz completions fish | source; complete -C $argv[1]', line],
};

test('bash, zsh and fish complete commands, options and the names of agents', async () => {
  await box.ok('spawn', '-n', 'coder', '--no-bootstrap', 'cat');
  const env = { PATH: `${box.env.RZ_HOME}/bin:${box.env.PATH}:/usr/local/bin:/opt/homebrew/bin` };
  for (const [shell, argumentsFor] of Object.entries(completers)) {
    const offers = async (line) => (await box.run(shell, argumentsFor(line), { env })).stdout.split('\n').sort();
    expect(await offers('rz br'), shell).toEqual(['bridge', 'broadcast']);
    expect(await offers('rz wait --un'), shell).toEqual(['--until']);
    expect(await offers('rz send --wait 5 '), shell).toEqual(['coder', 'terminal_0']);
  }
});
