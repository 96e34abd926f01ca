import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import type { Backend } from './backend';

const MAX_DEPTH = 3;

/** The slash commands of an agent CLI: the built-in ones, and those that the person has written as files. */
export function commandsOf({ typing, commandFiles = [] }: Backend, cwd: string): string[] {
  const own = commandFiles.flatMap(({ folders, file }) =>
    folders
      .flatMap((folder) => filesIn(path.resolve(cwd, folder.replace(/^~(?=\/)/, homedir())), MAX_DEPTH))
      .flatMap((found) => file.exec(found)?.[1] ?? [])
      .map((name) => name.replaceAll('/', ':')),
  );
  return [...new Set([...typing.commands, ...own])].sort();
}

function filesIn(folder: string, depth: number): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      if (entry.isFile() || depth === 1) return [entry.name];
      return [entry.name, ...filesIn(path.join(folder, entry.name), depth - 1).map((name) => `${entry.name}/${name}`)];
    });
  } catch {
    // Most of these folders do not exist.
    return [];
  }
}
