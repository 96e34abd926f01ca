import type { DialogKind } from '../../../protocol/model';

/** How a turn ended, or would if it ended now. */
export type Outcome =
  | { kind: 'answer'; text: string | undefined }
  | { kind: 'interrupted' }
  /** Its program, or the agent, came to an end. */
  | { kind: 'gone'; how: 'exited' | 'stopped' | 'closed' }
  | { kind: 'denied'; reason?: string }
  /** With a `problem`, every later turn would fail too. */
  | { kind: 'failed'; error: string; problem?: Omit<Problem, 'text'> };

export interface Problem {
  kind: 'login' | 'limit';
  text: string;
  /** When a limit is lifted, if the CLI said. */
  until?: number;
}

export interface Turn {
  /** Only an earlier release stores `asking`, which counts as `working`. */
  phase: 'idle' | 'working' | 'asking';
  /** Of its newest event. While idle, when the last one ended. */
  at: number;
  started_at?: number;
  /** The CLI's id for it. While idle, for the last one. */
  id?: string;
  /** The message that started it. */
  message_id?: string;
  /** Of the turn before, whose late events must not count for this one. */
  previous_id?: string;
  /** Its newest prompt. Unset until the CLI has told of one. */
  prompt?: { at: number; source: string };
  activity?: string;
  tool_at?: number;
  outcome?: Outcome & { at: number };
  /** It started a subagent, whose result may come after the agent's first answer. */
  has_background?: boolean;
  /** Digests of prompts that joined it. One may be told again, when the CLI gives it a turn of its own. */
  joined?: string[];
  /** Since when it has seemed to be over, with no word on how it ended. */
  resting_at?: number;
  /** While idle, a digest of how the last one ended, if that is known. */
  ended_with?: string;
}

/** One thing to decide. A dialog with several questions has one for each. */
export interface DialogPart {
  text: string;
  /** Empty where the CLI does not tell them, and they are then read from the screen. */
  choices: string[];
  multiple?: boolean;
  /** Set if it takes free text: `alone` in place of a choice, or else with the choice of that index. */
  text_goes?: 'alone' | number;
}

/** The indexes of the chosen ones, and free text. */
export interface Answer {
  choices: number[];
  text?: string;
}

/** A dialog as the CLI told of it, whatever its pane shows. */
export interface AskedDialog {
  /** The same for each source that tells of this dialog, and for no other dialog. */
  key: string;
  kind: DialogKind;
  parts: DialogPart[];
  /** Whatever its driver needs to answer it. */
  data?: unknown;
}

export type ReportedStatus = 'working' | 'waiting' | 'idle';

/** What the reducer knows of an agent. It is stored with the agent, and nothing else writes it. */
export interface AgentState {
  /** When its program was last started. */
  launched_at: number;
  /** It has been seen to take input since then. */
  ready: boolean;
  /** Its hooks or its plugin have told of something since then. */
  hooked: boolean;
  /** The time of the newest record that was taken from its transcript since then. */
  transcript_at?: number;
  /** Digests of the events of just that time, which a new hub reads again. */
  transcript_last?: string[];
  /** Its launch script has told that its program ended. A wrapper around it may still run. */
  has_exited?: boolean;
  /** Its CLI's own word on what it is doing. */
  reported?: { status: ReportedStatus; at: number };
  turn: Turn;
  /** Oldest first. `given` holds the answers to the parts before the current one. */
  dialogs?: (AskedDialog & { at: number; given: Answer[] })[];
  /** The keys of the last few that were closed, which a late event must not open again. */
  closed_dialogs?: string[];
  dialog_closed_at?: number;
  problem?: Problem;
  /** The prompt of a turn that was interrupted, which the CLI may have put back into its input box. */
  interrupted_message_id?: string;
  conversation_id?: string;
  /** The file in which its CLI records the current conversation. */
  transcript?: string;
  model?: string;
  mode?: string;
  mode_at?: number;
  context?: { tokens: number; window: number | null };
  /** The agent CLI that was seen behind this foreground program, such as a wrapper or ssh. */
  hidden_cli?: { backend: string; behind: string | undefined };
  status_line?: string;
  summary?: string;
}

/** What is forgotten each time the agent's program starts. */
export const stateAtLaunch = (at: number) =>
  ({
    launched_at: at,
    ready: false,
    hooked: false,
    transcript_at: undefined,
    transcript_last: undefined,
    has_exited: undefined,
    reported: undefined,
    turn: { phase: 'idle', at },
    dialogs: undefined,
    closed_dialogs: undefined,
    dialog_closed_at: undefined,
    problem: undefined,
    interrupted_message_id: undefined,
    hidden_cli: undefined,
  }) satisfies AgentState;
