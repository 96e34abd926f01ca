import * as z from 'zod';
import { cleanups, runStates } from './run-states';

export const job = z.object({
  id: z.string(),
  name: z.string(),
  cron: z.string(),
  timezone: z.string(),
  repo: z.string(),
  base: z.string().nullable(),
  prompt: z.string().nullable(),
  plan: z.string().nullable(),
  backend: z.string().nullable(),
  max_seconds: z.number(),
  cleanup: z.enum(cleanups),
  session: z.string(),
  paused: z.boolean(),
  /** The agent that added or changed it, until the person enables it. */
  proposed_by: z.string().nullable(),
  next_at: z.number().nullable(),
});

/** A run of a job, or a time that was skipped since the run before it had not ended. */
export const jobTime = z.object({
  run: z.string().nullable(),
  state: z.enum([...runStates, 'skipped']),
  reason: z.string().nullable(),
  branch: z.string().nullable(),
  started_at: z.number(),
  ended_at: z.number().nullable(),
});

/** With its newest times first. */
export const listedJob = job.extend({ history: z.array(jobTime) });

export type JobView = z.infer<typeof listedJob>;
export type JobTime = z.infer<typeof jobTime>;
