import path from 'node:path';
import type { BackendConfig, Config } from '../../config/config';
import { usualTyping, type Backend } from './shared/backend';
import { claude } from './claude/claude';
import { codex } from './codex/codex';
import { demo } from './demo/demo';
import { gemini } from './gemini/gemini';
import { opencode } from './opencode/opencode';

/** Any other program. */
export const program: Backend = {
  id: 'program',
  name: 'Program',
  programs: [],
  spawn: { cmd: [], env: {} },
  typing: { ...usualTyping, interrupt_keys: ['\x03'] },
};

export const builtInBackends = [claude, codex, gemini, opencode, demo];

/** The built-in backends with the config laid over them. An entry that makes no backend is reported in its file. */
export function configuredBackends(config: Config): Backend[] {
  const backends = new Map(builtInBackends.map((backend) => [backend.id, backend]));
  for (const { id, config: entry, file } of config.backends) {
    const backend = id === program.id ? 'this id is reserved' : layOver(backends.get(id), id, entry);
    if (typeof backend === 'string') file.report(['backends', id], backend);
    else backends.set(id, backend);
  }
  return [...backends.values()];
}

export function recognise(backends: Backend[], words: string[]): Backend | undefined {
  const word = words[programIndex(words)];
  return word === undefined ? undefined : backends.find(({ programs }) => programs.includes(programName(word)));
}

/** Which word names the program, looking past an interpreter or `rz`. -1 if none does. */
export function programIndex(words: string[]): number {
  const runner = /^(?:node(?:js)?|bun|deno|python[\d.]*|rz(?:-[\d.-]+)?)$/;
  return words.findIndex((word) => !word.startsWith('-') && !runner.test(programName(word)));
}

const programName = (word: string): string => path.basename(word).replace(/\.[cm]?js$/, '');

function layOver(base: Backend | undefined, id: string, entry: BackendConfig): Backend | string {
  const spawn = entry.spawn ?? base?.spawn;
  if (!spawn) return 'a new backend needs spawn.cmd';
  const { input, working, ...screen } = { ...base?.screen, ...entry.screen };
  if (entry.screen && !(input && working)) return 'screen rules need both "input" and "working"';
  const hasRules = input && working;
  const mayResume = entry.capabilities?.resume ?? base !== undefined;
  return {
    ...base,
    id,
    name: entry.display_name ?? base?.name ?? id,
    programs: entry.programs ?? base?.programs ?? [id],
    spawn,
    resume: mayResume ? (entry.resume ?? base?.resume) : undefined,
    screen: hasRules ? { ...screen, input, working } : undefined,
    typing: { ...(base?.typing ?? (hasRules ? usualTyping : program.typing)), ...entry.typing },
    integration: base?.integration && { ...base.integration, resumes: base.integration.resumes && mayResume },
  };
}
