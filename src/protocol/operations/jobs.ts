import * as z from 'zod';
import { jobTime, listedJob } from '../jobs';
import { cleanups } from '../run-states';
import { run } from '../runs';
import { amount, nothing, operation, seconds, word } from './declare';

const cron = word.max(200).describe('Five fields: minute, hour, day, month, weekday');
const timezone = word.max(100).optional().describe("An IANA time zone, such as Europe/Berlin, if not the machine's");
const atJob = z.object({ job: word.describe("A job's name") });
/** `expected` is `termsOf` the job as the person saw it, since an agent may change it while they read. */
const atSeenJob = atJob.extend({ expected: z.string().optional() });

/** In an edit, what is left out stays, and empty text clears. */
const settings = z.object({
  name: word,
  cron,
  timezone,
  repo: word.optional().describe('A folder of the repository, if not the current one'),
  base: word.optional().describe('The branch that each run starts from'),
  prompt: z.string().optional(),
  plan: word.optional().describe("A plan's path, in place of a prompt"),
  backend: word.optional().describe('The kind of agent, such as claude or codex, with any flags'),
  max_seconds: seconds.positive().optional().describe('A run is killed after this long'),
  cleanup: z.enum(cleanups).optional().describe("What becomes of a run's worktree"),
  session: word.optional().describe('The Zellij session for its agents'),
});

export const jobOperations = {
  'job.add': operation(
    'Schedule a prompt or a plan. A job that an agent adds stays paused until the person enables it',
    settings.extend({ paused: z.boolean().default(false) }),
    listedJob,
  ),
  'job.edit': operation('Change a job', settings.partial().extend(atJob.shape), listedJob),
  'job.list': operation('List the jobs', nothing, z.array(listedJob)),
  'job.pause': operation('Keep a job from starting', atJob, listedJob),
  'job.resume': operation('Enable a paused or proposed job', atSeenJob, listedJob),
  'job.run': operation('Start a job now', atSeenJob, run),
  'job.remove': operation('Delete a job, and keep its runs', atJob, nothing),
  'job.history': operation(
    "List a job's runs, newest first",
    atJob.extend({ last: amount.default(20) }),
    z.array(jobTime),
  ),
  'job.preview': operation(
    'Print the next three times of a cron expression',
    z.object({ cron, timezone, after: word.max(100).optional() }),
    z.object({ timezone: z.string(), times: z.array(z.string()) }),
  ),
};
