// One suite, two launchers: desktop VS Code where it is installed, else a runner extension inside code-server.
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { editorProfile } from '../setup/editors.mjs';
import { sandbox } from '../support/sandbox';
import { root, tools } from '../support/tools';
import { openWorkbench } from './workbench';

async function bundle(box, name) {
  const outfile = path.join(box.folder, 'runner', `${name}.js`);
  await build({
    entryPoints: [path.join(root, `test/editor/in-editor/${name}.mjs`)],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  return outfile;
}

async function onDesktop(box) {
  const unset = Object.keys(process.env).filter(
    (name) => !/^(DISPLAY|WAYLAND_DISPLAY|XAUTHORITY|XDG_RUNTIME_DIR)$/.test(name),
  );
  await runTests({
    cachePath: path.join(tools.cache, 'vscode'),
    extensionDevelopmentPath: root,
    extensionTestsPath: await bundle(box, 'suite'),
    extensionTestsEnv: { ...Object.fromEntries(unset.map((name) => [name, undefined])), ...box.env },
    launchArgs: [box.project, ...editorProfile(path.join(box.folder, 'editor'), {})],
  });
  return 'passed';
}

async function inCodeServer(box) {
  await bundle(box, 'runner');
  const manifest = {
    name: 'runner',
    publisher: 'test',
    version: '1.0.0',
    engines: { vscode: '^1.105.0' },
    main: 'runner.js',
  };
  box.write(
    'runner/package.json',
    JSON.stringify({ ...manifest, activationEvents: ['onStartupFinished'], files: ['runner.js'] }),
  );
  const packagePath = path.join(box.folder, 'runner.vsix');
  await createVSIX({
    cwd: path.join(box.folder, 'runner'),
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
  await openWorkbench(box, { beforeStart: (install) => install(packagePath) });
  await expect.poll(() => box.read('home/suite-result'), { timeout: 90_000 }).toBeTruthy();
  return box.read('home/suite-result');
}

test('the commands are registered, and the log language has diagnostics and hovers', async () => {
  expect(await (tools.desktopCode ? onDesktop : inCodeServer)(sandbox())).toBe('passed');
});
