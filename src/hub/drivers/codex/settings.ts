// Reads the person's Codex settings. Codex itself reports a file that is broken, so here it counts as empty.
import { homedir } from 'node:os';
import path from 'node:path';
import { parse } from 'smol-toml';
import * as z from 'zod';
import type { Environment } from '../../../common/paths';
import { parseArguments, valuesOf } from './arguments';

export interface Start {
  args: string[];
  cwd: string;
  env: Environment;
  /** It may throw. */
  readFile: (file: string) => string | undefined;
}

export interface Settings {
  /** The folder, at or above its own, of which Codex has been told whether to trust it. Without one it will ask. */
  knownFolder: string | undefined;
  /** The folder that Codex works in. */
  folder: string;
  /** The value of a dotted key, from the layer that counts. */
  get(key: string): unknown;
}

const table = z.record(z.string(), z.unknown());

export function readSettings(start: Start): Settings {
  const { options } = parseArguments(start.args);
  const folder = path.resolve(start.cwd, valuesOf(options, '--cd').at(-1) ?? '.');
  const home = start.env.CODEX_HOME || path.join(start.env.HOME || homedir(), '.codex');
  const read = (file: string) => attempt(() => start.readFile(file));
  const layerIn = (file: string) => attempt(() => parse(read(file) ?? ''));
  const profiles = valuesOf(options, '--profile').map((name) => `${name}.config.toml`);
  const own = ['config.toml', ...profiles].map((name) => layerIn(path.join(home, name)));
  const overrides = valuesOf(options, '--config').map(parseOverride);

  const { folders, repository } = projectOf(folder, read);
  const trustOf = (each = '') => valueIn([...own, ...overrides], ['projects', each, 'trust_level']);
  const knownFolder = [...folders, repository].find(trustOf);
  const ofProject =
    trustOf(knownFolder) === 'trusted' ? folders.map((each) => layerIn(path.join(each, '.codex/config.toml'))) : [];
  const layers = [layerIn('/etc/codex/config.toml'), ...own, ...ofProject.toReversed(), ...overrides];
  return { knownFolder, folder, get: (key) => valueIn(layers, key.split('.')) };
}

/** The folders from this one up to the top of its checkout, and the repository of a linked worktree. */
function projectOf(folder: string, read: Start['readFile']): { folders: string[]; repository?: string } {
  const folders: string[] = [];
  for (let each = folder; each !== folders.at(-1); each = path.dirname(each)) {
    folders.push(each);
    if (read(path.join(each, '.git/HEAD')) !== undefined) return { folders };
    const link = read(path.join(each, '.git'));
    if (link === undefined) continue;
    const repository = /^gitdir: (.*)\/\.git\/worktrees\//.exec(link)?.[1];
    return { folders, repository: repository && path.resolve(each, repository) };
  }
  return { folders: [folder] };
}

/** A value that is no TOML is a string. */
function parseOverride(override: string): unknown {
  const quoted = override.replace(/=(.*)$/s, (_, value: string) => `=${JSON.stringify(value.trim())}`);
  return attempt(() => parse(override)) ?? attempt(() => parse(quoted));
}

const valueIn = (layers: unknown[], keys: string[]): unknown =>
  layers
    .map((layer) => keys.reduce((value, key) => table.safeParse(value).data?.[key], layer))
    .findLast((value) => value !== undefined);

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
