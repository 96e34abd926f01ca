// Zellij accepts a missing folder or program, and reports success.
import { existsSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { RzError } from '../../protocol/errors';
import type { Caller } from '../../protocol/operations';
import { oneLine } from '../../common/text';
import { findProgram } from '../../zellij/find-program';

/** The folder that a caller means, which must exist. */
export function folderFrom({ cwd }: Caller, given = '.'): string {
  const folder = path.resolve(cwd, given);
  checkFolder(folder);
  return realpathSync(folder);
}

export function checkFolder(folder: string): void {
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new RzError(
      'missing-folder',
      `The folder ${oneLine(folder, 300)} does not exist: create it, or choose another.`,
    );
  }
}

/** A layout's name as it is, or the full path of its file. */
export function layoutFrom({ cwd }: Caller, given: string | undefined): string | undefined {
  if (given === undefined || !/\/|\.kdl$/.test(given)) return given;
  const file = path.resolve(cwd, given);
  if (existsSync(file)) return file;
  throw new RzError('usage', `The layout ${oneLine(file, 300)} does not exist: check the path.`);
}

export function requireProgram(name: string, searchPath: string, cwd: string): string {
  const binary = findProgram(name, searchPath, cwd);
  if (binary) return binary;
  const advice = name.includes('/')
    ? 'check the path, and that the file is executable'
    : 'install it, or give its full path';
  throw new RzError('missing-program', `The program "${oneLine(name, 200)}" was not found: ${advice}.`);
}
