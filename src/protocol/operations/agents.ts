import * as z from 'zod';
import { keys } from '../keys';
import { limits } from '../limits';
import { agentStatus, row } from '../model';
import { placements } from '../placement';
import { atTarget, color, inSession, nothing, operation, repeatable, seconds, timeout, verdict, word } from './declare';

export const agentOperations = {
  'agent.spawn': operation(
    'Start an agent',
    inSession.extend({
      command: z
        .array(word)
        .default([])
        .describe('The program and its arguments, such as ["claude"]. A role may supply it'),
      role: word.optional().describe('Its instructions: planner, researcher, coder, reviewer, or one of the project'),
      feature: word.optional().describe('Work on the branch agent/FEATURE/ROLE, in a worktree, with a shared brief'),
      worktree: z.boolean().default(false).describe('Work on a branch of its own, in a worktree'),
      base: word.optional().describe('What that branch starts from, if not the current one'),
      name: word.optional(),
      cwd: word.optional(),
      prompt: z.string().optional().describe('A first message'),
      color: color.optional(),
      placement: z.enum(placements).optional().describe('A tab of its own, or a stack or a column beside yours'),
      bootstrap: z.boolean().default(true),
      conversation_id: z
        .string()
        .regex(/^\w[\w.:-]*$/, 'must be an id as the agent CLI shows it')
        .optional(),
      wait_seconds: seconds.default(8),
    }),
    row.extend({ prompt: verdict.optional(), warnings: z.array(z.string()) }),
  ),
  'agent.start-wrapped': operation(
    "For our shim: the script that starts, as a full agent, the CLI which this agent's wrapper has called",
    z.object({ backend: word, command: z.array(z.string()).min(1) }),
    z.object({ script: z.string().nullable() }),
  ),
  'agent.stop': operation('Stop an agent, and keep its name, conversation and queue', atTarget, row),
  'agent.resume': operation(
    'Start a stopped or exited agent again',
    atTarget.extend({ wait_seconds: seconds.default(8) }),
    row,
  ),
  'agent.restart': operation('Stop an agent and resume it', atTarget.extend({ wait_seconds: seconds.default(8) }), row),
  'agent.interrupt': operation("Stop an agent's current turn", atTarget, row.extend({ interrupted: z.boolean() })),
  'agent.set-status': operation("Set this agent's own status line", z.object({ text: z.string() }), row),
  'agent.explain': repeatable(
    'Say what gave an agent its status, and why its messages wait',
    atTarget,
    row.extend({
      status: agentStatus,
      because: z.string(),
      evidence: z.object({ pane: z.string(), screen: z.string(), title: z.string(), hook: z.string() }),
      sources: z.array(z.object({ name: z.string(), in_use: z.boolean(), without: z.string() })),
      waiting: z.array(verdict),
    }),
  ),
  'agent.answer': operation(
    "Choose in an agent's dialog, if it is still the one with `dialog_id`",
    atTarget.extend({
      choice: z.string().min(1).optional(),
      choices: z.array(z.string().min(1)).default([]),
      text: z.string().max(limits.messageBytes).optional(),
      dialog_id: z.string().optional(),
    }),
    z.object({ text: z.string(), choice: z.string() }),
  ),
  'agent.press': operation("Press one key in an agent's pane", atTarget.extend({ key: z.enum(keys) }), nothing),
  'agent.abilities': operation(
    "List an agent's own slash commands, and say whether it has a mode switch",
    atTarget,
    z.object({ commands: z.array(z.string()), has_modes: z.boolean() }),
  ),
  'agent.ping': repeatable(
    'Check that an agent is alive, at no cost of a model turn',
    atTarget.extend({ timeout_seconds: seconds.default(3) }),
    row.extend({ milliseconds: z.number() }),
  ),
  'agent.wait': repeatable(
    'Wait until an agent is idle with no message in its queue, or has another status',
    atTarget.extend({ until: z.array(agentStatus).min(1).default(['idle']), timeout_seconds: timeout }),
    row,
  ),
};
