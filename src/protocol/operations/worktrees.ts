import * as z from 'zod';
import { fileProblem } from '../model';
import { reviewVerdict, role, worktree } from '../worktrees';
import { inSession, nothing, operation, timeout, word } from './declare';

const atWork = inSession.extend({ target: word.describe('The name of an agent that has a worktree') });

const removal = z.object({ name: z.string(), saved_files: z.number(), saved_commits: z.number() });

export const worktreeOperations = {
  'role.list': operation(
    'List the roles that an agent can be given',
    z.object({ cwd: word.optional() }),
    z.object({ roles: z.array(role), problems: z.array(fileProblem) }),
  ),

  'worktree.list': operation("List the agents' worktrees, and those that can be restored", nothing, z.array(worktree)),
  'worktree.refresh': operation('Look again at the worktree around a file', z.object({ file: word }), nothing),
  'worktree.diff': operation(
    'Print all that an agent has changed since its base, committed or not',
    atWork.extend({ files_only: z.boolean().default(false).describe('Leave out the diff, and list the files') }),
    worktree.extend({ diff: z.string(), base_commit: z.string(), head: z.string() }),
  ),
  'worktree.read': operation(
    'Give a file as it is in a commit',
    z.object({ id: z.string(), commit: z.string().regex(/^[\da-f]+$/), file: word }),
    z.object({ base64: z.string() }),
  ),
  'worktree.branches': operation('List the branches that it could be merged into', atWork, z.array(z.string())),
  'worktree.review': operation(
    "Give an agent's changes to a reviewer, and wait for its verdict",
    atWork.extend({ reviewer: word.describe('The agent that reviews'), timeout_seconds: timeout }),
    z.object({ verdict: reviewVerdict.nullable(), text: z.string(), reviewer: z.string() }),
  ),
  'worktree.merge': operation(
    "Merge an agent's branch, if the result passes the project's check",
    atWork.extend({
      into: word.optional().describe('The branch to merge into, if not its base'),
      squash: z.boolean().default(false),
      message: z.string().min(1).optional().describe("The merge commit's message"),
      uncommitted: z
        .enum(['refuse', 'commit', 'leave'])
        .default('refuse')
        .describe('What to do about uncommitted files'),
      check: z.boolean().default(true),
    }),
    z.object({
      state: z.enum(['merged', 'up-to-date', 'conflict', 'check-failed']),
      name: z.string(),
      /** To send `feedback` to. */
      agent_id: z.string().nullable(),
      session_id: z.string().nullable(),
      into: z.string(),
      commit: z.string().nullable(),
      conflicts: z.array(z.string()),
      /** The check's. Null if none ran. */
      output: z.string().nullable(),
      /** Why nothing was merged, for the person, and for the agent. */
      reason: z.string().nullable(),
      feedback: z.string().nullable(),
    }),
  ),
  'worktree.remove': operation('Close an agent, and delete its worktree and branch after saving them', atWork, removal),
  'worktree.restore': operation(
    'Bring back a removed agent, with its branch and files',
    atWork,
    worktree.extend({ warnings: z.array(z.string()) }),
  ),
  'worktree.clean': operation(
    'Remove every finished agent that has a worktree in this repository',
    z.object({ cwd: word.optional(), dry_run: z.boolean().default(false) }),
    z.object({ finished: z.array(z.string()), removed: z.array(removal), problems: z.array(z.string()) }),
  ),
  'worktree.forget': operation('Delete for good what was saved of a removed agent', atWork, nothing),
};
