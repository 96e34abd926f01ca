// Reads /proc. On a system without it, no process is found.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

export interface PaneProcess {
  pid: number;
  parent: number;
  group: number;
  argv: string[];
  env: Record<string, string>;
  cwd: string | undefined;
  startedAt: number;
}

const TICKS_PER_SECOND = 100;

/** Those of this user whose environment has that variable, oldest first. */
export function processesWith(variable: string, value: string): PaneProcess[] {
  const pids = attempt(() => readdirSync('/proc')) ?? [];
  const found = pids.flatMap((pid) => {
    const environ = /^\d+$/.test(pid) ? read(pid, 'environ') : undefined;
    const hasIt = environ !== undefined && `\0${environ}`.includes(`\0${variable}=${value}\0`);
    return (hasIt && describe(pid, environ)) || [];
  });
  return found.sort((a, b) => a.startedAt - b.startedAt || a.pid - b.pid);
}

/** `top` and all that are below it. */
export function treeOf(top: PaneProcess, all: PaneProcess[]): PaneProcess[] {
  return [top, ...all.filter(({ parent }) => parent === top.pid).flatMap((child) => treeOf(child, all))];
}

export const isRunning = (pid: number): boolean => !['Z', undefined].includes(statOf(String(pid))?.[0]);

export const isStopped = (pid: number): boolean => statOf(String(pid))?.[0] === 'T';

export function isInForeground(pid: number): boolean {
  const [, , group, , , foregroundGroup] = statOf(String(pid)) ?? [];
  return group !== undefined && group === foregroundGroup;
}

export const argvOf = (pid: number): string[] => read(String(pid), 'cmdline')?.split('\0').filter(Boolean) ?? [];

export function openFilesOf(pid: number): string[] {
  const descriptors = attempt(() => readdirSync(`/proc/${pid}/fd`)) ?? [];
  return descriptors.flatMap((name) => attempt(() => readlinkSync(`/proc/${pid}/fd/${name}`)) ?? []);
}

/** Of the nearest Zellij server above a process: the path that its socket had when it started. */
export function serverSocketOf(pid: number): string | undefined {
  const argv = argvOf(pid);
  if (argv[1] === '--server') return argv[2];
  const parent = Number(statOf(String(pid))?.[1] ?? 0);
  return parent > 1 ? serverSocketOf(parent) : undefined;
}

function describe(pid: string, environ: string): PaneProcess | undefined {
  const stat = statOf(pid);
  if (!stat) return undefined;
  const variables = environ.split('\0').map((entry): [string, string] => {
    const split = entry.indexOf('=');
    return [entry.slice(0, split), entry.slice(split + 1)];
  });
  return {
    pid: Number(pid),
    parent: Number(stat[1]),
    group: Number(stat[2]),
    argv: argvOf(Number(pid)),
    env: Object.fromEntries(variables),
    cwd: attempt(() => readlinkSync(`/proc/${pid}/cwd`)),
    startedAt: bootTime() + (Number(stat[19]) * 1000) / TICKS_PER_SECOND,
  };
}

const bootTime = (): number => Math.round(Date.now() - parseFloat(readFileSync('/proc/uptime', 'utf8')) * 1000);

/** The fields after the program's name, which may hold anything. */
const statOf = (pid: string): string[] | undefined =>
  read(pid, 'stat')
    ?.replace(/^.*\) /s, '')
    .split(' ');

const read = (pid: string, name: string): string | undefined =>
  attempt(() => readFileSync(`/proc/${pid}/${name}`, 'utf8'));

// A process may end at any moment, or be another user's.
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
