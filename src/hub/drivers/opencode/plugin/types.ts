// The files of this folder run inside OpenCode, as they are. So they import only each other, Node, and types.

export interface Options {
  eventPrefix: string;
  socket: string;
  url: string;
  hookCommand: string;
  handoverCommand: string;
  newsCommand: string;
  abilitiesFile: string;
  /** OpenCode keeps no transcript file, so the plugin notes its token counts in this one. */
  usageFile: string;
  instructionsFile: string;
  mcp: { name: string; server: object };
  approvals: Approvals;
  /** What was selected when it last ran. */
  last: { mode?: string; model?: string };
  expectsView: boolean;
  mayUseRawClient: boolean;
}

export interface Approvals {
  commands: string[];
  folders: string[];
  /** Our MCP tools, by OpenCode's names for them: those that need no approval, and the others. */
  tools: string[];
  guardedTools: string[];
}

/** What the plugin can do in this OpenCode. */
export interface Abilities {
  hasView: boolean;
  hasRawClient: boolean;
}

/** What OpenCode's interface shows. Its server does not know this. */
export interface View {
  /** The conversation, or null on the first screen. Unset on any other. */
  session?: string | null;
  hasMenu: boolean;
  /** Unset while no input box is drawn. */
  selection?: Selection;
}

export interface Selection {
  agent: string;
  model: Model;
  variant?: string;
  /** It answers each permission dialog by itself. */
  isAuto: boolean;
}

export interface Model {
  providerID: string;
  modelID: string;
}

/** What the server's plugin asks of the interface's. */
export type ViewCall =
  | { type: 'look' | 'read-draft' | 'clear-draft' }
  | { type: 'show' | 'reopen'; sessionID: string }
  | { type: 'answer'; requestID: string; answers: string[][] }
  | { type: 'dismiss'; requestID: string };

export type HubRequest =
  | { type: 'prompt'; text: string }
  | { type: 'interrupt' | 'read-draft' | 'clear-draft' }
  | { type: 'permit'; dialog: string; reply: 'once' | 'always' | 'reject'; reason?: string }
  /** `followUp` goes to the model as a prompt, once the answer has stopped it. */
  | { type: 'answer'; dialog: string; answers: string[][]; followUp?: string };

export type Rules = string | Record<string, string | Record<string, string>>;

export interface Config {
  permission?: Rules;
  agent?: Record<string, { permission?: Rules } | undefined>;
  mcp?: Record<string, unknown>;
  instructions?: string[];
}

export interface Request {
  id: string;
  sessionID: string;
  tool?: { callID: string };
}

export interface PermissionRequest extends Request {
  permission: string;
  patterns: string[];
  metadata: Record<string, unknown>;
}

export interface QuestionRequest extends Request {
  questions: { question: string; options: { label: string }[] }[];
}

export interface CliError {
  name: string;
  data?: { message?: string; statusCode?: number; responseHeaders?: Record<string, string> };
}

export interface Message {
  id: string;
  sessionID: string;
  role: string;
  parentID?: string;
  finish?: string;
  error?: CliError;
  /** True in a summary that replaces the history. */
  summary?: unknown;
  time: { completed?: number };
}

export interface Part {
  id: string;
  sessionID: string;
  messageID: string;
  type: string;
  text?: string;
  synthetic?: boolean;
  tokens?: { input: number; output: number; reasoning: number; cache: { read: number; write: number } };
  state?: { status: string; metadata?: { background?: boolean; sessionId?: string } };
}

export type Status = { type: 'busy' | 'idle' } | { type: 'retry'; message: string; next: number };

export type CliEvent =
  | { type: 'session.status'; properties: { sessionID: string; status: Status } }
  | { type: 'session.error'; properties: { sessionID?: string; error?: CliError } }
  | { type: 'message.updated'; properties: { info: Message } }
  | { type: 'message.part.updated'; properties: { part: Part } }
  | { type: 'permission.asked'; properties: PermissionRequest }
  | { type: 'question.asked'; properties: QuestionRequest }
  | { type: 'permission.replied' | 'question.replied' | 'question.rejected'; properties: { requestID: string } };

export type Call<Data = unknown> = (input: object) => Promise<{ data?: Data; error?: unknown }>;

export interface Client {
  session: {
    create: Call<{ id: string }>;
    get: Call<{ parentID?: string }>;
    messages: Call<{ info: { role: string; model?: Model } }[]>;
    prompt: Call;
    promptAsync: Call;
    abort: Call;
  };
  postSessionIdPermissionsPermissionId: Call;
  /** Undocumented. It reaches the routes for which the client has no method. */
  _client?: { post?: Call };
}
