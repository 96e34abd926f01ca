import { createHash } from 'node:crypto';
import type { AgentState, Outcome, Turn } from '../base/store/agent-state';
import { readPulse } from './pulse';
import { closeDialogs, hasJustClosedDialog } from './reduce-dialogs';
import { tellsOfTurns, type EventOf, type Reduction } from './state-event';

type TurnEvent = EventOf<
  | 'submitted'
  | 'submit-failed'
  | 'at-rest'
  | 'interrupt-sent'
  | 'prompt'
  | 'continued'
  | 'turn-started'
  | 'tool'
  | 'tool-done'
  | 'outcome'
  | 'turn-ended'
>;

/** Time for a transcript, or a hook that found the disk full, to tell how a turn ended. */
const LAST_WORD_MS = 1200;

export function applyToTurn(next: Reduction, event: TurnEvent): void {
  const { state } = next;
  const { turn } = state;
  const isOpen = turn.phase !== 'idle';
  switch (event.type) {
    case 'submitted':
      endTurn(next, turn.outcome, event.at);
      return openTurn(state, event.at, { message_id: event.message_id });
    case 'submit-failed':
      return hasBegun(turn) ? undefined : endTurn(next, undefined, turn.at);
    case 'interrupt-sent':
      // It is the cause unless the CLI gives another.
      return isOpen && !finalOutcomeOf(turn)
        ? touch(state, event, { outcome: { kind: 'interrupted', at: event.at } })
        : undefined;
    case 'at-rest':
      return isOpen ? takeRest(next, event.at) : undefined;
  }
  if (isLate(turn, event)) {
    // It is still proof of delivery.
    if (event.type === 'prompt' && event.sent_id !== undefined)
      next.effects.push({ type: 'prompt', at: event.at, text: event.text, sent_id: event.sent_id });
    return;
  }
  switch (event.type) {
    case 'prompt':
      return takePrompt(next, event);
    case 'tool':
      return takeTool(next, event);
    case 'tool-done':
      return isOpen ? touch(state, event, { activity: undefined }) : undefined;
    case 'turn-started':
      enterTurn(next, event);
      return touch(state, event, {});
    case 'continued':
      if (!isOpen) enterTurn(next, event);
      return touch(state, event, { id: event.turn ?? state.turn.id, outcome: outcomeAfter(state.turn, event.at) });
    case 'outcome':
    case 'turn-ended':
      return takeOutcome(next, event);
  }
}

/** Whether the CLI has told of anything in it. */
export const hasBegun = ({ prompt, tool_at, id, outcome }: Turn): boolean =>
  [prompt, tool_at, id, outcome].some((sign) => sign !== undefined);

/** What an agent says while its subagent works is no answer to keep if the turn is cut short. */
export const finalOutcomeOf = ({ outcome, has_background }: Turn): Outcome | undefined =>
  has_background && outcome?.kind === 'answer' ? undefined : outcome;

export function endIfReportedOver(next: Reduction): void {
  const { turn, reported } = next.state;
  const { outcome } = turn;
  if (outcome && !turn.has_background && reported?.status === 'idle' && reported.at >= outcome.at)
    endTurn(next, outcome, Math.max(reported.at, turn.at));
}

export function endTurn({ state, effects }: Reduction, given: Outcome | undefined, at: number): void {
  const { turn } = state;
  if (turn.phase === 'idle') return;
  const wasAsking =
    state.dialogs !== undefined ||
    (hasJustClosedDialog(state, Math.max(at, restingSince(state))) &&
      (state.dialog_closed_at ?? 0) >= (turn.started_at ?? 0));
  const outcome = wasAsking && (!given || given.kind === 'interrupted') ? ({ kind: 'denied' } as const) : given;
  state.turn = {
    phase: 'idle',
    at,
    id: turn.id ?? turn.previous_id,
    joined: turn.joined,
    ended_with: given && digestOf(given),
  };
  closeDialogs(state, undefined, Infinity);
  state.dialog_closed_at = undefined;
  state.interrupted_message_id = outcome?.kind === 'answer' ? undefined : turn.message_id;
  if (outcome?.kind === 'failed' && outcome.problem) state.problem = { ...outcome.problem, text: outcome.error };
  if (outcome?.kind === 'answer') Object.assign(state, { problem: undefined }, readPulse(outcome.text ?? ''));
  effects.push({ type: 'turn-ended', at, outcome, message_id: turn.message_id });
}

const restingSince = ({ turn, reported }: AgentState): number =>
  reported?.status === 'idle' ? reported.at : (turn.resting_at ?? 0);

function isLate(turn: Turn, event: TurnEvent): boolean {
  if (turn.phase !== 'idle')
    return event.at < (turn.started_at ?? 0) || (event.turn !== undefined && event.turn === turn.previous_id);
  // A turn whose end was only concluded may still tell how it ended.
  const isOfLastTurn = event.turn !== undefined && event.turn === turn.id && turn.ended_with !== undefined;
  return event.at < turn.at || (isOfLastTurn && event.type !== 'continued' && event.type !== 'prompt');
}

