import { existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Paths } from '../common/paths';
import { shellQuote } from '../common/text';
import { isNewer, thisBuild, type Build } from '../protocol/version';

/**
 * Copies `rz` into the state folder, since panes outlive the extension's folder, and points the launcher at the newest copy.
 * Resolves with that copy, which is a newer build than ours if one has run here.
 */
export async function installRuntime(paths: Paths, bundle: string): Promise<string> {
  await Promise.all([paths.runtime, paths.bin].map((folder) => mkdir(folder, { recursive: true })));
  const fileOf = ({ version, built_at }: Build) => path.join(paths.runtime, `rz-${version}-${built_at}.cjs`);
  const names = await readdir(paths.runtime);
  const installed = names.flatMap((name): Build[] => {
    const [, version, builtAt] = /^rz-(.+)-(\d+)\.cjs$/.exec(name) ?? [];
    return version ? [{ version, built_at: Number(builtAt) }] : [];
  });
  const newest = installed.reduce((best, build) => (isNewer(build, best) ? build : best), thisBuild());
  const file = fileOf(newest);

  if (!existsSync(file)) await putInPlace(file, (draft) => copyFile(bundle, draft));
  await putInPlace(paths.launcher, (draft) => writeFile(draft, launcherScript(file), { mode: 0o755 }));
  const outdated = [
    ...installed.filter((build) => isNewer(newest, build)).map(fileOf),
    ...names.filter((name) => name.includes('.compiled') && !name.startsWith(`${newest.built_at}-`)),
  ];
  await Promise.all(outdated.map((old) => rm(path.resolve(paths.runtime, old), { force: true })));
  return file;
}

// An editor update can remove the Node that it ran on.
function launcherScript(file: string): string {
  return `#!/bin/sh
node=${shellQuote(process.execPath)}
[ -x "$node" ] || node=node
ELECTRON_RUN_AS_NODE=1 exec "$node" ${shellQuote(file)} "$@"
`;
}

async function putInPlace(file: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = path.join(path.dirname(file), `.${crypto.randomUUID()}`);
  await write(draft);
  await rename(draft, file);
}
