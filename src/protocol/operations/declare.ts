import * as z from 'zod';
import { limits } from '../limits';
import { message, messageState } from '../model';

/** The inputs that make a repeated request the same request: a new id, and the time of the first try. */
export const repeatRule = z.object({ id_in: z.string().optional(), time_in: z.string().optional() });

export type RepeatRule = z.infer<typeof repeatRule>;

/** If the hub goes away before it answers, the caller is told, since a second request might do it twice. */
export const operation = <I extends z.ZodObject, O extends z.ZodType>(description: string, input: I, output: O) => ({
  description,
  input,
  output,
  repeat: undefined as RepeatRule | undefined,
});

/** It does no harm when it reaches the hub twice, so a client that loses the hub asks again. */
export const repeatable = <I extends z.ZodObject, O extends z.ZodType>(
  description: string,
  input: I,
  output: O,
  repeat: Partial<Record<keyof RepeatRule, keyof I['shape'] & string>> = {},
) => ({ ...operation(description, input, output), repeat });

export const nothing = z.object({});
export const word = z.string().refine((text) => !text.includes('\0'), 'must not hold a NUL character');
export const label = z
  .string()
  .max(limits.labelLength)
  .regex(/^[^\x00-\x1f\x7f-\x9f]+$/, 'must be one line of text'); // eslint-disable-line no-control-regex
export const seconds = z.number().min(0).max(limits.waitSeconds);
export const timeout = seconds.optional().describe('Give up after this long');
export const amount = z.number().int().min(0);
export const color = z
  .string()
  .regex(/^#?[\da-f]{6}$|^rgb:[\da-f]{2}\/[\da-f]{2}\/[\da-f]{2}$/i, 'must be six hex digits, such as #003366');

export const inSession = z.object({ session: word.optional().describe('The Zellij session, if not your own') });
export const atTarget = inSession.extend({ target: word.describe("An agent's name, or a pane id") });

export const verdict = z.object({
  id: z.string(),
  state: messageState,
  reason: z.string().optional(),
  reply: message.optional(),
});
