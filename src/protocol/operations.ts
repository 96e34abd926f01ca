import * as z from 'zod';
import { limits } from './limits';
import { agentStatus, message, messageState, row, snapshot } from './model';

const operation = <I extends z.ZodType, O extends z.ZodType>(description: string, input: I, output: O) => ({
  description,
  input,
  output,
});

const nothing = z.object({});
const word = z.string().refine((text) => !text.includes('\0'), 'must not hold a NUL character');
const seconds = z.number().min(0).max(limits.waitSeconds);
const messageId = z.string().regex(/^[\w-]{1,64}$/, 'must be 1 to 64 letters, digits, _ or -');
const inSession = z.object({ session: word.optional() });
const atTarget = inSession.extend({ target: word });
const build = z.object({ version: z.string(), built_at: z.number() });

/** Who is calling. It is said once, on connecting. */
export const caller = z.object({
  kind: z.enum(['cli', 'editor']),
  cwd: z.string(),
  env: z.record(z.string(), z.string()),
});

const verdict = z.object({
  id: z.string(),
  state: messageState,
  reason: z.string().optional(),
  reply: message.optional(),
});

export const operations = {
  'hub.hello': operation('Say who is calling', caller, build),
  'hub.status': operation(
    "Show the hub's process id and version",
    nothing,
    z.object({ pid: z.number(), version: z.string() }),
  ),
  'hub.stop': operation('Stop the hub, and leave the agents running', nothing, z.object({ pid: z.number() })),
  'hub.watch': operation('Take a snapshot, and be told of every change after it', nothing, snapshot),
  'hub.refresh': operation(
    'Look for Zellij and its sessions again',
    z.object({ zellij_path: word.optional() }),
    nothing,
  ),

  'session.create': operation(
    'Start a Zellij session in the background',
    z.object({ name: word, cwd: word.optional() }),
    z.object({ id: z.string(), name: z.string() }),
  ),
  'session.attach-command': operation(
    'Give the command that attaches a terminal to a session',
    inSession,
    z.object({
      program: z.string(),
      args: z.array(z.string()),
      env: z.record(z.string(), z.string()),
      clients: z.number(),
    }),
  ),
  'session.resume': operation(
    "Bring back a session's stopped agents, and the session itself if it has ended",
    inSession.extend({ wait_seconds: seconds.default(8) }),
    z.object({ resumed: z.array(row), problems: z.array(z.string()) }),
  ),

  'pane.list': operation(
    'List the agents and terminal panes',
    inSession,
    z.array(row.extend({ is_caller: z.boolean() })),
  ),
  'pane.identify': operation("Print this pane's id", nothing, row),
  'pane.dump': operation(
    "Print a pane's scrollback",
    atTarget.extend({ last: z.number().int().min(0).optional() }),
    z.object({ pane_id: z.string(), text: z.string() }),
  ),
  'pane.focus': operation(
    'Show a pane to the person, once more than `after_clients` terminals are attached',
    atTarget.extend({ after_clients: z.number().int().min(0).default(0) }),
    nothing,
  ),
  'pane.close': operation('Close an agent or a pane', atTarget, z.object({ closed: z.string() })),

  'backend.list': operation(
    'List the kinds of agent, and whether each is installed',
    z.object({ cwd: word.optional() }),
    z.object({
      backends: z.array(
        z.object({ id: z.string(), name: z.string(), command: z.array(z.string()), installed: z.boolean() }),
      ),
      problems: z.array(z.string()),
    }),
  ),
  'folder.trust': operation(
    "Let a folder's .rz/config.yaml take effect",
    z.object({ folder: word, trusted: z.boolean().default(true) }),
    z.object({ folder: z.string(), trusted: z.boolean() }),
  ),

  'agent.spawn': operation(
    'Start an agent in a tab of its own',
    inSession.extend({
      command: z.array(word).min(1),
      name: word.optional(),
      cwd: word.optional(),
      prompt: z.string().optional(),
      color: z
        .string()
        .regex(/^#?[\da-f]{6}$/i, 'must be six hex digits, such as #003366')
        .optional(),
      bootstrap: z.boolean().default(true),
      conversation_id: z
        .string()
        .regex(/^\w[\w.:-]*$/, 'must be an id as the agent CLI shows it')
        .optional(),
      wait_seconds: seconds.default(8),
    }),
    row.extend({ prompt: verdict.optional(), warnings: z.array(z.string()) }),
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
  'agent.explain': operation(
    'Say what gave an agent its status, and why its messages wait',
    atTarget,
    row.extend({
      status: agentStatus,
      because: z.string(),
      evidence: z.object({ pane: z.string(), screen: z.string(), title: z.string(), hook: z.string() }),
      waiting: z.array(verdict),
    }),
  ),

  'message.send': operation(
    'Send a message to an agent',
    atTarget.extend({
      id: messageId.optional(),
      text: z.string(),
      kind: z.enum(['chat', 'ping', 'pong']).default('chat'),
      ref: z.string().min(1).max(128).optional(),
      from: z.string().optional(),
      raw: z.boolean().default(false),
      now: z.boolean().default(false),
      wait_seconds: seconds.optional(),
    }),
    verdict,
  ),
  'message.log': operation(
    'Print the messages of an agent, or of the whole session',
    inSession.extend({
      target: word.optional(),
      last: z.number().int().min(0).optional(),
      before_seq: z.number().int().optional(),
    }),
    z.array(message),
  ),
  'message.show': operation('Print the whole text of one message', z.object({ id: z.string() }), message),
  'message.cancel': operation('Withdraw a message that is still waiting', z.object({ id: z.string() }), verdict),
  'message.retry': operation('Try again with a message that was not delivered', z.object({ id: z.string() }), verdict),
  'message.mark-read': operation(
    'Mark the replies of an agent, or of the whole session, as read',
    inSession.extend({ target: word.optional() }),
    nothing,
  ),
};

export type OperationName = keyof typeof operations;
/** As a caller writes it. */
export type Input<N extends OperationName> = z.input<(typeof operations)[N]['input']>;
/** As the hub sees it: checked, with defaults filled in. */
export type Request<N extends OperationName> = z.output<(typeof operations)[N]['input']>;
export type Output<N extends OperationName> = z.output<(typeof operations)[N]['output']>;
export type Caller = z.infer<typeof caller>;
export type Verdict = z.infer<typeof verdict>;
