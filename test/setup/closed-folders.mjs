// The checkout and the tools may lie under a folder that only root can enter. Its permissions are not ours to change,
// so it is covered with an open folder that holds only what is needed of it.
import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';

const READ_AND_ENTER_BY_OTHERS = 0o005;

/** The mount commands that let every user reach `folders`. The covers are made in `staging`. */
export function mountsThatOpen(folders, staging) {
  const closed = closedFoldersAbove(folders.flatMap((folder) => [folder, realpathSync(folder)]));
  // The deepest come first, so that each cover takes in those below it.
  const deepestFirst = [...closed].sort(([a], [b]) => b.length - a.length);
  return deepestFirst.flatMap(([folder, names], index) => cover(folder, names, path.join(staging, String(index))));
}

/** Each closed folder on the way to `targets`, with the names that are needed in it. */
function closedFoldersAbove(targets) {
  const closed = new Map();
  const need = (folder, names) => {
    const real = realpathSync(folder);
    if ((statSync(real).mode & READ_AND_ENTER_BY_OTHERS) === READ_AND_ENTER_BY_OTHERS) return;
    closed.set(real, new Set([...(closed.get(real) ?? []), ...names]));
  };
  for (const target of targets) {
    need(target, readdirSync(target));
    for (let step = target; step !== path.dirname(step); step = path.dirname(step))
      need(path.dirname(step), [path.basename(step)]);
  }
  return closed;
}

function cover(folder, names, open) {
  mkdirSync(open, { recursive: true });
  const mounts = [];
  for (const name of names) {
    const [source, copy] = [path.join(folder, name), path.join(open, name)];
    const entry = lstatSync(source);
    if (entry.isSymbolicLink()) {
      symlinkSync(readlinkSync(source), copy);
      continue;
    }
    if (entry.isDirectory()) mkdirSync(copy);
    else writeFileSync(copy, '');
    mounts.push(['mount', '--rbind', source, copy]);
  }
  return [...mounts, ['mount', '--rbind', open, folder]];
}
