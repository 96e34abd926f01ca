import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { errnoOf, RzError } from '../protocol/errors';
import { maxSocketPathBytes, type Environment } from '../common/paths';

const CONTRACT_FOLDER = 'contract_version_1';

export interface SessionSocket {
  name: string;
  /** The same through a rename, and different after a resurrection. Pane ids mean something only within one instance. */
  instance: string;
  /** Zero on a file system that does not say. */
  startedAt: number;
}

/** Zellij's own choice, except that a missing XDG_RUNTIME_DIR does not hide the sessions of the person's terminals. */
export function socketFolder(env: Environment): string {
  if (env.ZELLIJ_SOCKET_DIR) return path.resolve(env.ZELLIJ_SOCKET_DIR);
  const uid = process.getuid?.() ?? 0;
  if (process.platform === 'linux') {
    if (env.XDG_RUNTIME_DIR) return path.join(env.XDG_RUNTIME_DIR, 'zellij');
    if (existsSync(`/run/user/${uid}/zellij`)) return `/run/user/${uid}/zellij`;
  }
  return path.join(env.TMPDIR ?? '/tmp', `zellij-${uid}`);
}

/** Needs no process, and never answers empty by mistake. Zellij removes a dead session's socket when a call meets it. */
export function listSessionSockets(folder: string): SessionSocket[] {
  const contract = path.join(folder, CONTRACT_FOLDER);
  try {
    return readdirSync(contract).flatMap((name) => {
      const stats = statSync(path.join(contract, name), { throwIfNoEntry: false, bigint: true });
      if (!stats?.isSocket() || name === 'web_server_bus') return [];
      return [{ name, instance: `${stats.ino}-${stats.birthtimeNs}`, startedAt: Number(stats.birthtimeMs) }];
    });
  } catch (error) {
    if (errnoOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** In bytes. A session's name is part of its socket's path. */
export const roomForName = (folder: string): number =>
  maxSocketPathBytes - Buffer.byteLength(path.join(folder, CONTRACT_FOLDER)) - 1;

export function checkSessionName(name: string, folder: string): void {
  if (name.trim() === '' || name === '.' || name === '..' || /^-|[/\p{Cc}]/u.test(name)) {
    throw new RzError(
      'usage',
      `${JSON.stringify(name)} cannot name a session: use a name with no "/" that does not start with "-".`,
    );
  }
  const room = roomForName(folder);
  if (Buffer.byteLength(name) > room) {
    throw new RzError(
      'limit',
      `The session name is too long for Zellij's socket in ${folder}: use at most ${Math.max(room, 0)} bytes, or set ZELLIJ_SOCKET_DIR to a shorter folder.`,
    );
  }
}
