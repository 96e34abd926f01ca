import type { AgentState } from '../base/store/agent-state';
import type { EventOf } from './state-event';

const CLOSED_KEYS_KEPT = 20;
/** Two sources that tell of one answer do so within this time. */
const SAME_ANSWER_MS = 1500;

export function openDialog(state: AgentState, { dialog, at }: EventOf<'dialog'>): void {
  const { turn, dialogs = [], closed_dialogs = [] } = state;
  if (dialog.parts.length === 0 || at < (turn.started_at ?? turn.at) || closed_dialogs.includes(dialog.key)) return;
  const isKnown = dialogs.some(({ key }) => key === dialog.key);
  state.dialogs = isKnown
    ? dialogs.map((open) => (open.key === dialog.key ? { ...open, ...dialog } : open))
    : [...dialogs, { ...dialog, at, given: [] }];
}

/** With no key, all that were open by then. */
export function closeDialogs(state: AgentState, key: string | undefined, at: number): void {
  const { dialogs = [], closed_dialogs = [] } = state;
  const keys = key === undefined ? dialogs.filter((open) => open.at <= at).map((open) => open.key) : [key];
  if (keys.length === 0) return;
  const left = dialogs.filter((open) => !keys.includes(open.key));
  if (left.length < dialogs.length) state.dialog_closed_at = at;
  state.dialogs = left.length > 0 ? left : undefined;
  state.closed_dialogs = [...new Set([...closed_dialogs, ...keys])].slice(-CLOSED_KEYS_KEPT);
}

/** The CLI has stopped waiting, so the person has answered in the pane. */
export function closeAnsweredDialog(state: AgentState, at: number): void {
  if (hasJustClosedDialog(state, at)) return;
  const [oldest] = state.dialogs ?? [];
  if (oldest && oldest.at <= at) closeDialogs(state, oldest.key, at);
  state.dialog_closed_at = at;
}

export const hasJustClosedDialog = ({ dialog_closed_at }: AgentState, at: number): boolean =>
  dialog_closed_at !== undefined && at - dialog_closed_at < SAME_ANSWER_MS;

export function takePartAnswer(state: AgentState, { key, answer }: EventOf<'part-answered'>): void {
  state.dialogs = state.dialogs?.map((open) =>
    open.key === key ? { ...open, given: answer ? [...open.given, answer] : [] } : open,
  );
}
