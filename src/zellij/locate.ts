import { homedir } from 'node:os';
import path from 'node:path';
import { execa } from 'execa';
import type { ZellijState } from '../protocol/model';
import type { Environment } from '../common/paths';
import { compareVersions } from '../protocol/version';
import { findProgram } from './find-program';

export const OLDEST_ZELLIJ = '0.44.3';

const ADVICE =
  'install it from https://zellij.dev, or give its path in RZ_ZELLIJ or the zellijAgents.zellijPath setting.';

/** Tries RZ_ZELLIJ alone if it is set; else PATH, the usual install folders, and a login shell. */
export async function locateZellij(env: Environment): Promise<ZellijState> {
  const home = env.HOME ?? homedir();
  const chosen = env.RZ_ZELLIJ?.replace(/^~(?=\/)/, home);
  const binary = chosen
    ? findProgram(chosen, env.PATH ?? '', home)
    : (findProgram('zellij', `${env.PATH ?? ''}:${usualFolders(home)}`, home) ?? (await askLoginShell(env)));
  if (!binary) {
    return { state: 'missing', problem: `Zellij was not found${chosen ? ` at ${chosen}` : ''}: ${ADVICE}` };
  }

  const { stdout } = await execa(binary, ['--version'], { reject: false, timeout: 10_000, stdin: 'ignore' });
  const version = /^zellij (\d+\.\d+\.\d+)/.exec(stdout ?? '')?.[1];
  if (!version) return { state: 'missing', problem: `${binary} did not answer as Zellij does: ${ADVICE}` };
  if (compareVersions(version, OLDEST_ZELLIJ) < 0) {
    return {
      state: 'too-old',
      problem: `Zellij ${version} at ${binary} is too old: update it to ${OLDEST_ZELLIJ} or later.`,
    };
  }
  return { state: 'ready', version, path: binary };
}

function usualFolders(home: string): string {
  const own = ['.cargo/bin', '.local/bin', '.nix-profile/bin'].map((folder) => path.join(home, folder));
  return [...own, '/opt/homebrew/bin', '/usr/local/bin', '/home/linuxbrew/.linuxbrew/bin', '/snap/bin'].join(':');
}

// An editor started from the macOS Dock does not have the person's PATH.
async function askLoginShell(env: Environment): Promise<string | undefined> {
  const options = { env, extendEnv: false, reject: false, timeout: 3000, stdin: 'ignore' } as const;
  const { stdout } = await execa(env.SHELL ?? '/bin/sh', ['-l', '-c', 'command -v zellij'], options);
  const answer = (stdout ?? '').split('\n').at(-1) ?? '';
  return path.isAbsolute(answer) ? findProgram(answer, '', '/') : undefined;
}
