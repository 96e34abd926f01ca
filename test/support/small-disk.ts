// The tests may not mount anything, so the runner mounts a few disks of 16 MB beforehand, and each test borrows one.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { tools } from './tools';

/** An empty folder on a disk of its own. Call it before making what uses the disk, since it is wiped in the reverse order. */
export function smallDisk({ skip, onTestFinished }) {
  skip(tools.smallDisks.length === 0 && !tools.startedAsRoot, 'Nothing may be mounted here.');
  const disk = tools.smallDisks.find(borrow);
  if (!disk) throw new Error(`No small disk is free, of the ${tools.smallDisks.length} that could be mounted.`);
  onTestFinished(() => {
    for (const name of readdirSync(disk)) rmSync(path.join(disk, name), { recursive: true, force: true });
    rmSync(`${disk}.taken`);
  });
  const folder = path.join(disk, "rz's state");
  const filler = path.join(disk, 'filler');
  mkdirSync(folder, { mode: 0o700 });
  return {
    folder,
    fill: () => expect(() => writeFileSync(filler, Buffer.alloc(17 * 2 ** 20), { flag: 'a' })).toThrow('ENOSPC'),
    makeRoom: () => rmSync(filler),
  };
}

function borrow(disk) {
  try {
    writeFileSync(`${disk}.taken`, '', { flag: 'wx' });
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}
