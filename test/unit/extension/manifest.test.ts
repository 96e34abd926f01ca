import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { builtInBackends } from '../../../src/hub/drivers/registry';
import { modelTools } from '../../../src/extension/ai/model-tools';
import { commandId, commandNames } from '../../../src/extension/commands/ids';
import { inputOf } from '../../../src/tools/input';
import { OLDEST_ZELLIJ } from '../../../src/zellij/locate';
import { pinned } from '../../setup/tools.mjs';

const read = (file) => readFileSync(new URL(`../../../${file}`, import.meta.url), 'utf8');
const { contributes } = JSON.parse(read('package.json'));
const ids = commandNames.map(commandId);

test('the manifest declares exactly the commands of the table, in one category', () => {
  expect(contributes.commands.map(({ command }) => command)).toEqual(ids);
  expect(new Set(contributes.commands.map(({ category }) => category))).toEqual(new Set(['Zellij Agents']));
});

test('menus, keys, welcome views and the walkthrough name only commands that exist, and inline actions have icons', () => {
  const entries = [...Object.values(contributes.menus).flat(), ...contributes.keybindings].filter(
    ({ submenu }) => !submenu,
  );
  const linked = [...JSON.stringify(contributes).matchAll(/[cC]ommand:(zellijAgents\.\w+)/g)].map(([, id]) => id);
  expect(ids).toEqual(expect.arrayContaining([...entries.map(({ command }) => command), ...linked]));

  const withIcon = contributes.commands.filter(({ icon }) => icon).map(({ command }) => command);
  expect(withIcon).toEqual(
    expect.arrayContaining(
      entries.filter(({ group }) => /^(inline|navigation)/.test(group)).map(({ command }) => command),
    ),
  );
});

test('the manual names every command of the palette', () => {
  const manual = ['editor', 'sessions', 'logs', 'worktrees', 'runs', 'schedules']
    .map((page) => read(`docs/${page}.md`))
    .join();
  const hidden = contributes.menus.commandPalette.filter(({ when }) => when === 'false').map(({ command }) => command);
  const listed = contributes.commands.filter(({ command }) => !hidden.includes(command));
  expect(listed.filter(({ title }) => !manual.includes(title))).toEqual([]);
});

test.each(['package.json', 'README.md', 'test/setup/start.mjs'])(
  '%s names the oldest Zellij that the code accepts',
  (file) => {
    expect(read(file)).toContain(OLDEST_ZELLIJ);
  },
);

test('the versions that the doctor calls tested are the ones that the tests run', () => {
  const real = builtInBackends.filter(({ id }) => id !== 'demo');
  expect(real.map(({ testedVersion }) => testedVersion)).toEqual(real.map(({ id }) => pinned[id]));
});

test("the manifest declares the editor's model tools with their operations' own inputs", () => {
  const declared = [...modelTools].map(([name, tool]) => {
    const { $schema: _, ...inputSchema } = z.toJSONSchema(inputOf(tool), { io: 'input' });
    return [name, inputSchema];
  });
  expect(contributes.languageModelTools.map(({ name, inputSchema }) => [name, inputSchema])).toEqual(declared);
});

test('each kind of YAML file has a schema that the build has made', () => {
  const schemas = contributes.yamlValidation.map(({ url }) => Object.keys(JSON.parse(read(url)).properties));
  expect(schemas).toEqual([
    expect.arrayContaining(['max_agents', 'backends']),
    ['vars', 'cmds', 'bookmarks'],
    expect.arrayContaining(['max_workers', 'tasks']),
  ]);
});
