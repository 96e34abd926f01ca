import { closeSync, openSync, readSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { isRunning, openFilesOf, processesWith, type PaneProcess } from '../../roster/processes';
import { JsonLines, parseOrSkip } from '../shared/json-lines';
import type { LinkContext } from '../shared/link';
import { isHeadless, parseArguments, valuesOf } from './arguments';
import { knownRecords, threadIdOf } from './rollout-records';

const SEARCH_EVERY_MS = 3000;
const FIRST_LINE_BYTES = 1024 * 1024;

/** A subagent's file, and that of a `codex exec` that was run as a tool, name another source. */
const ownConversation = z.object({ payload: z.object({ cwd: z.string(), source: z.enum(['cli', 'vscode']) }) });

/** The arguments of a process, if it is Codex. */
export function codexArguments({ argv }: PaneProcess): string[] | undefined {
  const index = argv.slice(0, 2).findIndex((word) => /^codex(?:\.js)?$/.test(path.basename(word)));
  return index < 0 ? undefined : argv.slice(index + 1);
}

export function isInterface(candidate: PaneProcess): boolean {
  const args = codexArguments(candidate);
  return args !== undefined && !isHeadless(args);
}

const isDaemon = ({ argv }: PaneProcess) => argv.includes('--managed-daemon');
const holdsThread = ({ pid }: PaneProcess) => openFilesOf(pid).some((file) => file.includes('/thread-writer-locks/'));

function folderOf(process: PaneProcess): string {
  const { options } = parseArguments(codexArguments(process) ?? []);
  return path.resolve(process.cwd ?? '/', valuesOf(options, '--cd').at(-1) ?? '.');
}

/**
 * Finds the rollout of a Codex that does not name it, among the files that its processes hold open.
 * A bare `codex` leaves its files to a daemon that serves them all, and nothing there names the pane.
 */
export class RolloutFinder {
  private own: PaneProcess[] = [];
  private daemons: PaneProcess[] = [];
  private searchedAt = -Infinity;
  private readonly candidates = new Map<string, { lines: JsonLines; cwd: string } | undefined>();
  private readonly since: number;

  constructor(private readonly context: Pick<LinkContext, 'agent' | 'clock' | 'processes'>) {
    this.since = context.clock.now();
  }

  /** Whether its prompts can be followed, which is known before the first. */
  leadsToRollout = false;

  /** The rollout that has had a prompt of this Codex's since the last call. */
  find(): string | undefined {
    this.searchProcesses();
    const isShared = this.daemons.length > 0;
    const files = (isShared ? this.daemons : this.own).flatMap(({ pid }) => openFilesOf(pid)).filter(threadIdOf);
    const prompts = [...new Set(files)].flatMap((file) => this.newPromptsIn(file)).sort((a, b) => b.at - a.at);
    if (!isShared) return prompts[0]?.file;

    const [cli] = this.own;
    const here = prompts.filter(({ at, cwd }) => at >= this.since && cli && cwd === folderOf(cli));
    const { message_id } = this.context.agent.turn;
    const withOurMessage = here.find(({ text }) => message_id !== undefined && text.includes(`"id":"${message_id}"`));
    if (withOurMessage || here.length === 0) return withOurMessage?.file;
    this.leadsToRollout = !this.hasNeighbour();
    return this.leadsToRollout ? here[0]?.file : undefined;
  }

  private searchProcesses(): void {
    const now = this.context.clock.now();
    const holders = [...this.own, ...this.daemons];
    const isSettled = (this.daemons.length > 0 || this.leadsToRollout) && holders.every(({ pid }) => isRunning(pid));
    const isUrgent = this.context.agent.turn.phase !== 'idle' && now - this.searchedAt >= SEARCH_EVERY_MS / 6;
    if (isSettled || (!isUrgent && now - this.searchedAt < SEARCH_EVERY_MS)) return;
    this.searchedAt = now;
    const { adopted } = this.context.agent;
    // The daemon and its updater may run below the interface that started them. A server of ours runs beside it.
    this.own = this.context.processes().filter(adopted ? isInterface : codexArguments);
    const usesDaemon = adopted && this.own.length > 0 && !this.own.some(holdsThread) && this.own.every(mayUseDaemon);
    this.daemons = usesDaemon ? this.sameHome().filter(isDaemon) : [];
    this.leadsToRollout = this.daemons.length > 0 ? !this.hasNeighbour() : this.own.some(holdsThread);
  }

  private sameHome(): PaneProcess[] {
    const { HOME = '', CODEX_HOME = path.join(HOME, '.codex') } = this.own[0]?.env ?? {};
    return processesWith('HOME', HOME).filter(
      ({ env }) => (env.CODEX_HOME ?? path.join(HOME, '.codex')) === CODEX_HOME,
    );
  }

  /** Whether another Codex in the same folder uses the daemon. */
  private hasNeighbour(): boolean {
    const folders = this.own.map(folderOf);
    const others = this.sameHome().filter(({ pid }) => !this.own.some((own) => own.pid === pid));
    return others.some((other) => mayUseDaemon(other) && folders.includes(folderOf(other)) && !holdsThread(other));
  }

  private newPromptsIn(file: string) {
    if (!this.candidates.has(file)) {
      const first = firstRecordOf(file);
      if (first === undefined) return [];
      const cwd = ownConversation.safeParse(first).data?.payload.cwd;
      this.candidates.set(file, cwd === undefined ? undefined : { lines: new JsonLines(file), cwd });
    }
    const candidate = this.candidates.get(file);
    return knownRecords(candidate?.lines.readNew() ?? []).flatMap((record) =>
      record.type === 'item_completed' && record.item.type === 'UserMessage'
        ? [{ file, cwd: candidate?.cwd, at: record.at, text: record.item.content }]
        : [],
    );
  }
}

/** Any setting on its command line gives Codex a process of its own. */
function mayUseDaemon(process: PaneProcess): boolean {
  const { options } = parseArguments(codexArguments(process) ?? []);
  return isInterface(process) && !options.some(({ name }) => /^--(?:config|no-daemon|remote)$/.test(name));
}

/** Undefined until it is written. */
function firstRecordOf(file: string): unknown {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const bytes = Buffer.alloc(FIRST_LINE_BYTES);
    readSync(descriptor, bytes);
    return parseOrSkip(bytes.toString('utf8', 0, Math.max(bytes.indexOf('\n'), 0)));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