function takeRest(next: Reduction, at: number): void {
  const { state } = next;
  const { turn } = state;
  const hasNoMoreToTell = !tellsOfTurns(state) || (turn.outcome !== undefined && !turn.has_background);
  if (hasNoMoreToTell || at - (turn.resting_at ?? at) >= LAST_WORD_MS) endTurn(next, turn.outcome, turn.at);
  else state.turn = { ...turn, resting_at: turn.resting_at ?? at };
}

function takePrompt(next: Reduction, event: EventOf<'prompt'>): void {
  const { state, effects } = next;
  const { at, source, text, sent_id } = event;
  const { turn } = state;
  const told = { prompt: { at, source } };
  const isOtherTurn = event.turn !== undefined && turn.id !== undefined && event.turn !== turn.id;
  const isAnswered = turn.outcome !== undefined && turn.outcome.at <= at;
  if (turn.prompt?.source === source && turn.prompt.at >= at) return;
  if (turn.prompt && turn.prompt.source !== source && !isAnswered && !isOtherTurn) {
    if (source === 'hook') touch(state, event, told);
    return;
  }

  const digest = digestOf(text);
  const typed_id = turn.joined?.includes(digest) && turn.prompt?.source !== source ? undefined : event.typed_id;
  const isSameTurn = event.turn !== undefined && event.turn === turn.id;
  const joins = turn.phase !== 'idle' && (isSameTurn || turn.has_background || (!turn.prompt && !isAnswered));
  const isFirst = !joins || !turn.prompt;
  if (!joins) {
    endTurn(next, turn.outcome, at);
    openTurn(state, at, {});
  }
  if (isFirst) effects.push({ type: 'turn-began', at });
  touch(state, event, {
    ...told,
    id: event.turn ?? state.turn.id,
    message_id: state.turn.message_id ?? sent_id ?? typed_id,
    outcome: undefined,
    joined: isFirst ? turn.joined?.filter((other) => other !== digest) : [...(turn.joined ?? []), digest].slice(-5),
  });
  if (typed_id !== undefined) state.problem = undefined;
  effects.push({ type: 'prompt', at, text, sent_id, typed_id });
}

function takeTool(next: Reduction, event: EventOf<'tool'>): void {
  const { state, effects } = next;
  const { at, activity } = event;
  const isToldByHooks = event.source === 'transcript' && state.turn.prompt?.source === 'hook';
  const isRepeat = at < (state.turn.tool_at ?? 0) || (at === state.turn.tool_at && activity === state.turn.activity);
  enterTurn(next, event);
  const { turn } = state;
  touch(state, event, { has_background: turn.has_background || event.isSubagent, outcome: outcomeAfter(turn, at) });
  if (isToldByHooks || isRepeat) return;
  touch(state, event, { activity, tool_at: at });
  effects.push({ type: 'tool', at, activity, message_id: turn.message_id });
}

function takeOutcome(next: Reduction, event: EventOf<'outcome' | 'turn-ended'>): void {
  const { state } = next;
  const { at, outcome } = event;
  if (state.turn.phase === 'idle') {
    const { ended_with } = state.turn;
    const hasText = outcome?.kind === 'failed' || (outcome?.kind === 'answer' && outcome.text);
    const isRetold =
      ended_with !== undefined && (event.source === 'transcript' || (outcome && ended_with === digestOf(outcome)));
    if (!hasText || isRetold) return;
  }
  enterTurn(next, event);
  const known = state.turn.outcome;
  if (event.type === 'turn-ended') return endTurn(next, outcome ?? known, Math.max(at, state.turn.at));
  // An answer that was followed by more work is not the turn's.
  const isSuperseded = at < (known?.at ?? 0) || at < (state.turn.tool_at ?? 0);
  if (!isSuperseded) touch(state, event, { outcome: { ...event.outcome, at } });
}

/** Makes the open turn the one that the event belongs to, whose start we may have missed. */
function enterTurn(next: Reduction, event: TurnEvent): void {
  const { turn } = next.state;
  const isOther = event.turn !== undefined && turn.id !== undefined && event.turn !== turn.id && !turn.has_background;
  if (isOther) endTurn(next, turn.outcome, event.at);
  if (next.state.turn.phase === 'idle') openTurn(next.state, event.at, { id: event.turn });
}

function openTurn(state: AgentState, at: number, known: Pick<Turn, 'id' | 'message_id'>): void {
  const { id, joined } = state.turn;
  state.turn = {
    phase: 'working',
    at,
    started_at: at,
    previous_id: id === known.id ? undefined : id,
    joined,
    ...known,
  };
  state.interrupted_message_id = undefined;
}

function touch(state: AgentState, event: TurnEvent, changes: Partial<Turn>): void {
  const { turn } = state;
  state.turn = {
    ...turn,
    at: Math.max(turn.at, event.at),
    id: turn.id ?? event.turn,
    resting_at: undefined,
    ...changes,
  };
}

const outcomeAfter = ({ outcome }: Turn, at: number) => (outcome && outcome.at > at ? outcome : undefined);

export function digestOf(told: string | Outcome): string {
  const text = typeof told === 'string' ? told : told.kind === 'answer' ? (told.text ?? '') : told.kind;
  return createHash('sha256').update(text.trim()).digest('hex').slice(0, 12);
}
