import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { root, run, runQuietly, say } from './shell.mjs';
import { usePinnedNode } from './tools.mjs';

export const localTool = (name) => path.join(root, 'node_modules', '.bin', name);

/** Gets a Node that the tools accept, and the dependencies that the lock file names. */
export async function prepareProject() {
  const node = await usePinnedNode();
  const lock = createHash('sha256')
    .update(readFileSync(path.join(root, 'package-lock.json')))
    .digest('hex');
  const stamp = path.join(root, 'node_modules', `.installed-from-${lock}`);
  if (!existsSync(stamp)) {
    say('Installing dependencies');
    await runQuietly('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
    writeFileSync(stamp, '');
  }
  return node;
}

export const build = () => run('node', ['esbuild.mjs']);

/** Leaves one .vsix in the root, and resolves with its path. */
export async function packageExtension() {
  const packages = () => readdirSync(root).filter((name) => name.endsWith('.vsix'));
  for (const old of packages()) rmSync(path.join(root, old));
  await runQuietly(localTool('vsce'), ['package']);
  say(`Packaged ${packages()[0]}`);
  return path.join(root, packages()[0]);
}
