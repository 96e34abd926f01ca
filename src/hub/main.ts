import { once } from 'node:events';
import { chmodSync, mkdirSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { detachedEnvironment } from '../common/environment';
import { pathsFor } from '../common/paths';
import { thisBuild } from '../protocol/version';
import { replaceFile } from './base/agent-files';
import { answerPipeCall } from './server/pipe-calls';
import type { Core } from './base/core';
import { buildFeatures, hasWork } from './server/parts';
import { hookScript } from './drivers/shared/hook-script';
import { takeLock } from './base/lock';
import { fileLog } from './base/log';
import { serve } from './server/connection';
import { dispatcher } from './server/dispatch';
import { createHandlers } from './server/handlers';
import { Settings } from './base/settings';
import { inspectStore } from './base/store/inspection';
import { openStore } from './base/store/store';
import { startFeatures } from './server/wiring';
import { ZellijAccess } from './base/zellij-access';

const IDLE_EXIT_MS = 30_000;

/** Runs the hub in this process, unless one is running already. The client that started it has made the state folder. */
export async function runHub(): Promise<void> {
  const paths = pathsFor(process.env);
  const lock = takeLock(paths.lock);
  if (!lock) return;

  const log = fileLog(paths.log);
  const loss = inspectStore(paths.database);
  if (loss !== undefined) {
    log.info(loss);
    // The client that started this hub passes it on.
    process.stderr.on('error', () => {}).write(loss);
  }
  const store = openStore(paths.database);
  const zellij = new ZellijAccess(detachedEnvironment(process.env), paths);
  const core: Core = { paths, log, store, zellij, settings: new Settings(paths.userConfig, store.trustedFolders) };
  for (const folder of [paths.hookSpool, paths.receipts]) mkdirSync(folder, { recursive: true });
  zellij.on('changed', () => writeHookScript(core));
  await zellij.locateIfMissing(process.env);
  process.on('uncaughtException', (error) => log.error('finish a background task', error));

  const features = buildFeatures(core);
  const stopFeatures = startFeatures(features);
  const clients = new Set<Socket>();
  const server = createServer((socket) => {
    clients.add(socket.on('close', () => clients.delete(socket)));
    serve(socket, dispatch);
  });
  const stop = (why: string) => {
    log.info(`Stopping: ${why}`);
    stopFeatures();
    server.close();
    // With no pid file, hooks know that this was no crash, and leave the hub stopped.
    rmSync(paths.pid, { force: true });
    // A moment for the answer to the request that asked for this.
    setTimeout(() => {
      store.close();
      lock.release();
      process.exit(0);
    }, 50);
  };
  const dispatch = dispatcher(
    createHandlers(features, () => stop('a client asked')),
    core,
  );
  features.bridges.on('call', (session, call) => void answerPipeCall(features, dispatch, session, call));

  rmSync(paths.socket, { force: true });
  await once(server.listen(paths.socket), 'listening');
  chmodSync(paths.socket, 0o600);
  replaceFile(paths.pid, `${process.pid}\n`);
  log.info(
    `Hub ${thisBuild().version} started as process ${process.pid}, with Zellij's sockets in ${zellij.socketFolder}`,
  );

  process.once('SIGTERM', () => stop('SIGTERM'));
  let neededAt = Date.now();
  server.on('connection', () => (neededAt = Date.now()));
  setInterval(() => {
    if (clients.size > 0 || hasWork(features)) neededAt = Date.now();
    else if (Date.now() - neededAt > IDLE_EXIT_MS) stop('nothing is left to do');
  }, 5000);
}

function writeHookScript({ paths, zellij }: Core): void {
  replaceFile(paths.hookScript, hookScript(paths, zellij.hubVariables));
}
