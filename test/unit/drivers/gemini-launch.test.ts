import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { launch } from '../../../src/hub/drivers/gemini/launch';

const launchWith = (context) =>
  launch({
    program: ['gemini'],
    args: [],
    cwd: '/app',
    env: { HOME: '/home/me' },
    hookCommand: 'hook',
    handoverCommand: 'hook handover',
    newsCommand: 'hook news',
    mcpServer: { command: 'rz', args: ['mcp'], env: {} },
    folder: '/state',
    last: {},
    readFile: () => undefined,
    ...context,
  });

const filesAre = (files) => ({ readFile: (file) => files[file] });

test.each([
  [{ args: ['-s'] }],
  [{ env: { GEMINI_SANDBOX: 'docker' } }],
  [{ program: ['env', 'GEMINI_SANDBOX=1', 'gemini'] }],
  [filesAre({ '/home/me/.gemini/settings.json': '// mine\n{"tools":{"sandbox":{"enabled":true}}}' })],
  [filesAre({ '/.env': 'GEMINI_SANDBOX=true' })],
])('with its sandbox on, it keeps its own home: %j', (context) => {
  expect(launchWith(context)).toEqual({ args: context.args ?? [] });
});

test.each([
  [['-e', 'none'], ['--extensions=rz']],
  [['--extensions=a,b'], ['--extensions=a,b', '--extensions=rz']],
  [
    ['--policy', 'own.toml'],
    ['--policy=own.toml', '--policy=/state/gemini/start/.gemini/policies/~rz.toml'],
  ],
])('%j does not switch off what is ours', (args, given) => {
  expect(launchWith({ args }).args).toEqual(given);
});

test('it resumes with the mode and model that it last had, and no second first prompt', () => {
  const args = ['-y', '-m', 'pro', '--include-directories', 'lib', 'fix it'];
  expect(launchWith({ args, resume: 'abc', last: { mode: 'plan', model: 'auto' } }).args).toEqual([
    '--resume=abc',
    '--approval-mode=plan',
    '--model=auto',
    '--include-directories',
    'lib',
  ]);
});

test('a mention in the instructions imports no file', () => {
  const { files } = launchWith({ instructions: 'Ask @lead about `a @b` and @@RZ:' });
  expect(files['/state/gemini/extension/GEMINI.md']).toBe('Ask \\@lead about `a @b` and @@RZ:');
});

/** Runs a shell command in place of Gemini CLI, in a home with these files. */
function runInHome(ownFiles, command) {
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'gemini ')));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const home = path.join(root, 'home');
  const { program, files } = launchWith({ program: ['sh', '-c', command], folder: path.join(root, 'agent') });
  const own = Object.entries(ownFiles).map(([name, text]) => [path.join(home, '.gemini', name), text]);
  for (const [file, text] of [...Object.entries(files), ...own]) {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
  const env = { HOME: home, PATH: '/usr/bin:/bin', SCRIPT: program[1] };
  const output = execFileSync(program[0], program.slice(1), { env, encoding: 'utf8' });
  return { lines: output.trim().split('\n'), own: (name) => path.join(home, '.gemini', name) };
}

const IN_HOME = 'cd "$GEMINI_CLI_HOME/.gemini";';

test("it starts with the person's files and ours, and again when it restarts itself", () => {
  const list = `${IN_HOME} cat settings.json; echo extensions/* policies/*;`;
  const { lines, own } = runInHome(
    { 'settings.json': 'mine\n', 'extensions/theirs/a': '', 'policies/own.toml': '' },
    `${list} sh "$SCRIPT" started; ${list} sh "$SCRIPT" ending; ${list}`,
  );
  const withOurs = 'extensions/rz extensions/theirs policies/own.toml policies/~rz.toml';
  expect(lines).toEqual(['mine', withOurs, 'mine', 'extensions/theirs policies/own.toml', 'mine', withOurs]);
  expect(existsSync(own('extensions/rz'))).toBe(false);
});

test("what it saves while it starts, and later, is in the person's home", () => {
  const save = (name) => `${IN_HOME} echo saved >new && mv new ${name};`;
  const { own } = runInHome(
    { 'oauth_creds.json': 'old', 'settings.json': 'old' },
    `${save('oauth_creds.json')} sh "$SCRIPT" started; ${save('settings.json')}`,
  );
  for (const name of ['oauth_creds.json', 'settings.json']) expect(readFileSync(own(name), 'utf8')).toBe('saved\n');
});

test("our policy is left out where it would outrank an extension's", () => {
  const rule = '[[rule]]\ntoolName = "run_shell_command"\ndecision = "deny"\n';
  const { lines } = runInHome({ 'extensions/strict/policies/a.toml': rule }, `${IN_HOME} ls policies; echo end`);
  expect(lines).toEqual(['end']);
});
