import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../../common/paths';

/** An agent's own folder in the state folder. */
export function agentFiles(paths: Paths, id: string) {
  const folder = path.join(paths.agents, id);
  return {
    folder,
    script: path.join(folder, 'run'),
    /** Runs the agent CLI that a wrapper has asked for. */
    wrappedScript: path.join(folder, 'run-cli'),
    shims: path.join(folder, 'shims'),
    conversation: path.join(folder, 'conversation'),
    terminal: path.join(folder, 'tty'),
    pid: path.join(folder, 'pid'),
    handover: path.join(folder, 'handover'),
    news: path.join(folder, 'news.json'),
    longMessages: path.join(paths.longMessages, id),
  };
}

/** Zellij keeps a pane's command through renames and resurrections, so the command carries the agent's id. */
export const paneCommand = (paths: Paths, id: string): string[] => ['/bin/sh', agentFiles(paths, id).script];

export function agentIdInCommand(paths: Paths, command: string | undefined): string | undefined {
  const id = /\/(\w+)\/run$/.exec(command ?? '')?.[1];
  return id !== undefined && paneCommand(paths, id).join(' ') === command ? id : undefined;
}

/** A shell that is running the old file goes on reading the old one. */
export function replaceFile(file: string, text: string, mode?: number): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(`${file}.new`, text, { mode });
  renameSync(`${file}.new`, file);
}
