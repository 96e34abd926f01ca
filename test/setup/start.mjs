// `npm start`: from a fresh clone to VS Code with the extension and a running demo team.
import { spawnSync } from 'node:child_process';
import { openDemo } from './demo.mjs';
import { findDesktopCode } from './editors.mjs';
import { packageExtension, prepareProject } from './project.mjs';
import { main, say, which } from './shell.mjs';
import { ensureSystemPackages } from './system-packages.mjs';
import { pinnedCodeServer, pinnedZellij } from './tools.mjs';

const OLDEST_ZELLIJ = '0.44.3';

await main(async () => {
  await prepareProject();
  await ensureSystemPackages(['bsdutils']);
  const vsix = await packageExtension();
  const zellij = installedZellij() ?? (await pinnedZellij());
  say(`Using Zellij at ${zellij}`);
  const desktop = findDesktopCode();
  const codeServer = desktop ? undefined : await pinnedCodeServer();
  await openDemo({ vsix, zellij, desktop, codeServer });
});

function installedZellij() {
  const binary = process.env.RZ_ZELLIJ ?? which('zellij');
  const version =
    binary && /\d+\.\d+\.\d+/.exec(spawnSync(binary, ['--version'], { encoding: 'utf8' }).stdout ?? '')?.[0];
  if (version && version.localeCompare(OLDEST_ZELLIJ, 'en', { numeric: true }) >= 0) return binary;
  say(
    version
      ? `Zellij ${version} is too old, so one of our own is used.`
      : 'Zellij is not installed, so one of our own is used.',
  );
  return undefined;
}
