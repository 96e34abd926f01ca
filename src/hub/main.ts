import { once } from 'node:events';
import { chmodSync, mkdirSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { detachedEnvironment } from '../common/environment';
import { pathsFor } from '../common/paths';
import { thisBuild } from '../protocol/version';
import { replaceFile } from './base/agent-files';
import { Clock } from './base/clock';
import { takeLock } from './base/lock';
import { fileLog } from './base/log';
import { inspectStore } from './base/store/inspection';
import { openStore } from './base/store/store';
import { ZellijAccess } from './base/zellij-access';
import { serve } from './server/connection';
import { startHub } from './server/hub';
import { hasWork } from './server/parts';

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
  const clock = new Clock();
  const store = openStore(paths.database, clock);
  const zellij = new ZellijAccess(detachedEnvironment(process.env), paths);
  mkdirSync(paths.receipts, { recursive: true });
  await zellij.locateIfMissing(process.env);

  process.on('uncaughtException', (error) => log.error('finish a background task', error));
  const hub = await startHub({ paths, clock, log, store, zellij, onStopAsked: () => stop('a client asked') });
  const clients = new Set<Socket>();
  const server = createServer((socket) => {
    clients.add(socket.on('close', () => clients.delete(socket)));
    serve(socket, hub.dispatch);
  });
  const stop = (why: string) => {
    log.info(`Stopping: ${why}`);
    hub.stop();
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
    if (clients.size > 0 || hasWork(hub.parts)) neededAt = Date.now();
    else if (Date.now() - neededAt > IDLE_EXIT_MS) stop('nothing is left to do');
  }, 5000);
}
