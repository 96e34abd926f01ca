// Zellij keeps what each plugin may do in permissions.kdl, under the plugin's path. Only our own entry is touched.
import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { bridgePermissions } from '../../wording/bridge';
import type { Environment } from '../../common/paths';

const ENTRY = /^[ \t]*("(?:[^"\\]|\\.)*")[ \t]*\{([^}]*)\}[ \t]*;?\r?\n?/gm;

export function grantsFileFor(env: Environment): string {
  const home = env.HOME ?? homedir();
  const cache =
    process.platform === 'darwin'
      ? path.join(home, 'Library/Caches/org.Zellij-Contributors.Zellij')
      : path.join(env.XDG_CACHE_HOME || path.join(home, '.cache'), 'zellij');
  return path.join(cache, 'permissions.kdl');
}

export function hasGrant(grants: string, plugin: string): boolean {
  const granted = [...grants.matchAll(ENTRY)].findLast(([, key]) => names(key, plugin))?.[2]?.split(/[\s;]+/);
  return bridgePermissions.every(({ name }) => granted?.includes(name));
}

export function withoutGrant(grants: string, plugin: string): string {
  return grants.replace(ENTRY, (entry, key: string) => (names(key, plugin) ? '' : entry));
}

export function withGrant(grants: string, plugin: string): string {
  const others = withoutGrant(grants, plugin).replace(/(?<=[^\n])$/, '\n');
  return `${others}${JSON.stringify(plugin)} {\n${bridgePermissions.map(({ name }) => `    ${name}\n`).join('')}}\n`;
}

export const readGrants = (file: string): string => (existsSync(file) ? readFileSync(file, 'utf8') : '');

export function editGrants(file: string, edit: (grants: string) => string): void {
  const before = readGrants(file);
  const after = edit(before);
  if (after === before) return;
  const target = existsSync(file) ? realpathSync(file) : file;
  mkdirSync(path.dirname(target), { recursive: true });
  writeFileSync(`${target}.new`, after);
  renameSync(`${target}.new`, target);
}

// Zellij rewrites the file, with escapes of its own.
function names(key: string | undefined, plugin: string): boolean {
  const unescape = (_: string, code: string | undefined, character: string) =>
    code ? String.fromCodePoint(parseInt(code, 16)) : character;
  return key?.slice(1, -1).replace(/\\(?:u\{([\da-f]{1,5})\}|(.))/gi, unescape) === plugin;
}
