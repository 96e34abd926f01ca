import path from 'node:path';
import type { BackendConfig, Config } from '../../config/config';
import type { Pane } from '../../zellij/panes';
import type { Settings } from '../base/settings';
import type { Agent } from '../base/store/agents';
import { PROGRAM, type AgentClis } from '../roster/agent-clis';
import { claude } from './claude/claude';
import { codex } from './codex/codex';
import { demo } from './demo/demo';
import { gemini } from './gemini/gemini';
import { opencode } from './opencode/opencode';
import { usualTyping, type Backend } from './shared/backend';

/** Any other program. */
export const program: Backend = {
  id: PROGRAM,
  name: 'Program',
  programs: [],
  spawn: { cmd: [], env: {} },
  typing: { ...usualTyping, interrupt_keys: ['\x03'] },
};

export const builtInBackends = [claude, codex, gemini, opencode, demo];

/** It only pretends to work, so it is never chosen for anyone. */
export const DEMO_BACKEND = demo.id;

/** The backends in force for a folder, and the one of an agent. */
export class Backends implements AgentClis {
  private readonly cache = new WeakMap<Config['backends'], Backend[]>();

  constructor(
    private readonly settings: Settings,
    private readonly builtIn: Backend[] = builtInBackends,
  ) {}

  in(folder: string | undefined): Backend[] {
    const entries = this.settings.for(folder).backends;
    const backends = this.cache.get(entries) ?? configuredBackends(entries, this.builtIn).backends;
    this.cache.set(entries, backends);
    return backends;
  }

  inForeground({ foreground, cwd }: Pane): string | undefined {
    return recognise(
      this.in(cwd).filter(({ screen }) => screen),
      foreground?.split(' ') ?? [],
    )?.id;
  }

  includes(agent: Agent): boolean {
    return this.of(agent).screen !== undefined || agent.hidden_cli !== undefined;
  }

  /** A backend that was taken out of the config leaves an agent whose screen we cannot read. */
  of({ backend: id, cwd }: Pick<Agent, 'backend' | 'cwd'>): Backend {
    if (id === program.id) return program;
    const configured = this.in(cwd).find((backend) => backend.id === id);
    return configured ?? { ...program, id, name: id, screen: { input: { prompt: /(?!)/ }, working: /(?!)/ } };
  }
}

/** Reports, in its file, each entry that makes no backend. */
export function checkBackends({ backends: entries }: Config, builtIn = builtInBackends): void {
  for (const { id, file, fault } of configuredBackends(entries, builtIn).faults) file.report(['backends', id], fault);
}

/** The built-in backends with the config laid over them. */
export function configuredBackends(entries: Config['backends'], builtIn = builtInBackends) {
  const backends = new Map(builtIn.map((backend) => [backend.id, backend]));
  const faults = entries.flatMap(({ id, config: entry, file }) => {
    const backend = id === program.id ? 'this id is reserved' : layOver(backends.get(id), id, entry);
    if (typeof backend === 'string') return [{ id, file, fault: backend }];
    backends.set(id, backend);
    return [];
  });
  return { backends: [...backends.values()], faults };
}

export function recognise(backends: Backend[], words: string[]): Backend | undefined {
  return backends.find((backend) => indexOfCli(backend, words) >= 0);
}

/** These run the rest of their line on this machine, as this user, with its arguments and variables. */
const PREFIXES =
  /^(?:env|npx|bunx|npm|pnpm|pnpx|yarn|nice|ionice|time|caffeinate|stdbuf|direnv|dotenvx?|mise|asdf|volta|fnm|op|doppler|infisical|aws-vault)$/;

/** Which word names this CLI: the program, or a word after a prefix such as `env X=1` or `npx`. -1 if none does. */
export function indexOfCli({ programs, packageName }: Backend, words: string[]): number {
  const first = programIndex(words);
  const head = programName(words[first] ?? '');
  if (programs.includes(head)) return first;
  // A package's script is a wrapper like any other, and npm keeps for itself the options that come before "--".
  const isPackageScript = /^(?:p?npm|yarn)$/.test(head) && words[first + 1] === 'run';
  if (!PREFIXES.test(head) || isPackageScript || (head === 'npm' && !words.includes('--'))) return -1;
  const isCli = (word: string) =>
    !word.includes('=') && (programs.includes(programName(word)) || word.replace(/(?<=.)@[^/]*$/, '') === packageName);
  return words.findIndex(
    (word, index) =>
      index > first && isCli(word) && !/^(?:-[pCu]|--package|install|add|i)$/.test(words[index - 1] ?? ''),
  );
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
  const sources = Object.keys(base?.driver?.sources ?? {});
  const unknown = entry.sources_off?.find((name) => !sources.includes(name));
  if (unknown !== undefined)
    return `it has no source "${unknown}" to switch off (it has ${sources.join(', ') || 'none'})`;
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
    driver: base?.driver && { ...base.driver, resumes: base.driver.resumes && mayResume },
    sourcesOff: entry.sources_off ?? base?.sourcesOff,
  };
}
