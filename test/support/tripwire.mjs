// Stands between the hub and its pipe to the bridge, and picks the moment at which one of them dies.
// Usage: tripwire.mjs WIRE HUB_PID_FILE RECEIPTS ZELLIJ ARGS...
import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { signal } from './processes.mjs';

const [wire, hubPidFile, receipts, zellij, ...args] = process.argv.slice(2);
const actionOf = { screen: 'dump-screen', paste: 'paste', keys: 'write' };
const pipe = spawn(zellij, args, { stdio: ['pipe', 'inherit', 'inherit'] }).on('exit', () => process.exit());
const pidIn = (file) => Number(readFileSync(file, 'utf8'));

/** The victim, if this is the moment. */
function trip(moment) {
  const [wanted, needs, victim = 'hub'] = existsSync(wire) ? readFileSync(wire, 'utf8').trim().split(' ') : [];
  if (wanted !== moment || !existsSync(`${wire}.${needs}`)) return undefined;
  renameSync(wire, `${wire}.tripped`);
  return victim;
}

const isWritten = (key) => readdirSync(receipts).includes(key) && readFileSync(`${receipts}/${key}`, 'utf8') !== '';

const late = [];
for await (const line of createInterface(process.stdin)) {
  const [, verb, , key] = line.split(' ');
  const action = actionOf[verb];
  const before = trip(`before-${action}`);
  if (before === 'hub') signal(pidIn(hubPidFile), 'SIGKILL');
  // The request is stuck, and reaches the plugin only once the hub has given up on it.
  if (before === 'pipe' || late.length > 0) {
    late.push(line);
    continue;
  }
  const after = trip(`after-${action}`);
  // The hub never hears that the write was made.
  if (after) signal(pidIn(`${wire}.listener`), 'SIGSTOP');
  pipe.stdin.write(`${line}\n`);
  writeFileSync(`${wire}.${action}`, '');
  if (!after) continue;
  while (!isWritten(key)) await sleep(5);
  signal(after === 'hub' ? pidIn(hubPidFile) : pipe.pid, 'SIGKILL');
  signal(pidIn(`${wire}.listener`), 'SIGKILL');
}
pipe.stdin.end(late.map((line) => `${line}\n`).join(''));
