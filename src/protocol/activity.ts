import * as z from 'zod';
import { agentStatuses } from './statuses';

/** `input` holds `cached`, and `output` holds reasoning. */
export const tokens = z.object({ input: z.number(), cached: z.number(), output: z.number() });

/** A time with one status. A turn is one of work, with the waits for the person that interrupt it. */
const stretch = z.object({
  status: z.enum(agentStatuses),
  from: z.number(),
  /** Null while it lasts. */
  to: z.number().nullable(),
  tokens: tokens.nullable(),
});

const agentUsage = z.object({
  id: z.string(),
  name: z.string(),
  backend: z.string(),
  closed: z.boolean(),
  turns: z.number(),
  tools: z.number(),
  /** Null where no transcript gives them. */
  tokens: tokens.nullable(),
});

export const usage = z.object({ agents: z.array(agentUsage), tokens: tokens.nullable() });

export const activity = z.object({
  now: z.number(),
  usage,
  timelines: z.array(
    z.object({
      agent: z.string(),
      stretches: z.array(stretch),
      tools: z.array(z.object({ at: z.number(), text: z.string() })),
    }),
  ),
  /** How many messages went from one to another. Null is the person. */
  talk: z.array(z.object({ from: z.string().nullable(), to: z.string().nullable(), messages: z.number() })),
});

export type Tokens = z.infer<typeof tokens>;
export type Stretch = z.infer<typeof stretch>;
export type Usage = z.infer<typeof usage>;
export type Activity = z.infer<typeof activity>;
