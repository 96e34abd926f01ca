// Loads the parts of dist/rz.js.
import { readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';
import { brotliDecompressSync } from 'node:zlib';
import { pathsFor } from '../common/paths';
import { thisBuild } from '../protocol/version';

type Require = (name: string) => unknown;

/** Slow to load, and most commands use none of them. */
const LOADED_ON_USE = /^(?:node:)?(?:child_process|crypto|(?:fs|readline)\/promises)$/;

export const loadPart = <Exports>(name: string, packed: string): Exports => run(compile(name, packed), require);

/** For the command, which starts again and again: what V8 compiled of it is kept for the next time. */
export function loadPartQuickly<Exports>(name: string, packed: string): Exports {
  const file = path.join(pathsFor(process.env).runtime, `${thisBuild().built_at}-${process.version}.compiled`);
  const cachedData = attempt(() => (statSync(file).uid === process.getuid?.() ? readFileSync(file) : undefined));
  const script = compile(name, packed, cachedData);
  const keep = () => {
    writeFileSync(`${file}.${process.pid}`, script.createCachedData());
    renameSync(`${file}.${process.pid}`, file);
  };
  if (!cachedData) process.once('exit', () => attempt(keep));
  const builtIn = (id: string) => (require as Require)(id) as Record<PropertyKey, unknown>;
  return run(script, (id) =>
    LOADED_ON_USE.test(id) ? new Proxy({}, { get: (_, key) => builtIn(id)[key] }) : builtIn(id),
  );
}

function compile(filename: string, packed: string, cachedData?: Buffer): Script {
  const source = brotliDecompressSync(Buffer.from(packed, 'base64')).toString();
  return new Script(`(function (module, require, __filename, RZ_BUILD) {${source}\n})`, { filename, cachedData });
}

function run<Exports>(script: Script, requireBuiltIn: Require): Exports {
  const part = { exports: {} };
  (script.runInThisContext() as (...args: unknown[]) => void)(part, requireBuiltIn, __filename, thisBuild());
  return part.exports as Exports;
}

/** Without the cache it is only slower. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
