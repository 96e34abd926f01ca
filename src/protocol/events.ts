import type { Lists, Message, Session, ZellijState } from './model';

/** The notification that follows `hub.watch`. The socket keeps changes in order. */
export const CHANGED = 'hub.changed';

/** Something that needs the person. Its kind is the name of the setting that turns it off. */
export interface Notice {
  kind: 'needsInput' | 'replies' | 'problems';
  session_id: string;
  agent: string | null;
  /** Set if it is about a run, or a job. */
  run?: string;
  job?: string;
  text: string;
}

export type Change =
  /** Only to one of the windows that have reported. */
  | { type: 'notices'; notices: Notice[] }
  /** Of a set-up or check command, only to the client whose call runs it. */
  | { type: 'output'; text: string }
  /** Why a wait may be long, only to the client whose call waits. */
  | { type: 'obstacle'; text: string }
  | { type: 'zellij'; zellij: ZellijState }
  | { type: 'lists'; lists: Partial<Lists> }
  | { type: 'session'; session: Session }
  | { type: 'session-removed'; id: string }
  | { type: 'message'; message: Message };
