import * as z from 'zod';
import { tokens } from './activity';
import { runStates, taskStates } from './run-states';

const time = z.number().nullable();

/** One commit that was given to a grader. While it is graded, it has neither score nor problem. */
export const attempt = z.object({
  number: z.number(),
  agent: z.string(),
  message: z.string(),
  commit: z.string(),
  at: z.number(),
  score: z.number().nullable(),
  problem: z.string().nullable(),
});

export const gradedAttempt = attempt.extend({ feedback: z.string() });

export const contest = z.object({
  lower_is_better: z.boolean(),
  /** In the order in which they were made. */
  attempts: z.array(attempt),
  /** The number of the best. */
  best: z.number().nullable(),
  attempts_left: z.number(),
  ends_at: time,
});

export const task = z.object({
  id: z.string(),
  state: z.enum(taskStates),
  reason: z.string().nullable(),
  /** The start of its prompt. */
  title: z.string(),
  backend: z.string(),
  role: z.string().nullable(),
  depends_on: z.array(z.string()),
  /** Its agent, or while it is reviewed its reviewer. Null once that is closed. */
  agent_id: z.string().nullable(),
  agent: z.string().nullable(),
  worktree_id: z.string().nullable(),
  /** What was checked, reviewed and merged. */
  commit: z.string().nullable(),
  /** How often its agent has been given it, or been sent back to it. */
  round: z.number(),
  started_at: time,
  ended_at: time,
  contest: contest.nullable(),
  /** The scored task in which it competes. */
  entrant_of: z.string().nullable(),
});

export const run = z.object({
  id: z.string(),
  name: z.string(),
  kind: z.enum(['plan', 'goal', 'delegate', 'job']),
  state: z.enum(runStates),
  reason: z.string().nullable(),
  session_id: z.string().nullable(),
  cwd: z.string(),
  /** Null while it has none. Its worktree has the run's id. */
  branch: z.string().nullable(),
  job_id: z.string().nullable(),
  deliver: z.object({ command: z.string(), delivered: z.boolean() }).nullable(),
  started_at: z.number(),
  ended_at: time,
  tasks: z.array(task),
});

export const runEvent = z.object({
  seq: z.number(),
  at: z.number(),
  task: z.string().nullable(),
  kind: z.enum(['state', 'prompt', 'result', 'check', 'review', 'attempt', 'screen', 'deliver']),
  text: z.string(),
});

export const runDetail = run.extend({
  tasks: z.array(task.extend({ prompt: z.string(), result: z.string().nullable(), tokens: tokens.nullable() })),
  tokens: tokens.nullable(),
  events: z.array(runEvent),
});

export const note = z.object({
  id: z.number(),
  at: z.number(),
  author: z.string(),
  run: z.string().nullable(),
  tags: z.array(z.string()),
  text: z.string(),
});

export type AttemptView = z.infer<typeof attempt>;
export type ContestView = z.infer<typeof contest>;
export type TaskView = z.infer<typeof task>;
export type RunView = z.infer<typeof run>;
export type RunEvent = z.infer<typeof runEvent>;
export type RunDetail = z.infer<typeof runDetail>;
export type Note = z.infer<typeof note>;
