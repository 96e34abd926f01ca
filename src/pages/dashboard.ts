import * as z from 'zod';
import type { Activity } from '../protocol/activity';
import type { Session } from '../protocol/model';
import { answerRequest, goOnRequest } from './agent-requests';
import { request } from './page-request';
import type { RunView } from '../protocol/runs';

const agent = z.string();
const runCommand = z.enum([
  'pauseRun',
  'resumeRun',
  'cancelRun',
  'approveRun',
  'deliverRun',
  'reviewRun',
  'mergeRun',
  'openRunReport',
  'watchTask',
  'retryTask',
]);

export type RunCommand = z.infer<typeof runCommand>;

export const fromDashboard = z.discriminatedUnion('type', [
  request('ready', {}),
  /** `inView` holds the agents whose screens are to be read. */
  request('watch', { session: z.string(), minutes: z.number(), inView: z.array(agent) }),
  request('send', { agent, text: z.string() }),
  answerRequest,
  goOnRequest,
  request('open', { agent, where: z.enum(['chat', 'terminal']) }),
  request('command', { command: z.enum(['newAgent', 'startDemo']) }),
  request('on-run', { command: runCommand, run: z.string(), task: z.string().optional() }),
]);

export type FromDashboard = z.infer<typeof fromDashboard>;

export type ToDashboard =
  | { type: 'sessions'; sessions: Session[] }
  | { type: 'show'; session: string }
  | { type: 'runs'; runs: RunView[] }
  /** With none, the team's graph and timeline. */
  | { type: 'show-run'; run: string | undefined }
  | { type: 'activity'; session: string; activity: Activity }
  | { type: 'screen'; agent: string; lines: string[] }
  /** `unsent` goes back into the agent's box. */
  | { type: 'problem'; agent: string; problem: string; unsent?: string };
