// Set-up runs before any dependency is installed, on Node 20, so it uses Node's own modules only.
import { spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url)).replace(/\/$/, '');

/** A failure that the person can fix, so it is shown without a stack. */
export class SetupError extends Error {}

export const say = (text) => console.log(`==> ${text}`);

/** Runs a program on this terminal and resolves with its exit code. */
export function exitCodeOf(program, args, options = {}) {
  return ended(spawn(program, args, { cwd: root, stdio: 'inherit', ...options }), program);
}

export async function run(program, args, options) {
  const code = await exitCodeOf(program, args, options);
  if (code !== 0) throw new SetupError(`"${[program, ...args].join(' ')}" failed with exit code ${code}.`);
}

/** Runs a noisy program, and shows the end of its output only if it fails. */
export async function runQuietly(program, args, { onLine = () => {}, ...options } = {}) {
  const child = spawn(program, args, { cwd: root, stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const lines = [];
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on('line', (line) => {
      lines.push(line);
      onLine(line);
    });
  }
  if ((await ended(child, program)) !== 0) {
    throw new SetupError(`"${[program, ...args].join(' ')}" failed:\n${lines.slice(-30).join('\n')}`);
  }
  return lines.join('\n');
}

export function which(name, searchPath = process.env.PATH ?? '') {
  return searchPath
    .split(path.delimiter)
    .filter(Boolean)
    .map((folder) => path.join(folder, name))
    .find(isExecutable);
}

export async function main(task) {
  try {
    process.exitCode = (await task()) ?? 0;
  } catch (error) {
    console.error(error instanceof SetupError ? error.message : error);
    process.exitCode = 1;
  }
}

function ended(child, program) {
  return new Promise((resolve, reject) => {
    child.on('error', (error) => reject(new SetupError(`Could not run ${program}: ${error.message}`)));
    child.on('close', (code) => resolve(code ?? 1));
  });
}

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
