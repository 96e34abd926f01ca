import * as z from 'zod';
import type { Activity } from './activity';
import type { Session } from './model';
import { request } from './page-request';

const agent = z.string();

export const fromDashboard = z.discriminatedUnion('type', [
  request('ready', {}),
  /** `inView` holds the agents whose screens are to be read. */
  request('watch', { session: z.string(), minutes: z.number(), inView: z.array(agent) }),
  request('send', { agent, text: z.string() }),
  request('answer', { agent, dialog_id: z.string(), choice: z.number() }),
  request('open', { agent, where: z.enum(['chat', 'terminal']) }),
  request('run', { command: z.enum(['newAgent', 'startDemo']) }),
]);

export type FromDashboard = z.infer<typeof fromDashboard>;

export type ToDashboard =
  | { type: 'sessions'; sessions: Session[] }
  | { type: 'show'; session: string }
  | { type: 'activity'; session: string; activity: Activity }
  | { type: 'screen'; agent: string; lines: string[] }
  /** `unsent` goes back into the agent's box. */
  | { type: 'problem'; agent: string; problem: string; unsent?: string };
