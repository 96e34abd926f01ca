import * as z from 'zod';
import type { Message, Session } from './model';

/** One agent's messages, or with no agent the whole session's. */
const conversation = z.object({ session: z.string(), agent: z.string().optional() });

export const fromChat = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ready') }),
  z.object({ type: z.literal('open'), conversation }),
  z.object({ type: z.literal('send'), conversation, to: z.string(), text: z.string() }),
  z.object({ type: z.literal('cancel'), id: z.string() }),
  z.object({ type: z.literal('retry'), id: z.string() }),
  z.object({ type: z.literal('load-earlier'), before: z.number() }),
  z.object({ type: z.literal('read') }),
  z.object({ type: z.literal('attach') }),
  z.object({ type: z.literal('new-agent') }),
]);

export type Conversation = z.infer<typeof conversation>;
export type FromChat = z.infer<typeof fromChat>;

export type ToChat =
  | { type: 'sessions'; sessions: Session[] }
  | { type: 'conversation'; conversation: Conversation | undefined }
  | { type: 'history'; conversation: Conversation; messages: Message[]; hasEarlier: boolean }
  | { type: 'message'; message: Message }
  /** The hub did not take it, so the text goes back into the composer. */
  | { type: 'not-sent'; conversation: Conversation; text: string; problem: string }
  | { type: 'focus' };
