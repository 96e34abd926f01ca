import * as z from 'zod';
import { limits } from '../protocol/limits';
import { duration } from './duration';
import { repositoryPaths } from './worktrees';
import type { YamlFile } from './yaml-file';

const MAX_ENTRANTS = 20;

const text = z
  .string({ error: ({ input }) => (input === undefined ? 'is missing' : 'expected text') })
  .regex(/\S/, 'must not be empty')
  .refine((written) => !written.includes('\0'), 'must not hold a NUL character');

export const taskId = text.regex(
  /^(?:[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_-]{0,38}[\p{L}\p{M}\p{N}_])?)?$/u,
  'use up to 40 letters, digits and "_", with "-" between them',
);

const reference = z.union([z.string(), z.number()]).transform(String);
const backend = text.describe('The kind of agent, with any flags, such as "claude --model opus"');

const taskEntry = z.strictObject({
  id: taskId,
  prompt: text.describe('All that its agent needs to know'),
  backend: backend.optional(),
  role: text.optional().describe("Its agent's role"),
  depends_on: z
    .union([z.array(reference), reference, z.null()], 'expected a list of task ids')
    .transform((ids) => [...new Set([ids ?? []].flat())])
    .default([])
    .describe('The tasks whose results and code it needs'),
  worktree: z.boolean().optional().describe('Whether it gets a worktree of its own, as it does in a repository'),
  check: text.optional().describe('A shell command that its work must pass'),
  review: text.optional().describe('A role that must approve its work'),
  max_rounds: z.number().int().min(1).max(20).optional().describe('How often its work may be handed in'),
  timeout: duration.optional().describe('How long it may take, such as 30m'),
  grader: text.optional().describe('A shell command that prints a score as its last line'),
  grader_files: repositoryPaths.optional().describe("The grader's own files, which are kept from the agents"),
  grader_timeout: duration.optional().describe('How long the grader may take'),
  agents: z
    .union(
      [z.number().int().min(1).max(MAX_ENTRANTS), z.array(backend).min(1).max(MAX_ENTRANTS)],
      `expected a number from 1 to ${MAX_ENTRANTS}, or a list of backends`,
    )
    .optional()
    .describe('How many agents compete, or the backend of each'),
  budget: z
    .strictObject({ attempts: z.number().int().min(1).max(limits.attempts), time: duration })
    .partial()
    .optional()
    .describe('What all of them may use together'),
  lower_is_better: z.boolean().optional(),
});

export const planFile = z.strictObject(
  {
    name: text.max(limits.labelLength).optional().describe("The run's name, if not the file's"),
    max_workers: z.number().int().min(1).max(100).optional().describe('The most tasks that run at once'),
    backend: backend.optional(),
    base: text.optional().describe("What the run's branch starts from"),
    deliver: text.optional().describe('A shell command to run at the end, once you confirm'),
    tasks: z
      .array(taskEntry, {
        error: ({ input }) => (input === undefined ? 'is missing' : 'expected a list of "- " entries'),
      })
      .min(1, 'there must be at least one')
      .max(limits.tasks, `a plan can have ${limits.tasks} tasks`),
  },
  { error: ({ code }) => (code === 'invalid_type' ? 'expected a map with "tasks:"' : undefined) },
);

export type Plan = z.output<typeof planFile>;
export type PlannedTask = z.output<typeof taskEntry>;

const onlyWithGrader = ['grader_files', 'grader_timeout', 'agents', 'budget', 'lower_is_better'] as const;
const notWithGrader = ['check', 'review', 'max_rounds'] as const;

/** What is wrong is reported in the file. Undefined if its tasks could not even be read. */
export function readPlan(file: YamlFile): Plan | undefined {
  const plan = file.read([], planFile);
  if (!plan) {
    if (file.faults.length === 0) file.report([], 'the file is empty: a plan needs "tasks:"');
    return undefined;
  }
  const ids = plan.tasks.map(({ id }) => id);
  for (const [index, task] of plan.tasks.entries()) {
    const report = (cause: string, ...path: PropertyKey[]) => file.report(['tasks', index, ...path], cause);
    // Each names a branch, and some file systems ignore case.
    const first = ids.findIndex((id) => id.toLowerCase() === task.id.toLowerCase());
    if (first < index) report(`"${task.id}" is also the id on line ${file.lineOf(['tasks', first, 'id'])}`, 'id');
    for (const [place, id] of task.depends_on.entries())
      if (!ids.includes(id)) report(`there is no task "${id}"`, 'depends_on', place);
    for (const key of task.grader === undefined ? onlyWithGrader : notWithGrader)
      if (task[key] !== undefined)
        report(task.grader === undefined ? 'needs a grader' : 'does not go with a grader', key);
    if (task.grader !== undefined && task.worktree === false) report('a scored task needs worktrees', 'worktree');
  }
  const cycle = findCycle(plan.tasks);
  if (cycle)
    file.report(
      ['tasks', ids.indexOf(cycle[0] ?? ''), 'depends_on'],
      `these tasks form a cycle: ${cycle.join(' -> ')}`,
    );
  return plan;
}

function findCycle(tasks: PlannedTask[]): string[] | undefined {
  const cleared = new Set<string>();
  const visit = (id: string, trail: string[]): string[] | undefined => {
    if (trail.includes(id)) return [...trail.slice(trail.indexOf(id)), id];
    if (cleared.has(id)) return undefined;
    for (const next of tasks.find((task) => task.id === id)?.depends_on ?? []) {
      const cycle = visit(next, [...trail, id]);
      if (cycle) return cycle;
    }
    return void cleared.add(id);
  };
  return tasks.reduce<string[] | undefined>((found, { id }) => found ?? visit(id, []), undefined);
}
