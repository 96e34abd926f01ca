import * as z from 'zod';
import { keys } from '../protocol/keys';
import type { Message, Session } from '../protocol/model';
import { answerRequest, goOnRequest } from './agent-requests';
import { request } from './page-request';

/** One agent's messages, or with no agent the whole session's. */
const conversation = z.object({ session: z.string(), agent: z.string().optional() });
const draft = z.object({ text: z.string(), files: z.array(z.string()) });
const filter = z.object({ search: z.string().optional(), thread: z.string().optional() });

export const fromChat = z.discriminatedUnion('type', [
  request('ready', {}),
  request('focused', {}),
  request('open', { conversation }),
  request('open-tab', {}),
  request('load', { filter, before: z.number().optional() }),
  request('read', {}),
  request('draft', { conversation, draft }),
  /** `text` is the draft's, less the mentions that `to` came from. */
  request('send', { conversation, draft, text: z.string(), to: z.union([z.literal('all'), z.array(z.string())]) }),
  request('cancel', { id: z.string() }),
  request('retry', { id: z.string() }),
  answerRequest,
  goOnRequest,
  request('press', { key: z.enum(keys) }),
  request('watch-screen', { isOn: z.boolean() }),
  request('macro', { label: z.string() }),
  request('pick-files', {}),
  request('drop-files', { uris: z.array(z.string()) }),
  request('open-file', { path: z.string(), line: z.number(), column: z.number(), agent: z.string().nullable() }),
  request('copy', { text: z.string() }),
  request('insert', { text: z.string() }),
  request('attach', { agent: z.string().optional() }),
  request('new-agent', {}),
]);

export type Conversation = z.infer<typeof conversation>;
export type Draft = z.infer<typeof draft>;
export type Filter = z.infer<typeof filter>;
export type FromChat = z.infer<typeof fromChat>;

/** Of the agent whose conversation it is. */
export interface Abilities {
  commands: string[];
  has_modes: boolean;
  macros: { label: string; command: string }[];
}

export type ToChat =
  | { type: 'sessions'; sessions: Session[] }
  | { type: 'conversation'; conversation: Conversation | undefined; draft: Draft | undefined }
  | { type: 'history'; conversation: Conversation; filter: Filter; messages: Message[]; hasEarlier: boolean }
  | { type: 'filter'; filter: Filter }
  | { type: 'message'; message: Message }
  | { type: 'abilities'; conversation: Conversation; abilities: Abilities }
  /** With their colours and styles. */
  | { type: 'screen'; conversation: Conversation; lines: string[] }
  | { type: 'files'; files: string[] }
  /** The hub did not take it, so it goes back into the composer. */
  | { type: 'not-sent'; conversation: Conversation; draft: Draft; problem: string }
  | { type: 'problem'; problem: string }
  | { type: 'focus' };
