import { cpSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox';
import { root } from '../support/tools';

test('the packed rz installs with nothing else, and does its main job', async () => {
  const box = sandbox();
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
  // With no scripts, since a build would replace the files that other tests are running.
  box.write('project/package.json', JSON.stringify(manifest));
  for (const file of ['.npmignore', 'dist'])
    cpSync(path.join(root, file), path.join(box.project, file), { recursive: true });
  const npm = (...args) => box.run('npm', [...args, '--offline'], { env: { PATH: process.env.PATH } });
  const [{ filename, files }] = Object.values(JSON.parse((await npm('pack', '--json')).stdout));
  expect(files.map(({ path }) => path).sort()).toEqual(['dist/rz.js', 'package.json']);
  expect(await npm('install', '--global', '--prefix', box.folder, `./${filename}`)).toMatchObject({ exitCode: 0 });

  const installed = (...args) => box.run(path.join(box.bin, 'rz'), args, { cwd: box.home });
  await installed('session', 'new', 'main');
  await installed('spawn', 'demo');
  expect((await installed('send', '--wait', '30', 'demo', 'hello')).stdout).toContain('I got this');
});
