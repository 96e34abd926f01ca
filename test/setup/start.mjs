// `npm start`: from a fresh clone to VS Code with the extension and a running demo team.
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { addressIn, codeServerOffline, editorProfile, findDesktopCode } from './editors.mjs';
import { packageExtension, prepareProject } from './project.mjs';
import { main, root, run, runQuietly, say, SetupError, which } from './shell.mjs';
import { ensureSystemPackages } from './system-packages.mjs';
import { cache, pinnedCodeServer, pinnedZellij } from './tools.mjs';

const OLDEST_ZELLIJ = '0.44.3';
const SESSION = 'rz-demo';
const AGENTS = ['coder', 'reviewer'];
const USUAL_PORT = 8080;

const home = path.join(cache, 'demo');
const workspace = path.join(home, 'demo-project');

await main(async () => {
  await prepareProject();
  await ensureSystemPackages(['bsdutils']);
  const vsix = await packageExtension();
  const zellij = installedZellij() ?? (await pinnedZellij());
  say(`Using Zellij at ${zellij}`);
  const desktop = findDesktopCode();
  const codeServer = desktop ? undefined : await pinnedCodeServer();

  if (!existsSync(workspace)) cpSync(path.join(root, 'test/setup/demo-project'), workspace, { recursive: true });
  await startDemoTeam(zellij);
  // The workspace is our own sample, so there is nothing to ask trust for.
  const profile = editorProfile(path.join(home, 'profile'), {
    'zellijAgents.zellijPath': zellij,
    'security.workspace.trust.enabled': false,
    'workbench.startupEditor': 'readme',
  });
  if (codeServer) return serveEditor(codeServer, profile, vsix);
  await runQuietly(desktop, [...profile, '--install-extension', vsix, '--force']);
  await run(desktop, [...profile, '--new-window', workspace]);
  say('VS Code is opening. Choose the Zellij Agents icon in its activity bar.');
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

async function startDemoTeam(zellij) {
  const rz = (...args) =>
    runQuietly('node', [path.join(root, 'dist/rz.js'), ...args], {
      cwd: workspace,
      env: { ...process.env, RZ_ZELLIJ: zellij },
    });
  // What rz notes on stderr is among the lines.
  const rows = async () =>
    JSON.parse(/^\[.*/m.exec(await rz('list', '--json', '--session', SESSION).catch(() => '[]'))[0]);
  if ((await rows()).every((row) => row.pane_id === null)) await rz('session', 'new', SESSION);
  for (const name of AGENTS) {
    const agent = (await rows()).find((row) => row.name === name);
    if (!agent) await rz('spawn', '--session', SESSION, '--name', name, 'demo');
    else if (['stopped', 'exited'].includes(agent.status)) await rz('resume', '--session', SESSION, name);
  }
  say(
    `The session "${SESSION}" is running, with the demo agents ${AGENTS.join(' and ')}. To end it: ${zellij} kill-session ${SESSION}`,
  );
}

async function serveEditor(codeServer, profile, vsix) {
  const password = randomBytes(9).toString('base64url');
  const config = path.join(home, 'code-server.yaml');
  writeFileSync(config, `bind-addr: 127.0.0.1:${await freePort()}\nauth: password\npassword: "${password}"\n`, {
    mode: 0o600,
  });
  // In one of VS Code's own terminals, these would make code-server hand the folder to that window.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VSCODE_|(HASHED_)?PASSWORD$|PORT$)/.test(name));
  const env = { ...Object.fromEntries(inherited), ...codeServerOffline.env };
  const command = [codeServer, '--config', config, ...profile];
  await runQuietly('node', [...command, '--install-extension', vsix, '--force'], { env });

  const server = spawn('node', [...command, ...codeServerOffline.args, workspace], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.kill());
  let address;
  createInterface({ input: server.stdout }).on('line', (line) => {
    if (address || !(address = addressIn(line))) return;
    console.log(
      `\n  Open      ${address}\n  Password  ${password}\n\nChoose the Zellij Agents icon in the activity bar. Ctrl+C stops the editor; the agents keep running.`,
    );
  });
  await once(server, 'close');
  if (!address) throw new SetupError('code-server ended before it was ready.');
}

async function freePort(wanted = USUAL_PORT) {
  const probe = createServer().listen(wanted, '127.0.0.1');
  try {
    await once(probe, 'listening');
    return probe.address().port;
  } catch {
    return freePort(0);
  } finally {
    probe.close();
  }
}
