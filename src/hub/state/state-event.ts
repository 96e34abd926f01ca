import type { AgentState, Answer, Outcome } from '../base/store/agent-state';
import type { Happening, Source } from '../drivers/shared/events';
import type { Pulse } from './pulse';

/** What the hub itself knows of an agent: what it did, and what it saw in the pane. */
export type HubHappening =
  /** `has_run`: its script says so. Else we are about to open its pane. */
  | { type: 'launched'; has_run?: true }
  | { type: 'gone'; how: 'exited' | 'stopped' | 'closed'; by_script?: true }
  /** With no message it is a slash command, which may start no turn. */
  | { type: 'submitted'; message_id: string | undefined }
  | { type: 'submit-failed' }
  | { type: 'interrupt-sent' }
  | { type: 'box-cleared' }
  | { type: 'ready' }
  /** The evidence that there is says that the open turn is over. */
  | { type: 'at-rest' }
  | { type: 'hidden-cli'; hidden_cli: AgentState['hidden_cli'] }
  | { type: 'pulse'; pulse: Pulse }
  /** With no answer, the dialog starts again at its first part. */
  | { type: 'part-answered'; key: string; answer: Answer | undefined }
  | { type: 'problem-lifted' };

export interface PromptOrigin {
  /** The message of ours that the prompt holds. */
  sent_id?: string;
  /** A new id, if it holds words that the person typed in the pane. */
  typed_id?: string;
}

export type OwnHappening = HubHappening | Happening;

export type StateEvent = OwnHappening & PromptOrigin & { at: number; source: Source | 'hub'; turn?: string };

export type EventOf<Type extends StateEvent['type']> = Extract<StateEvent, { type: Type }>;

/** What others must record, in the same transaction as the new state. */
export type Effect = { at: number } & (
  | { type: 'turn-began' }
  | ({ type: 'prompt'; text: string } & PromptOrigin)
  | { type: 'tool'; activity: string; message_id: string | undefined }
  | { type: 'turn-ended'; outcome: Outcome | undefined; message_id: string | undefined }
  /** What there is to resume may have changed. */
  | { type: 'conversation' }
);

/** A copy of the state that the reducer's steps change, and the effects so far. */
export interface Reduction {
  state: AgentState;
  effects: Effect[];
}

/** Whether anything but the screen tells of its turns. */
export const tellsOfTurns = ({ hooked, transcript_at }: AgentState): boolean => hooked || transcript_at !== undefined;
