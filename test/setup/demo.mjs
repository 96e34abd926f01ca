// What `npm start` does once everything is installed. The editor tier runs it too.
import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, openSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { addressIn, codeServerOffline, editorProfile } from './editors.mjs';
import { root, run, runQuietly, say, SetupError } from './shell.mjs';
import { cache } from './tools.mjs';

const SESSION = 'rz-demo';
const AGENTS = ['coder', 'reviewer'];
const USUAL_PORT = 8080;

const home = path.join(cache, 'demo');
const workspace = path.join(home, 'demo-project');

/** Starts the demo team, and opens it in desktop VS Code or serves it with code-server. */
export async function openDemo({ vsix, zellij, desktop, codeServer }) {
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
  // Given the password itself, code-server runs Argon2 for every file that the browser asks for. On a first visit
  // the webviews' service worker waits behind those requests, and until it is ready every webview is blank.
  // A fast hash is safe here, since the password is random.
  const hashed = createHash('sha256').update(password).digest('hex');
  const config = path.join(home, 'code-server.yaml');
  writeFileSync(config, `bind-addr: 127.0.0.1:${await freePort()}\nauth: password\nhashed-password: "${hashed}"\n`, {
    mode: 0o600,
  });
  // In one of VS Code's own terminals, these would make code-server hand the folder to that window.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VSCODE_|(HASHED_)?PASSWORD$|PORT$)/.test(name));
  const env = { ...Object.fromEntries(inherited), ...codeServerOffline.env };
  const command = [codeServer, '--config', config, ...profile];
  await runQuietly('node', [...command, '--install-extension', vsix, '--force'], { env });

  // It prints harmless stack traces, which would bury the address and the password.
  const log = path.join(home, 'code-server.log');
  const server = spawn('node', [...command, ...codeServerOffline.args, workspace], {
    env,
    stdio: ['ignore', 'pipe', openSync(log, 'w')],
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.kill());
  let address;
  createInterface({ input: server.stdout }).on('line', (line) => {
    if (address || !(address = addressIn(line))) return;
    console.log(
      `\n  Open      ${address}\n  Password  ${password}\n  Log       ${log}\n\nChoose the Zellij Agents icon in the activity bar. Ctrl+C stops the editor; the agents keep running.`,
    );
  });
  await once(server, 'close');
  if (!address) throw new SetupError(`code-server ended before it was ready. Its log is ${log}.`);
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
