// The short npm scripts. Going through here gives each the pinned Node and the dependencies.
import { build, localTool, packageExtension, prepareProject } from './project.mjs';
import { main, run } from './shell.mjs';

const tasks = {
  build,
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
  await prepareProject();
  await tasks[process.argv[2]]();
});
