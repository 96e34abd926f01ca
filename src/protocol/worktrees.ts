import * as z from 'zod';

const changedFile = z.object({
  path: z.string(),
  status: z.enum(['added', 'modified', 'deleted', 'renamed']),
  /** Its path before a rename. */
  from: z.string().optional(),
});

export const reviewVerdict = z.enum(['APPROVE', 'REVISE']);

/** A branch and folder that we made, and the work in them. It outlasts its agent. */
export const worktree = z.object({
  id: z.string(),
  name: z.string(),
  /** `missing`: its folder was deleted by hand. */
  state: z.enum(['ready', 'missing', 'removed']),
  /** Null once its agent is closed. */
  agent_id: z.string().nullable(),
  session_id: z.string().nullable(),
  run_id: z.string().nullable(),
  path: z.string(),
  /** The person's checkout. */
  root: z.string(),
  branch: z.string(),
  base: z.string(),
  /** Where it is merged unless another branch is named. */
  into: z.string().nullable(),
  ahead: z.number(),
  changed: z.number(),
  uncommitted: z.number(),
  /** The first 200, except from `worktree.diff`. */
  files: z.array(changedFile),
  /** The other worktrees that change some of the same files. */
  overlaps: z.array(z.object({ name: z.string(), files: z.array(z.string()) })),
  /** A reviewer's, on the work as it now is. */
  verdict: reviewVerdict.nullable(),
});

export const role = z.object({
  name: z.string(),
  description: z.string(),
  backend: z.string().nullable(),
  /** Null for one that is built in. */
  file: z.string().nullable(),
});

export type ChangedFile = z.infer<typeof changedFile>;
export type ReviewVerdict = z.infer<typeof reviewVerdict>;
export type WorktreeView = z.infer<typeof worktree>;
