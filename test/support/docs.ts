import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { root } from './tools';

/** The code block of a page of the manual that starts with this text. */
export function exampleIn(page, start) {
  const text = readFileSync(path.join(root, 'docs', `${page}.md`), 'utf8');
  const block = [...text.matchAll(/^```\w*\n(.*?)^```/gms)]
    .map(([, code]) => code)
    .find((code) => code.startsWith(start));
  expect(block, `"${start}" in ${page}.md`).toBeDefined();
  return block;
}

/** Runs it as a shell script, which stops at a command that fails. */
export const runExample = (box, page, start) =>
  box.run('sh', ['-ec', exampleIn(page, start)], { env: { PATH: `${box.env.RZ_HOME}/bin:${box.env.PATH}` } });
