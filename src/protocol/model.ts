import * as z from 'zod';
import { envelope } from './envelope';
import { listedJob } from './jobs';
import { run } from './runs';
import { agentStatuses, messageStates } from './statuses';
import { worktree } from './worktrees';

export const agentStatus = z.enum(agentStatuses);
export const messageState = z.enum(messageStates);

/** What an agent asks the person. Its id lasts as long as it stays open. Several questions come one after the other. */
export const dialog = z.object({
  id: z.string(),
  kind: z.enum(['permission', 'question', 'plan', 'other']),
  text: z.string(),
  /** It was read from a screen that does not show all of it. */
  is_cut: z.boolean(),
  /** Empty if they cannot be read. */
  choices: z.array(z.string()),
  /** Several choices may be given. */
  multiple: z.boolean(),
  /** It takes a reason, feedback or a free answer. */
  takes_text: z.boolean(),
});

/** A terminal pane, an agent, or both. A stopped agent has no pane; the agent's fields are null for a plain pane. */
export const row = z.object({
  id: z.string().nullable(),
  name: z.string().nullable(),
  session: z.string(),
  pane_id: z.string().nullable(),
  backend: z.string().nullable(),
  status: agentStatus.nullable(),
  cwd: z.string().nullable(),
  title: z.string(),
  tab: z.string().nullable(),
  tab_id: z.number().nullable(),
  floating: z.boolean(),
  branch: z.string().nullable(),
  /** The path of the worktree that we made for it. */
  worktree: z.string().nullable(),
  role: z.string().nullable(),
  /** The path of its feature's brief. */
  brief: z.string().nullable(),
  /** The agent that started it. */
  parent_id: z.string().nullable(),
  command: z.string().nullable(),
  exited: z.boolean(),
  exit_status: z.number().nullable(),
  backend_name: z.string().nullable(),
  adopted: z.boolean(),
  /** What a program said that it can do, when it registered. */
  capabilities: z.array(z.string()),
  activity: z.string().nullable(),
  dialog: dialog.nullable(),
  /** Why its turns would fail, such as a refused key. Its queue waits meanwhile. */
  problem: z.string().nullable(),
  /** When it got its status. */
  since: z.number().nullable(),
  model: z.string().nullable(),
  mode: z.string().nullable(),
  context: z.object({ tokens: z.number(), window: z.number().nullable() }).nullable(),
  status_line: z.string().nullable(),
  summary: z.string().nullable(),
  stalled: z.boolean(),
  /** What its program last said of itself with a `pane_status` pipe. */
  reported_status: z.string().nullable(),
  /** How many it has sent or been sent. */
  messages: z.number(),
  unread: z.number(),
  pending: z.number(),
  held_reason: z.string().nullable(),
  conversation_id: z.string().nullable(),
  /** What a stop would lose, as a sentence. Null when a resume brings everything back. */
  stop_warning: z.string().nullable(),
});

/** `live` is false for a session that has ended but still has agents to bring back. */
export const session = z.object({ id: z.string(), name: z.string(), live: z.boolean(), rows: z.array(row) });

export const message = envelope.extend({
  to: z.string(),
  state: messageState,
  reason: z.string().optional(),
  seq: z.number(),
  session_id: z.string(),
  from_agent: z.string().nullable(),
  to_agent: z.string().nullable(),
  /** Sent through us, typed into the pane, or the final text of a turn. */
  source: z.enum(['sent', 'pane', 'turn']),
  unread: z.boolean(),
  /** The tools of the turn that it started. */
  tools: z.array(z.object({ at: z.number(), text: z.string() })).optional(),
});

const zellijState = z.discriminatedUnion('state', [
  z.object({ state: z.literal('ready'), version: z.string(), path: z.string() }),
  z.object({ state: z.enum(['missing', 'too-old']), problem: z.string() }),
]);

/** Each is sent whole when any of it changes. */
const lists = z.object({ worktrees: z.array(worktree), runs: z.array(run), jobs: z.array(listedJob) });

export const snapshot = lists.extend({ zellij: zellijState, sessions: z.array(session) });

export const fileProblem = z.object({
  file: z.string(),
  line: z.number(),
  severity: z.enum(['error', 'warning']),
  message: z.string(),
});

export const bookmark = z.object({
  number: z.number(),
  name: z.string(),
  desc: z.string().nullable(),
  labels: z.array(z.string()),
  exec: z.boolean(),
  file: z.string(),
  line: z.number(),
  /** Expanded. Null if there is a problem. */
  command: z.string().nullable(),
  problem: z.string().nullable(),
  warnings: z.array(z.string()),
});

export type BookmarkView = z.infer<typeof bookmark>;
export type Dialog = z.infer<typeof dialog>;
export type DialogKind = Dialog['kind'];
export type FileProblem = z.infer<typeof fileProblem>;
export type AgentStatus = z.infer<typeof agentStatus>;
export type MessageState = z.infer<typeof messageState>;
export type Row = z.infer<typeof row>;
export type Session = z.infer<typeof session>;
export type Message = z.infer<typeof message>;
export type ZellijState = z.infer<typeof zellijState>;
export type Lists = z.infer<typeof lists>;
export type Snapshot = z.infer<typeof snapshot>;
