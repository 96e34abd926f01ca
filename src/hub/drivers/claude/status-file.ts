import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import * as z from 'zod';
import type { ReportedStatus } from '../../base/store/agent-state';
import type { PaneProcess } from '../../roster/processes';
import { parseOrSkip } from '../shared/json-lines';

const START_TIME_SLACK_MS = 2000;

// A shell in the background, such as a dev server, is no work of the agent's.
const statuses = new Map<string | undefined, ReportedStatus>([
  ['busy', 'working'],
  ['waiting', 'waiting'],
  ['idle', 'idle'],
  ['shell', 'idle'],
]);

const statusRecord = z
  .object({
    sessionId: z.string(),
    cwd: z.string(),
    startedAt: z.number(),
    status: z.string().optional(),
    statusUpdatedAt: z.number().optional(),
    waitingFor: z.string().optional(),
  })
  .transform(({ status, statusUpdatedAt, ...rest }) => ({
    ...rest,
    status: statusUpdatedAt === undefined ? undefined : statuses.get(status),
    at: statusUpdatedAt ?? rest.startedAt,
  }));

export type StatusRecord = z.infer<typeof statusRecord>;

export const configFolderOf = (env: Record<string, string | undefined>): string =>
  env.CLAUDE_CONFIG_DIR || path.join(env.HOME || homedir(), '.claude');

const statusFileOf = ({ pid, env }: PaneProcess) => path.join(configFolderOf(env), 'sessions', `${pid}.json`);

export const readStatusFile = (process: PaneProcess): StatusRecord | undefined =>
  statusRecord.safeParse(readJson(statusFileOf(process))).data;

/** The outermost one, since the others are run as tools. A killed Claude leaves its file, and pids are used again. */
export const findClaudeProcess = (processes: PaneProcess[]): PaneProcess | undefined =>
  processes.find((process) => (readStatusFile(process)?.startedAt ?? 0) > process.startedAt - START_TIME_SLACK_MS);

/** Undefined before its first prompt. */
export function findTranscript(process: PaneProcess, { cwd, sessionId }: StatusRecord): string | undefined {
  const projects = path.join(configFolderOf(process.env), 'projects');
  const fileIn = (folder: string) => path.join(projects, folder, `${sessionId}.jsonl`);
  const usual = fileIn(cwd.replace(/[^a-zA-Z0-9]/g, '-'));
  if (existsSync(usual)) return usual;
  // A long folder name is shortened, and a resumed conversation may belong to another folder.
  return existsSync(projects) ? readdirSync(projects).map(fileIn).find(existsSync) : undefined;
}

export function readJson(file: string): unknown {
  try {
    return parseOrSkip(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}
