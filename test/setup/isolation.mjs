// What a run of the tests gets: an ordinary user, a network with nothing but loopback, and a few small disks.
// All mounts are made in a namespace of the run's own, so the machine and other runs see none of them.
import { spawnSync } from 'node:child_process';
import { chownSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { mountsThatOpen } from './closed-folders.mjs';
import { root, say, SetupError } from './shell.mjs';
import { findIp } from './system-packages.mjs';

const USER_NAME = 'rz-test';
const FIRST_UID = 60_100;
const NOBODY = 65_534;
const SMALL_DISKS = 8;

const isRoot = process.getuid() === 0;
const unshare = ['unshare', '--net', '--mount', ...(isRoot ? [] : ['--map-current-user', '--keep-caps'])];
const raiseLoopback = () => [findIp() ?? 'ip', 'link', 'set', 'lo', 'up'];

/**
 * Gives the words to put before a command, its environment, and the folders of the small disks.
 * The command can read the folders in `reads`, and write in `scratch` and those in `writes`.
 */
export function isolate({ scratch, reads, writes }) {
  const hasNamespaces = succeeds([...unshare, ...raiseLoopback()]);
  if (!hasNamespaces)
    say('This system allows no namespaces, so the agent CLIs are kept offline by their settings alone.');
  const user = isRoot ? makeUser(scratch, hasNamespaces) : { uid: process.getuid(), env: process.env };
  if (isRoot) for (const folder of [scratch, ...writes]) chownSync(folder, user.uid, user.uid);

  const asUser = isRoot ? ['setpriv', `--reuid=${user.uid}`, `--regid=${user.uid}`, '--clear-groups'] : ['setpriv'];
  const dropRights = [...asUser, '--inh-caps=-all', '--ambient-caps=-all'];
  if (!hasNamespaces) return { wrapper: isRoot ? checked(dropRights, reads) : [], env: user.env, smallDisks: [] };

  const smallDisks = Array.from({ length: SMALL_DISKS }, (_, index) => path.join(scratch, `disk-${index}`));
  for (const disk of smallDisks) mkdirSync(disk);
  const steps = [
    raiseLoopback(),
    ...smallDisks.map((disk) => ['mount', '-t', 'tmpfs', '-o', `size=16m,mode=700,uid=${user.uid}`, 'tmpfs', disk]),
    ...(isRoot ? [...user.mounts, ...mountsThatOpen(reads, path.join(scratch, 'opened'))] : []),
    // The folder that we are in may have been covered.
    ['cd', root],
  ];
  const script = `${steps.map((words) => words.map(quote).join(' ')).join(' && ')} && exec "$@"`;
  return { wrapper: checked([...unshare, 'sh', '-c', script, 'sh', ...dropRights], reads), env: user.env, smallDisks };
}

/** Without a mount namespace no account can be added, so the system's own "nobody" is taken. */
function makeUser(scratch, hasNamespaces) {
  const accounts = { passwd: readFileSync('/etc/passwd', 'utf8'), group: readFileSync('/etc/group', 'utf8') };
  let uid = hasNamespaces ? FIRST_UID : NOBODY;
  while (hasNamespaces && Object.values(accounts).some((text) => text.includes(`:${uid}:`))) uid++;

  const home = path.join(scratch, 'home');
  mkdirSync(home);
  chownSync(home, uid, uid);
  writeFileSync(path.join(home, '.gitconfig'), `[safe]\ndirectory = ${JSON.stringify(root)}\n`);

  const entries = { passwd: `${USER_NAME}:x:${uid}:${uid}::${home}:/bin/bash`, group: `${USER_NAME}:x:${uid}:` };
  const mounts = Object.entries(entries).map(([name, entry]) => {
    writeFileSync(path.join(scratch, name), `${accounts[name].trimEnd()}\n${entry}\n`);
    return ['mount', '--bind', path.join(scratch, name), `/etc/${name}`];
  });
  const kept = Object.entries(process.env).filter(([name]) => !/^(XDG_|SUDO_|TMPDIR$|USER$|LOGNAME$)/.test(name));
  return { uid, mounts, env: { ...Object.fromEntries(kept), HOME: home } };
}

/** A clear error now is better than an obscure one from each test. */
function checked(wrapper, reads) {
  const look = 'for folder; do ls "$folder" >/dev/null || exit; done; head -c 1 package.json';
  const [program, ...args] = [...wrapper, 'sh', '-c', look, 'sh', ...reads];
  const { status, stderr, error } = spawnSync(program, args, { cwd: root, encoding: 'utf8' });
  if (status === 0) return wrapper;
  throw new SetupError(`The tests run as an ordinary user, and that failed: ${error?.message ?? stderr.trim()}`);
}

const succeeds = ([program, ...args]) => spawnSync(program, args).status === 0;

const quote = (word) => `'${word.replaceAll("'", `'\\''`)}'`;
