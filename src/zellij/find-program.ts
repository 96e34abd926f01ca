import { accessSync, constants, statSync } from 'node:fs';
import path from 'node:path';

/** Finds a program as a shell would. Zellij reports success for one that is missing, so we look first. */
export function findProgram(name: string, searchPath: string, cwd: string): string | undefined {
  const folders = name.includes('/') ? [''] : searchPath.split(':').filter(Boolean);
  return folders.map((folder) => path.resolve(cwd, folder, name)).find(isExecutableFile);
}

function isExecutableFile(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
