import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { expand } from '../../../src/config/bookmarks/expand';
import { readLibrary } from '../../../src/config/bookmarks/library';

const folder = mkdtempSync(path.join(tmpdir(), 'rz-'));
afterAll(() => rmSync(folder, { recursive: true }));

function load(bytes) {
  const file = path.join(folder, 'bookmarks.yaml');
  writeFileSync(file, bytes);
  const library = readLibrary([file]);
  const all = [...library.bookmarks].map(([name, bookmark]) => [name, expand(bookmark, library)]);
  return {
    ...Object.fromEntries(all),
    faults: library.files[0].faults.map(({ line, message }) => `${line}: ${message}`),
  };
}

const clean = `vars: { who: global, port: "080" }
cmds: { greet: "echo {{ who }}" }
bookmarks:
  - { name: inner, vars: { who: inner, own-var: "a=b&'<'" }, cmds: [cmd::greet, "  echo {{own-var}} {{{ port }}} "] }
  - { name: outer, vars: { who: outer }, cmds: [bookmark::inner, bookmark::inner], id: 9, unknown: key }
  - { name: "7", cmds: [cmd::greet, "sleep 1.50"], separator: "; " }
`;
const INNER = (who) => `echo ${who} \\\n&& echo a=b&'<' 080`;

test.each([
  ['as it is', clean],
  ['with a byte-order mark and CRLF', `\uFEFF${clean.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ['with unquoted numbers', clean.replace(/"(\d+)"/g, '$1')],
])("the outermost caller's variables win, and nothing is escaped: %s", (_, bytes) => {
  expect(load(bytes)).toEqual({
    inner: { command: INNER('inner'), warnings: [] },
    outer: { command: `${INNER('outer')} \\\n&& ${INNER('outer')}`, warnings: [] },
    7: { command: 'echo global; sleep 1.50', warnings: [] },
    faults: [],
  });
});

test.each([
  ['a \\{{.Id}} b', { command: 'a {{.Id}} b' }],
  ['\\\\{{ v }}', { command: '\\{{ w }}' }],
  [
    'echo cmd::x {{ nothing }}',
    { command: 'echo cmd::x', warnings: [expect.stringMatching(/"nothing" is not defined/)] },
  ],
  ['{{#if v}}x{{/if}}', { problem: expect.stringMatching(/\{\{#if v\}\} is not supported/) }],
  ['{{ v', { problem: expect.stringMatching(/not closed/) }],
  ['cmd:: x', { problem: 'there is no cmd named " x"' }],
  ['bookmark::b', { problem: 'it includes itself: a -> b -> a' }],
])('the step %j', (step, expansion) => {
  const file = {
    vars: { v: '{{ w }}' },
    bookmarks: [
      { name: 'a', cmds: [step] },
      { name: 'b', cmds: ['bookmark::a'] },
    ],
  };
  expect(load(JSON.stringify(file)).a).toMatchObject(expansion);
});

test.each([
  ['no steps', '  - name: bad\n', /^4: bookmarks\.1\.cmds/],
  ['a name twice', '  - name: a\n    cmds: [other]\n', /^4: .*"a" is taken/],
  ['an alias of itself', '  - &self { name: bad, cmds: [*self] }\n', /^4: bookmarks\.1\.cmds\.0/],
  ['a key twice', '  - name: bad\n    cmds: [x]\n    cmds: [y]\n', /^6: .*unique/],
  ['a step that is not YAML', '  - name: bad\n    cmds:\n      - "x" y\n', /^6: /],
])('%s is reported with its line, and the others still work', (_, mistake, fault) => {
  expect(load(`bookmarks:\n  - name: a\n    cmds: [one]\n${mistake}  - name: z\n    cmds: [two]\n`)).toEqual({
    a: { command: 'one', warnings: [] },
    z: { command: 'two', warnings: [] },
    faults: [expect.stringMatching(fault)],
  });
});

test('a variable that could not be read is never taken as empty', () => {
  const { wipe } = load('vars:\n  dir: [a]\nbookmarks:\n  - { name: wipe, cmds: ["rm -rf {{dir}}/"] }\n');
  expect(wipe).toEqual({ problem: 'the variable "dir" has no value that could be read' });
});

test('bookmarks that multiply each other are refused quickly', () => {
  const level = (at) => ({ name: `b${at}`, cmds: Array(10).fill(at === 0 ? '' : `bookmark::b${at - 1}`) });
  expect(load(JSON.stringify({ bookmarks: Array.from({ length: 30 }, (_, at) => level(at)) })).b29).toEqual({
    problem: 'it expands to more than 1000 steps',
  });
});
