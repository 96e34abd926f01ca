import * as z from 'zod';
import { limits } from '../limits';
import { row } from '../model';
import { amount, atTarget, color, inSession, label, nothing, operation, repeatable, seconds } from './declare';

const last = amount.optional().describe('Only this many lines, from the end');
const reported = z.string().max(limits.labelLength);
const dump = z.object({ pane_id: z.string(), text: z.string() });

export const paneOperations = {
  'pane.list': repeatable(
    'List the agents and terminal panes',
    inSession,
    z.array(row.extend({ is_caller: z.boolean() })),
  ),
  'pane.identify': repeatable("Print this pane's id", nothing, row),
  'pane.dump': repeatable("Print a pane's scrollback", atTarget.extend({ last }), dump),
  'pane.dump-all': repeatable(
    'Print the scrollback of every agent',
    inSession.extend({ last }),
    z.array(
      z.object({ name: z.string(), pane_id: z.string().nullable(), text: z.string(), problem: z.string().optional() }),
    ),
  ),
  'pane.screen': repeatable(
    "Give a pane's screen, once it differs from the one with the digest `seen`",
    atTarget.extend({
      styled: z.boolean().default(false),
      output_only: z.boolean().default(false).describe("Leave out an agent CLI's input box, and what is below it"),
      seen: z.string().optional(),
      wait_seconds: seconds.default(0),
    }),
    z.object({ session_id: z.string(), pane_id: z.string(), lines: z.array(z.string()), digest: z.string() }),
  ),
  'pane.focus': operation(
    'Show a pane to the person, once more than `after_clients` terminals are attached',
    atTarget.extend({ after_clients: amount.default(0) }),
    nothing,
  ),
  'pane.rename': operation('Give an agent or a pane a new name', atTarget.extend({ name: label }), row),
  'pane.color': operation(
    "Set a pane's colours, or with neither reset them",
    atTarget.extend({ fg: color.optional(), bg: color.optional() }),
    row,
  ),
  'pane.float': operation('Make a pane float, or put it back among the others', atTarget, row),
  'pane.register': operation(
    "Count a pane's program as an agent",
    atTarget.extend({ name: label.optional(), capabilities: z.array(label).max(100).default([]) }),
    row,
  ),
  'pane.unregister': operation('Stop counting a registered program as an agent', atTarget, nothing),
  'pane.report': operation(
    "Record what a pane's program says of its own status",
    atTarget.extend({ status: reported, on_focus: reported.optional() }),
    nothing,
  ),
  'pane.close': operation('Close an agent or a pane', atTarget, z.object({ closed: z.string() })),
};
