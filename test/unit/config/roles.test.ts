import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readRoles } from '../../../src/config/roles/role-files';
import { verdictIn } from '../../../src/hub/features/worktrees/review-text';

function read(text) {
  const folder = mkdtempSync(path.join(tmpdir(), 'rz-'));
  writeFileSync(path.join(folder, 'tester.md'), text);
  const { roles, problems } = readRoles(folder);
  rmSync(folder, { recursive: true });
  return roles[0] ?? problems.map(({ line, message }) => `${line}: ${message}`).join('\n');
}

const FULL =
  '---\nname: QA Agent\nrole: qa\ndescription: Tests\nbackend: codex\nmodel: other\n---\n\nTest it.\n\n---\nAll of it.\n';
const full = {
  name: 'tester',
  aliases: ['QA Agent', 'qa'],
  description: 'Tests',
  backend: 'codex',
  instructions: 'Test it.\n\n---\nAll of it.',
};

test.each([
  ["front matter, with another tool's keys", FULL, full],
  ['a byte order mark and CRLF', `\ufeff${FULL.replaceAll('\n', '\r\n')}`, full],
  ['UTF-16', Buffer.from(`\ufeff${FULL}`, 'utf16le'), full],
  ['no front matter', '# Test\nit', { description: '', instructions: '# Test\nit' }],
  ['empty front matter', '---\n---\nTest', { instructions: 'Test' }],
  ['a number as the description', '---\ndescription: 1.10\n---\nTest', { description: '1.10' }],
])('a role may have %s', (_, text, role) => expect(read(text)).toMatchObject(role));

test.each([
  ['---\nname: x\nTest', /^1: .*no closing/],
  ['---\nname: x\n---\n\n', /^1: .*no instructions/],
  ['\n---\nname: x\nbackend: [a]\n---\nTest', /^4: backend: .*expected string/],
  ['---\nname: x\nname: y\n---\nTest', /^3: .*unique/],
  ['---\n- x\n---\nTest', /expected a map/],
  ['x'.repeat(32_001), /limit of 32000 bytes/],
])('a mistake in a role is named with its line (%#)', (text, problem) => expect(read(text)).toMatch(problem));

test.each([
  ['Fine.\n\nAPPROVE', 'APPROVE'],
  ['I would APPROVE, but line 3 is wrong.\n**REVISE**', 'REVISE'],
  ['## Verdict: Approved.', 'APPROVE'],
  ['REVISE: line 3 is wrong', 'REVISE'],
  ['Line 3 is wrong. REVISE', 'REVISE'],
  ['You wrote:\n> APPROVE\nI have not read it yet.', undefined],
  ['I cannot APPROVE this', undefined],
  ['APPROVE, or REVISE? I cannot tell.', undefined],
])("the reviewer's %j is %s", (reply, verdict) => expect(verdictIn(reply)).toBe(verdict));
