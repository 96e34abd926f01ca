import type { Message, Session, ZellijState } from './model';

/** The notification that follows `hub.watch`. The socket keeps changes in order. */
export const CHANGED = 'hub.changed';

export type Change =
  | { type: 'zellij'; zellij: ZellijState }
  | { type: 'session'; session: Session }
  | { type: 'session-removed'; id: string }
  | { type: 'message'; message: Message };
