import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { findProgram } from '../../zellij/find-program';
import type { Agent } from '../base/store/agents';
import { indexOfCli, recognise } from '../drivers/registry';
import type { Backend } from '../drivers/shared/backend';

/** An agent CLI that a script seems to start with its interface. */
export interface WrappedCli {
  backend: Backend;
  /** `by-name`: it finds the CLI on our PATH, where a shim waits. `by-arguments`: it may not, but passes ours on. */
  reach: 'by-name' | 'by-arguments';
}

const MAX_SCRIPT_BYTES = 64 * 1024;
const SHELL = /^(?:a|ba|da|k|z)?sh$/;

export function wrappedCliOf(
  backends: Backend[],
  { command, search_path, cwd }: Pick<Agent, 'command' | 'search_path' | 'cwd'>,
): WrappedCli | undefined {
  const [first = '', second = '', third = ''] = command;
  const isShell = SHELL.test(path.basename(first));
  if (isShell && /^-\w*c$/.test(second)) return wrappedCliIn(backends, third, false);
  const script = readScript(isShell ? path.resolve(cwd, second) : findProgram(first, search_path, cwd), isShell);
  return script === undefined ? undefined : wrappedCliIn(backends, script, true);
}

/** How many words of a wrapper's command come before its arguments. */
export const wrapperLength = ([first = '', second = '-']: string[]): number =>
  SHELL.test(path.basename(first)) && !second.startsWith('-') ? 2 : 1;

export function wrappedCliIn(backends: Backend[], script: string, takesArguments: boolean): WrappedCli | undefined {
  const code = script.replace(/\\\n/g, ' ').replace(/(?:^|\s)#.*/g, '');
  for (const line of code.split(/[\n;]|&&|\|\|/)) {
    const words = line
      .trim()
      .split(/\s+/)
      .map((word) => word.replace(/["']/g, ''));
    const command = words.slice(words.findIndex((word) => !/^(?:exec|then|do|else|command|\w+=.*)$/.test(word)));
    const backend = recognise(
      backends.filter(({ driver }) => driver),
      command,
    );
    const index = backend ? indexOfCli(backend, command) : -1;
    const args = command.slice(index + 1);
    if (!backend || /[|<>]/.test(line) || backend.driver?.isHeadless?.(args.filter((word) => word !== '$@'))) continue;

    const isOnOurPath = backend.programs.includes(command[index] ?? '') && (index === 0 || command[0] === 'env');
    const mayChangePath = /\bPATH=|\b(?:source|nvm)\s|^\s*\.\s/m.test(code);
    const passesAllOn = takesArguments && args.includes('$@') && !/\$\{?[1-9]|\b(?:shift|getopts)\b/.test(code);
    if (passesAllOn && (!isOnOurPath || mayChangePath)) return { backend, reach: 'by-arguments' };
    if (isOnOurPath) return { backend, reach: 'by-name' };
  }
  return undefined;
}

function readScript(file: string | undefined, isForShell: boolean): string | undefined {
  const stats = file === undefined ? undefined : statSync(file, { throwIfNoEntry: false });
  if (file === undefined || !stats?.isFile() || stats.size > MAX_SCRIPT_BYTES) return undefined;
  try {
    const text = readFileSync(file, 'utf8');
    return isForShell || /^#!.*sh\b/.test(text) ? text : undefined;
  } catch {
    // A program may be runnable and not readable.
    return undefined;
  }
}
