import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { readConfig } from '../../../src/config/config';
import { tabName } from '../../../src/config/tab-names';

const folder = mkdtempSync(path.join(tmpdir(), 'rz-tabs-'));
afterAll(() => rmSync(folder, { recursive: true }));

function configWith(tab_names) {
  const file = path.join(folder, 'config.yaml');
  writeFileSync(file, JSON.stringify({ tab_names }, null, 2));
  const config = readConfig([file]);
  return { naming: config.tab_names, problems: config.files[0].problems };
}

const shell = {
  cwd: '/tmp',
  short_dir: 'tmp',
  git_root: null,
  short_git_root: null,
  program: 'bash',
  agent: null,
  branch: null,
  status: 'idle',
};
const coder = {
  cwd: '/shop/src',
  short_dir: 'src',
  git_root: '/shop',
  short_git_root: 'shop',
  program: 'claude',
  agent: 'coder',
  branch: 'main',
  status: 'running',
};
const tester = { ...coder, agent: 'tester', program: 'codex', status: 'pending' };

test.each([
  [undefined, [shell], 'tmp'],
  [undefined, [coder], 'coder ●'],
  [undefined, [{ ...coder, status: 'idle' }], 'coder'],
  [undefined, [shell, coder, tester], 'tester +1 ▲'],
  [undefined, [{ ...shell, status: 'deploying' }], 'tmp deploying'],
  [
    '{{ cwd }} {{ short_dir }} {{ git_root }} {{ short_git_root }} {{ program }} {{ status }}',
    [coder],
    '/shop/src src /shop shop claude ●',
  ],
  ['{{ short_dir }}{% if pane[1] %} + {{ pane[1].program }}{% endif %}', [coder], 'src'],
  ['{{ short_dir }}{% if pane[1] %} + {{ pane[1].program }}{% endif %}', [coder, tester], 'src + codex'],
  ['{{ pane[0].program }}>{{ pane[-1].program }}', [shell, coder, tester], 'bash>codex'],
  ['{% if short_git_root %}{{ short_git_root }}{% else %}{{ short_dir }}{% endif %}', [shell], 'tmp'],
  ['{{ git_root is none }} {{ git_root is defined }}', [shell], 'true true'],
  ['{% for p in pane %}{{ p.status }}{% endfor %}', [shell, coder, tester], '●▲'],
  ['{{ short_dir }}', [{ ...shell, short_dir: '{{ cwd }}\x1b\n<b>' }], '{{ cwd }}␛ <b>'],
])('%s names a tab', (format, panes, name) => {
  const { naming, problems } = configWith({ format });
  expect([tabName(naming, panes), problems]).toEqual([name, []]);
});

test('substitutions come before the template, and a hidden pane of a stack can need the person', () => {
  const format = '{{ program }} {{ status == "running" }} {{ pane|length }} {{ attention }}';
  const { naming } = configWith({ format, program: { claude: 'C' }, status: { pending: '!' } });
  expect(tabName(naming, [coder], [tester])).toBe('C false 1 !');
});

test.each([
  ['{{ cwd', /Unexpected end/],
  ['{% if cwd %}x', /not closed/],
  ['{{ cwd|nope }}', /nope/],
])('the broken template %s is reported, and the default is used', (format, cause) => {
  const { naming, problems } = configWith({ format });
  expect(problems).toEqual([
    expect.stringMatching(new RegExp(`:3: tab_names.format: .*default is used.*${cause.source}`)),
  ]);
  expect(tabName(naming, [coder])).toBe('coder ●');
});
