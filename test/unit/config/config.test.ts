import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkBackends, configuredBackends } from '../../../src/hub/drivers/registry';
import { commandTemplate, fillCommand } from '../../../src/config/command-template';
import { readConfig } from '../../../src/config/config';

function load(bytes) {
  const folder = mkdtempSync(path.join(tmpdir(), 'rz-config-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = path.join(folder, 'config.yaml');
  writeFileSync(file, bytes);
  const config = readConfig([file]);
  checkBackends(config);
  const backends = Object.fromEntries(
    configuredBackends(config.backends).backends.map((backend) => [backend.id, backend]),
  );
  return { ...config, backends, problems: config.files[0].problems.map((problem) => problem.replace(`${file}:`, '')) };
}

const clean =
  'max_agents: 7\nbackends:\n  nap:\n    display_name: Café\n    spawn:\n      cmd: [sleep, "010", "1.50", "true"]\n';

test.each([
  ['as it is', clean],
  ['with a byte-order mark', `\uFEFF${clean}`],
  ['with CRLF', clean.replaceAll('\n', '\r\n')],
  ['in UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['in big-endian UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le').swap16()],
  ['with unquoted numbers', clean.replaceAll('"', '')],
])('a config reads the same %s', (_, bytes) => {
  expect(load(bytes)).toMatchObject({
    problems: [],
    max_agents: 7,
    backends: { nap: { name: 'Café', spawn: { cmd: ['sleep', '010', '1.50', 'true'] } } },
  });
});

test.each([
  ['max_agnets: 3', /^7: max_agnets: is not one of/],
  ['stall_minutes: soon', /^7: stall_minutes: .*number/],
  ['  bad:\n    spawn:\n      cmd: [x', /^(9|10): /],
  ['  bad:\n    display_name: Bad', /^7: backends\.bad: a new backend needs spawn\.cmd/],
  ['  bad:\n    spawn:\n      cmd: ["{{promt}}"]', /^9: backends\.bad\.spawn\.cmd\.0: \{\{promt\}\} is not one of/],
  ['  bad:\n    spawn: { cmd: [x] }\n    screen: { working: x }', /^7: .*both "input" and "working"/],
  ['  claude:\n    screen:\n      working: "("', /^9: backends\.claude\.screen\.working: Invalid regular expression/],
])('%j is reported with its line, and the rest still works', (mistake, problem) => {
  const config = load(`${clean}${mistake}\n`);
  expect(config.problems).toEqual([expect.stringMatching(problem)]);
  expect(Object.keys(config.backends)).toEqual(['claude', 'codex', 'gemini', 'opencode', 'demo', 'nap']);
});

const aliasBomb = Array.from(
  { length: 12 },
  (_, level) => `l${level}: &l${level} [${Array(9).fill(level ? `*l${level - 1}` : 'x')}]`,
).join('\n');

test.each([
  ['broken YAML', 'max_agents: [7\nstall_minutes: 1', /^[12]: /],
  ['a legacy code page', Buffer.from(clean, 'latin1'), /save it as UTF-8/],
  ['an alias bomb', aliasBomb, /alias/i],
  ['a list', '- a', /expected a map/],
])('%s is refused, and the defaults hold', (_, bytes, problem) => {
  expect(load(bytes)).toMatchObject({ max_agents: 100, problems: [expect.stringMatching(problem)] });
});

test('overriding part of a built-in backend keeps the rest', () => {
  const { claude } = load(
    'backends:\n  claude:\n    spawn: { cmd: [claude, --model, opus] }\n    screen: { working: busy }\n',
  ).backends;
  expect(claude).toMatchObject({
    name: 'Claude Code',
    driver: { resumes: true },
    screen: { working: /busy/mu, collapsed_paste: expect.any(RegExp) },
  });
});

test.each([
  [['x', '--ask', '{{prompt}}', '-v'], {}, ['x', '-v']],
  [['x', '--', '{{prompt}}'], {}, ['x', '--']],
  [
    ['x', '--ask', '{{prompt}}', 'in {{cwd}}'],
    { prompt: '{{cwd}} $&', cwd: '/app' },
    ['x', '--ask', '{{cwd}} $&', 'in /app'],
  ],
])('the template %j with %j', (cmd, values, argv) => {
  expect(fillCommand(commandTemplate.parse({ cmd }), values).argv).toEqual(argv);
});
