import { accessSync, constants, existsSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Caller } from '../../../protocol/operations';
import type { Finding } from '../../../protocol/operations/hub';
import { findProgram } from '../../../zellij/find-program';
import { OLDEST_ZELLIJ } from '../../../zellij/locate';
import { roomForName, socketFolder } from '../../../zellij/sockets';
import type { ZellijAccess } from '../../base/zellij-access';
import type { Bridges } from '../bridge/bridges';
import { findingsOf } from './finding';

const USUAL_NAME_BYTES = 24;
const RESTART = 'run "rz hub stop", so that the next command starts the hub with it.';

export async function checkZellij(zellij: ZellijAccess, { env }: Caller): Promise<Finding[]> {
  const found = findingsOf('Zellij');
  await zellij.locateIfMissing(env);
  const { state } = zellij;
  if (state.state !== 'ready') {
    const [problem, fix = `install Zellij ${OLDEST_ZELLIJ} or later.`] = state.problem.split(/: (?=install|update)/);
    return [
      found.error(
        `${problem}.`,
        fix.replace(/^./, (first) => first.toUpperCase()),
      ),
    ];
  }
  const findings = [found.ok(`Version ${state.version}, at ${state.path}.`)];
  if (!findProgram('script', `${env.PATH ?? ''}:/usr/bin`, '/')) {
    const text = 'The "script" program is missing, so agents start only in a session with a terminal attached.';
    findings.push(found.warning(text, 'Install util-linux (on Debian, bsdutils).'));
  }
  return findings;
}

export function checkSockets(zellij: ZellijAccess, { env }: Caller): Finding[] {
  const found = findingsOf('Socket folder');
  const [folder, theirs] = [zellij.socketFolder, socketFolder(env)];
  const room = roomForName(folder);
  const findings = [
    !canWriteIn(folder) &&
      found.error(`${folder} cannot be written to.`, `Set ZELLIJ_SOCKET_DIR to a folder of your own, and ${RESTART}`),
    room < USUAL_NAME_BYTES &&
      found.warning(
        `${folder} leaves ${Math.max(room, 0)} bytes for a session's name.`,
        `Set ZELLIJ_SOCKET_DIR to a shorter folder, such as /tmp/zellij, and ${RESTART}`,
      ),
    theirs !== folder &&
      found.warning(
        `The hub looks in ${folder}, but Zellij started from here uses ${theirs}.`,
        `Set ZELLIJ_SOCKET_DIR to the same folder everywhere, and ${RESTART}`,
      ),
  ].filter((finding) => finding !== false);
  return findings.length > 0 ? findings : [found.ok(`${folder}.`)];
}

export async function checkBridge(bridges: Bridges): Promise<Finding[]> {
  const found = findingsOf('Bridge');
  const { enabled, sessions } = await bridges.status();
  if (!enabled) return [found.note('It is off. Messages work without it.', 'For faster ones, run "rz bridge enable".')];
  const without = sessions.filter(({ route }) => route === 'cli');
  const fix = 'Run "rz bridge enable" again, or "rz bridge disable".';
  if (without.length === 0) return [found.ok('It is loaded in every session.')];
  return without.map(({ name, reason = '' }) => found.warning(`It is not loaded in "${name}". ${reason}`.trim(), fix));
}

/** Or make it, if it is not there yet. */
export function canWriteIn(folder: string): boolean {
  if (!existsSync(folder)) return canWriteIn(path.dirname(folder));
  try {
    accessSync(folder, constants.W_OK);
    return statSync(folder).isDirectory();
  } catch {
    return false;
  }
}
