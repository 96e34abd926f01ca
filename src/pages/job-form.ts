import * as z from 'zod';
import { request } from './page-request';
import { cleanups } from '../protocol/run-states';

const text = z.string();

/** As the person types them. */
const fields = z.object({
  name: text,
  cron: text,
  timezone: text,
  repo: text,
  base: text,
  work: z.enum(['prompt', 'plan']),
  prompt: text,
  plan: text,
  backend: text,
  duration: text,
  cleanup: z.enum(cleanups),
});

export const fromJobForm = z.discriminatedUnion('type', [
  request('ready', {}),
  request('preview', { cron: text, timezone: text }),
  request('save', { fields }),
  request('cancel', {}),
]);

export type JobFields = z.infer<typeof fields>;
export type FromJobForm = z.infer<typeof fromJobForm>;

export interface JobFormStart {
  title: string;
  fields: JobFields;
  /** To choose from. */
  backends: string[];
  plans: string[];
}

export type ToJobForm =
  | ({ type: 'start' } & JobFormStart)
  | { type: 'preview'; cron: string; timezone: string; times: string[]; problem?: string }
  | { type: 'problem'; problem: string };
