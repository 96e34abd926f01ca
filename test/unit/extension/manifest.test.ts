import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { commandId, commandNames } from '../../../src/extension/commands/ids';
import { OLDEST_ZELLIJ } from '../../../src/zellij/locate';

const read = (file) => readFileSync(new URL(`../../../${file}`, import.meta.url), 'utf8');
const { contributes } = JSON.parse(read('package.json'));
const ids = commandNames.map(commandId);

test('the manifest declares exactly the commands of the table, in one category', () => {
  expect(contributes.commands.map(({ command }) => command)).toEqual(ids);
  expect(new Set(contributes.commands.map(({ category }) => category))).toEqual(new Set(['Zellij Agents']));
});

test('menus, keys and welcome views name only commands that exist, and inline actions have icons', () => {
  const entries = [...Object.values(contributes.menus).flat(), ...contributes.keybindings];
  const linked = [...JSON.stringify(contributes.viewsWelcome).matchAll(/command:(zellijAgents\.\w+)/g)].map(
    ([, id]) => id,
  );
  expect(ids).toEqual(expect.arrayContaining([...entries.map(({ command }) => command), ...linked]));

  const withIcon = contributes.commands.filter(({ icon }) => icon).map(({ command }) => command);
  expect(withIcon).toEqual(
    expect.arrayContaining(
      entries.filter(({ group }) => /^(inline|navigation)/.test(group)).map(({ command }) => command),
    ),
  );
});

test('the manual names every command', () => {
  expect(contributes.commands.filter(({ title }) => !read('docs/editor.md').includes(title))).toEqual([]);
});

test.each(['package.json', 'README.md', 'test/setup/start.mjs'])(
  '%s names the oldest Zellij that the code accepts',
  (file) => {
    expect(read(file)).toContain(OLDEST_ZELLIJ);
  },
);
