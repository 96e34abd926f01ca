// What the cards ask of the editor, in the chat and on the dashboard alike.
import * as z from 'zod';
import { request } from './page-request';

const agent = z.string();

/** Choices count from 1. */
export const answerRequest = request('answer', {
  agent,
  dialog_id: z.string(),
  choices: z.array(z.number()),
  text: z.string(),
});

/** After a problem. */
export const goOnRequest = request('go-on', { agent, way: z.enum(['retry', 'restart']) });

export type CardRequest = z.infer<typeof answerRequest | typeof goOnRequest>;
export type DialogAnswer = Omit<z.infer<typeof answerRequest>, 'type'>;
export type WayOn = z.infer<typeof goOnRequest>['way'];
