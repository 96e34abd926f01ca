// The short npm scripts. Going through here gives each the pinned Node and the dependencies.
import { existsSync } from 'node:fs';
import { build, localTool, packageExtension, prepareProject } from './project.mjs';
import { main, run } from './shell.mjs';

const tasks = {
  build,
  prepare: build,
  package: packageExtension,
  async lint() {
    await run(localTool('eslint'), ['.']);
    await run(localTool('prettier'), ['--check', '--log-level=warn', '.']);
  },
  async typecheck() {
    for (const project of ['.', 'src/webview', 'src/bridge']) await run(localTool('tsc'), ['--project', project]);
  },
  check: () => Promise.all([tasks.lint(), tasks.typecheck()]),
  format: () => run(localTool('prettier'), ['--write', '--log-level=warn', '.']),
};

await main(async () => {
  // npm asks for a build when it packs this, or installs it from git, and has then mostly installed the dependencies.
  if (process.argv[2] === 'prepare' && existsSync(localTool('esbuild'))) return build();
  // After "npm install -g", these would make our own installs global.
  for (const name of ['npm_config_global', 'npm_config_prefix', 'npm_config_dry_run']) delete process.env[name];
  await prepareProject();
  await tasks[process.argv[2]]();
});
