import * as z from 'zod';
import { limits } from '../limits';
import { contest, gradedAttempt, note, run, runDetail, runEvent, task } from '../runs';
import { amount, inSession, label, nothing, operation, repeatable, seconds, timeout, word } from './declare';

/** Chosen by the caller, so that a request repeated after a lost connection does nothing twice. */
const requestId = z.string().max(64).optional();
const backend = word.optional().describe('The kind of agent, such as claude or codex, with any flags');
const start = inSession.extend({ request_id: requestId, cwd: word.optional(), backend });
const base = word.optional().describe("What the run's branch starts from, if not the current one");
const atRun = z.object({ run: word.describe("A run's id, or the name of its plan") });
const atTask = atRun.extend({ task: word });
const inRun = z.object({ run: word.optional().describe("A run's id, if not the one that you work in") });
const tags = z.array(label).max(20).default([]);

export const runOperations = {
  'run.plan': repeatable(
    'Start a plan: a YAML file of tasks, which agents do side by side',
    start.extend({ file: word.describe('The path of the plan'), base }),
    run,
    { id_in: 'request_id' },
  ),
  'run.check': operation('Check a plan, and start nothing', start.extend({ file: word, base }), run),
  'run.goal': repeatable(
    'Have a researcher and a planner propose the tasks for a goal',
    start.extend({
      goal: z.string(),
      base,
      autonomous: z.boolean().default(false),
      max_waves: z.number().int().min(1).max(limits.waves).optional(),
    }),
    run,
    { id_in: 'request_id' },
  ),
  'run.delegate': repeatable(
    'Give one task to a new agent beside you, and wait for its result',
    start.extend({
      prompt: z.string().describe('All that the agent needs to know'),
      role: word.optional(),
      timeout_seconds: seconds.positive().optional().describe('Fail the task after this long'),
    }),
    z.object({ run: z.string(), state: task.shape.state, text: z.string().nullable(), reason: z.string().nullable() }),
    { id_in: 'request_id' },
  ),
  'run.list': repeatable('List the runs, newest first', z.object({ last: amount.default(20) }), z.array(run)),
  'run.show': repeatable(
    "Show a run's tasks, with their results, times and tokens",
    inRun.extend({ events: z.boolean().default(false).describe('Also every prompt, check and verdict') }),
    runDetail,
  ),
  'run.wait': repeatable(
    'Wait until a run has ended, or with `after_seq` until a state has changed',
    atRun.extend({ after_seq: amount.optional(), timeout_seconds: timeout }),
    z.object({ run, changes: z.array(runEvent), is_over: z.boolean() }),
  ),
  'run.pause': operation('Start nothing new in a run, and let its running turns finish', atRun, run),
  'run.resume': operation('Go on with a paused run', atRun, run),
  'run.cancel': operation("Close a run's agents, and keep their work", atRun, run),
  'run.retry': operation('Start a task again, with a new agent and worktree', atTask, run),
  'run.accept': operation("Merge a blocked or failed task's work as it is, with no check or review", atTask, run),
  'run.approve': operation(
    'Start the tasks that were proposed',
    atRun.extend({
      drop: z.array(word).default([]),
      /** The ids that the person was shown. */
      expected: z.array(word).optional(),
    }),
    run,
  ),
  'run.deliver': operation("Run a completed run's deliver command", atRun, run),

  'task.done': repeatable(
    'End your task, and give its result',
    z.object({
      request_id: requestId,
      text: z.string().default('').describe('What you did or found, for whoever goes on from here'),
      file: word.optional().describe('A text file that holds the result'),
    }),
    z.object({ run: z.string(), task: z.string(), text: z.string() }),
    { id_in: 'request_id' },
  ),
  'task.blocked': repeatable(
    'Say that you cannot finish your task, so that the person is told',
    z.object({ request_id: requestId, reason: z.string() }),
    z.object({ run: z.string(), task: z.string(), text: z.string() }),
    { id_in: 'request_id' },
  ),
  'task.add': operation(
    "Propose a task for a goal's plan",
    inRun.extend({
      id: word.describe('A short name: letters, digits, "-" and "_"'),
      prompt: z.string().describe('All that its agent needs to know'),
      depends_on: z.array(word).default([]).describe('Ids of tasks that were added before'),
      role: word.optional(),
      review: word.optional().describe('A role that must approve the work'),
      backend,
      check: word.optional(),
    }),
    task,
  ),
  'task.eval': repeatable(
    'Commit your work on a scored task, and have it graded',
    z.object({ request_id: requestId, message: z.string().min(1).max(2000).describe('What you tried') }),
    gradedAttempt.extend({ best_score: z.number().nullable(), attempts_left: z.number() }),
    { id_in: 'request_id' },
  ),
  'task.leaderboard': repeatable(
    "List all agents' attempts at a scored task, best first",
    inRun.extend({ task: word.optional() }),
    contest.extend({ attempts: z.array(gradedAttempt) }),
  ),

  'note.add': operation(
    "Add to the project's notes, which outlast runs and agents",
    z.object({ text: z.string(), tags }),
    note,
  ),
  'note.search': repeatable(
    "Search the project's notes. With no query, list the newest",
    z.object({ query: z.string().max(1000).default(''), tags, last: amount.default(20) }),
    z.array(note),
  ),
  'note.remove': operation('Delete a note', z.object({ id: amount }), nothing),
};
