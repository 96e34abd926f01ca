import { mkdtempSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readPlan } from '../../../src/config/plan';
import { YamlFile } from '../../../src/config/yaml-file';
import { tools } from '../../support/tools';

function read(content) {
  const path = `${mkdtempSync(`${tools.scratch}/`)}/plan.yaml`;
  writeFileSync(path, content);
  const file = new YamlFile(path);
  return { plan: readPlan(file), faults: file.faults.map(({ line, message }) => `${line}: ${message}`) };
}

test('what is written as a number or as one id is read as it was meant', () => {
  const { plan, faults } = read(
    '\ufefftasks:\r\n  - id: 1\r\n    prompt: 007\r\n    depends_on:\r\n  - id: 2\r\n    prompt: |\r\n      a\r\n      b\r\n    depends_on: 1\r\n    check: true\r\n    timeout: 1h30m\r\n',
  );
  expect(faults).toEqual([]);
  expect(plan.tasks).toEqual([
    { id: '1', prompt: '007', depends_on: [] },
    { id: '2', prompt: 'a\nb\n', depends_on: ['1'], check: 'true', timeout: 5400 },
  ]);
});

test.each([
  ['', /^1: the file is empty/],
  ['- a\n', /^1: expected a map/],
  ['name: x\n', /^1: tasks: is missing/],
  ['tasks: []\n', /^1: .*at least one/],
  ['tasks:\n  - id: a\n    prompt: "x\n', /^[34]: /],
  ['tasks:\n  - id: a\n    prompt: x\n    depend_on: [b]\n', /^4: .*depend_on/],
  ['tasks:\n  - id: ../a\n    prompt: x\n', /^2: .*letters/],
  ['tasks:\n  - id: a\n    prompt: " "\n', /^3: .*empty/],
  ['tasks:\n  - id: a\n    prompt: x\n    depends_on: [a]\n', /^4: .*cycle: a -> a/],
  ['tasks:\n  - id: a\n    prompt: x\n  - id: A\n    prompt: x\n', /^4: .*also the id on line 2/],
  ['tasks:\n  - id: a\n    prompt: x\n    agents: 3\n', /^4: .*needs a grader/],
  ['tasks:\n  - id: a\n    prompt: x\n    timeout: soon\n', /^4: .*expected seconds/],
  ['max_workers: 0\ntasks:\n  - {id: a, prompt: x}\n', /^1: max_workers/],
])('%j is refused', (content, fault) => {
  expect(read(content).faults).toEqual([expect.stringMatching(fault)]);
});
