import { expect, test } from 'vitest';
import { isHeadless } from '../../../src/hub/drivers/codex/arguments';
import { ownKeysIn } from '../../../src/hub/drivers/codex/keymap';
import { launch } from '../../../src/hub/drivers/codex/launch';
import { readSettings } from '../../../src/hub/drivers/codex/settings';

const CONFIG = '/home/me/.codex/config.toml';
const TRUSTED = '[projects."/app"]\ntrust_level = "trusted"\n';

function contextOf({ files = {}, ...given }) {
  const all = { [CONFIG]: TRUSTED, '/app/.git/HEAD': '', ...files };
  return {
    program: ['/bin/codex'],
    args: [],
    cwd: '/app',
    env: { HOME: '/home/me' },
    hookCommand: 'hook',
    handoverCommand: 'hook handover',
    newsCommand: 'hook news',
    mcpServer: { command: '/state/bin/rz', args: ['mcp'], env: {} },
    instructions: 'Be kind.',
    folder: '/state',
    searchPath: '/bin',
    last: {},
    isOff: () => false,
    readFile: (file) => all[file],
    ...given,
  };
}

function launched(given) {
  const { program, args } = launch(contextOf(given));
  const [server, client] = program.slice(3);
  return { server, client, plain: args };
}

test.each([
  ['no arguments', {}],
  ['a model, a sandbox and a prompt', { args: ['-mbig', '--sandbox=read-only', '-a', 'never', 'fix it'] }],
  ['a folder inside the repository', { cwd: '/app/src' }],
  ['a worktree', { cwd: '/else', files: { '/else/.git': 'gitdir: /app/.git/worktrees/else\n' } }],
  ['a resume', { resume: 'abc', args: ['-m', 'big'] }],
])('with %s it gets a server', (_, given) => {
  const { server, client } = launched(given);
  expect(server).toMatch(/^\/bin\/codex app-server --listen unix:\/\/\/state\/codex.sock /);
  expect(client).toMatch(given.cwd ? /--remote unix:\S+$/ : /--remote unix:\S+ --cd \/app/);
});

test.each([
  ['--add-dir', { args: ['--add-dir', '/data'] }],
  ['a sandbox on a resume', { resume: 'abc', args: ['-s', 'read-only'] }],
  ['a profile', { args: ['-p', 'work'] }],
  ['a subcommand', { args: ['resume', '--last'] }],
  ['an option that we do not know', { args: ['--new-one', 'value'] }],
  ['a folder whose trust it will ask about', { cwd: '/new' }],
  ['a repository inside a trusted one', { cwd: '/app/lib', files: { '/app/lib/.git/HEAD': '' } }],
  ['a folder of their choice inside the repository', { args: ['-C', 'src'] }],
  ['the source switched off', { isOff: (source) => source === 'app-server' }],
])('with %s it starts plainly, and keeps the arguments', (_, given) => {
  const { server, plain } = launched(given);
  const own = given.args ?? [];
  expect(server).toBe('');
  expect(plain.slice(plain.length - own.length)).toEqual(own);
  expect(plain.join(' ')).toContain('hooks.PermissionRequest');
});

test('settings go to the server and the interface, and the sandbox also to the fallback', () => {
  const { server, client, plain } = launched({ args: ['-c', 'x=1', '--enable', 'y', '-s', 'read-only'] });
  expect(server).toMatch(/ -c '?x=1'? --enable y$/);
  expect(client).toMatch(/ -c '?x=1'? --enable y -s read-only$/);
  expect(plain.slice(-2)).toEqual(['-s', 'read-only']);
});

test('a resume leaves out the first prompt, and the model of the launch once a later one is known', () => {
  const args = ['-m', 'first', '-i', 'a.png', 'b.png', '--no-alt-screen', 'fix it'];
  expect(launched({ args, resume: 'abc' }).client).toMatch(/resume "\$conversation" .* -m first --no-alt-screen$/);
  expect(launched({ args, resume: 'abc', last: { model: 'later' } }).client).toMatch(/--cd \/app --no-alt-screen$/);
});

const theirs = (text) => `developer_instructions = "${text}"\n`;

test.each([
  ['nowhere', {}, 'Be kind.'],
  ['their config', { files: { [CONFIG]: theirs('Own.') + TRUSTED } }, 'Own.\n\nBe kind.'],
  ['a profile', { args: ['-p', 'w'], files: { '/home/me/.codex/w.config.toml': theirs('W.') } }, 'W.\n\nBe kind.'],
  ['a trusted project', { files: { '/app/.codex/config.toml': theirs('App.') } }, 'App.\n\nBe kind.'],
  ['a project that is not trusted', { cwd: '/new', files: { '/new/.codex/config.toml': theirs('No.') } }, 'Be kind.'],
  ['an argument', { args: ['-c', 'developer_instructions=Two words'] }, 'Two words\n\nBe kind.'],
  ['a broken file', { files: { [CONFIG]: '= oops' } }, 'Be kind.'],
])("ours follow the person's instructions from %s", (_, given, text) => {
  const instructions = launched(given).plain.filter((word) => word.startsWith('developer_instructions'));
  expect(instructions).toEqual([`developer_instructions=${JSON.stringify(text)}`]);
});

test.each([
  ['exec hello', true],
  ['-m big e hello', true],
  ['app-server --listen unix://', true],
  ['--version', true],
  ['', false],
  ['resume abc', false],
  ['-p exec', false],
  ['-- exec', false],
])('is "codex %s" without an interface? %s', (line, answer) => {
  expect(isHeadless(line.split(' ').filter(Boolean))).toBe(answer);
});

test.each([
  ['composer.submit = ["ctrl-j", "enter"]', undefined],
  ['composer.submit = "ctrl-j"', { submit_keys: '\x1b[106;5u' }],
  ['global.submit = "alt-enter"', { submit_keys: '\x1b[13;3u' }],
  ['composer.submit = []', { obstacle: expect.stringContaining('no key') }],
  ['chat.interrupt_turn = "f12"', { interrupt_keys: ['\x1b[24;1~'] }],
  ['chat.interrupt_turn = []', { interrupt_keys: ['\x03'] }],
])('the keymap %s gives %j', (binding, keys) => {
  const settings = readSettings(contextOf({ files: { [CONFIG]: `[tui.keymap]\n${binding}` } }));
  expect(ownKeysIn(settings)).toEqual(keys);
});

test.each([
  [true, undefined, 2],
  [true, 'NORMAL', undefined],
  [false, 'INSERT', 2],
])('with vim mode set to %s and the footer showing %s, an interrupt takes %s Escapes', (isSet, shown, escapes) => {
  const settings = readSettings(contextOf({ args: ['-c', `tui.vim_mode_default=${isSet}`] }));
  expect(ownKeysIn(settings, shown)?.interrupt_keys.length).toBe(escapes);
});
