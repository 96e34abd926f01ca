import { expect, test } from 'vitest';
import { guardTools, isPreApproved } from '../../../src/hub/drivers/opencode/plugin/approvals';
import { preApprovedCommands } from '../../../src/hub/drivers/shared/backend';

const approvals = {
  commands: preApprovedCommands,
  folders: ['/state/long'],
  tools: ['rz_send_message'],
  guardedTools: ['rz_spawn_agent'],
};

const isApproved = (permission, patterns, metadata = {}, config = {}) =>
  isPreApproved({ permission, patterns, metadata }, approvals, { mcp: { rz: {} }, ...config });
const runs = (command, config?) => isApproved('bash', [command], { command }, config);

test.each([
  'rz id',
  'rz note add --tag=x hello 2>&1',
  `rz send peer 'a > b; $(c) "d"\nand a second line'`,
  `rz send peer 'it'"'"'s'`,
  'rz send peer "a \\"quoted\\" \\$(word) in $PWD"',
  'rz list && rz log peer; rz id',
  "rz send peer - <<'END'\n$(not run) > not-written\nEND\n",
])('%j runs unasked', (command) => {
  expect(runs(command)).toBe(true);
});

test.each([
  'rz id > notes.txt',
  'rz id 2>notes.txt',
  'rz id 2>&1>notes.txt',
  'rz id >&notes.txt',
  'rz send peer - <secret.txt',
  '{ rz id; } > notes.txt',
  'rz id | rz id > notes.txt',
  'rz id; > notes.txt',
  'rz id\ntouch x',
  'rz id & touch x',
  'rz id $(touch x)',
  'rz id "$(touch x)"',
  'rz id "`touch x`"',
  'rz id "${x:=y}"',
  'rz id "$x[1]"',
  'rz id <(touch x)',
  'rz id *',
  "rz id $'\\'' ; touch x #'",
  'PATH=. rz id',
  'rz idle',
  'rz spawn touch x',
  'rz send peer - <<END\n$(touch x)\nEND',
  "rz send peer - <<'END'\nEND\ntouch x\nEND",
  "rz send peer - <<'END' >notes.txt\ntext\nEND",
])("%j is the person's to allow", (command) => {
  expect(runs(command)).toBe(false);
});

test.each([
  [{ permission: 'ask' }, true],
  [{ permission: { bash: { '*': 'ask', 'git *': 'ask' } } }, true],
  [{ permission: { bash: { 'rz send *': 'ask' } } }, false],
  [{ agent: { plan: { permission: { bash: { 'rz *': 'ask' } } } } }, false],
])('a rule that names the command outranks us: with %j, approval is %s', (config, expected) => {
  expect(runs('rz send peer hello', config)).toBe(expected);
});

test.each([
  [['/state/long/*'], true],
  [['/state/long/../*'], false],
  [['/state/longer/*'], false],
  [['/state/long/*', '/etc/*'], false],
])('access to %j is approved: %s', (patterns, expected) => {
  expect(isApproved('external_directory', patterns)).toBe(expected);
});

test.each([
  ['rz_send_message', { permission: { '*': 'ask' } }, true],
  ['rz_send_message', { permission: { 'rz_*': 'ask' } }, false],
  ['rz_send_message', { mcp: { rz: {}, rz_send: {} } }, false],
  ['rz_spawn_agent', {}, false],
  ['edit', {}, false],
])('%s with %j is approved: %s', (tool, config, expected) => {
  expect(isApproved(tool, ['*'], {}, config)).toBe(expected);
});

test.each([
  [undefined, { rz_spawn_agent: 'ask' }],
  ['allow', { '*': 'allow', rz_spawn_agent: 'ask' }],
  ['deny', { '*': 'deny' }],
  [{ 'rz_*': 'deny' }, { 'rz_*': 'deny' }],
  [{ rz_spawn_agent: 'allow' }, { rz_spawn_agent: 'allow' }],
])('the rules %j become %j', (permission, expected) => {
  const config = { permission };
  guardTools(config, approvals.guardedTools);
  expect(config.permission).toEqual(expected);
});

test('the agent that only explores gains no tool', () => {
  const config = {};
  guardTools(config, approvals.guardedTools);
  expect(config).toMatchObject({ agent: { explore: { permission: { rz_spawn_agent: 'deny' } } } });
});
