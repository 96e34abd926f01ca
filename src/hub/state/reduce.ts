import { stateAtLaunch, type AgentState } from '../base/store/agent-state';
import { closeAnsweredDialog, closeDialogs, openDialog, takePartAnswer } from './reduce-dialogs';
import { applyToTurn, digestOf, endIfReportedOver, endTurn, finalOutcomeOf } from './reduce-turn';
import type { EventOf, Reduction, StateEvent } from './state-event';

/** The one way in which an agent's state changes. Events may come late, twice, or not at all. */
export function reduce(state: AgentState, event: StateEvent): Reduction {
  const next: Reduction = { state: { ...state }, effects: [] };
  if (event.source === 'transcript' && !takeIfNew(next.state, event)) return next;
  if (event.source === 'hook' && event.at >= state.launched_at) next.state.hooked = true;
  apply(next, event);
  endIfReportedOver(next);
  return next;
}

/** A transcript is read from its start by each new hub. */
function takeIfNew(state: AgentState, { sent_id: _, typed_id: __, ...event }: StateEvent): boolean {
  const digest = digestOf(JSON.stringify(event));
  const taken = event.at === state.transcript_at ? (state.transcript_last ?? []) : [];
  if (event.at < (state.transcript_at ?? 0) || taken.includes(digest)) return false;
  state.transcript_at = event.at;
  state.transcript_last = [...taken, digest];
  return true;
}

function apply(next: Reduction, event: StateEvent): void {
  const { state } = next;
  switch (event.type) {
    case 'launched':
      if (event.has_run) next.effects.push({ type: 'conversation', at: event.at });
      endTurn(next, { kind: 'gone', how: 'exited' }, event.at);
      return void Object.assign(state, stateAtLaunch(event.at));
    case 'gone':
      if (event.at < state.launched_at) return;
      state.has_exited ??= event.by_script;
      endTurn(next, finalOutcomeOf(state.turn) ?? { kind: 'gone', how: event.how }, event.at);
      closeDialogs(state, undefined, event.at);
      return void Object.assign(state, { ready: false, reported: undefined });
    case 'box-cleared':
      return void (state.interrupted_message_id = undefined);
    case 'ready':
      return void (state.ready = true);
    case 'hidden-cli':
      return void (state.hidden_cli = event.hidden_cli);
    case 'pulse':
      return void Object.assign(state, event.pulse);
    case 'problem':
      return void (state.problem = event.at < state.turn.at ? state.problem : event.problem);
    case 'problem-lifted':
      return void (state.problem = undefined);
    case 'facts':
      return takeFacts(state, event);
    case 'conversation':
      state.conversation_id = event.id;
      state.transcript = event.transcript ?? state.transcript;
      return void next.effects.push({ type: 'conversation', at: event.at });
    case 'status':
      return takeStatus(state, event);
    case 'dialog':
      return openDialog(state, event);
    case 'dialog-closed':
      return closeDialogs(state, event.key, event.at);
    case 'part-answered':
      return takePartAnswer(state, event);
    default:
      return applyToTurn(next, event);
  }
}

function takeFacts(state: AgentState, { at, model, mode, context, transcript }: EventOf<'facts'>): void {
  // A transcript that is read from its start tells of earlier launches too.
  const isOld = at < state.launched_at;
  state.model = isOld ? (state.model ?? model) : (model ?? state.model);
  state.context = context ?? state.context;
  state.transcript = transcript ?? state.transcript;
  if (mode === undefined || at < (state.mode_at ?? 0) || mode === state.mode) return;
  state.mode = mode;
  state.mode_at = at;
}

function takeStatus(state: AgentState, { status, at }: EventOf<'status'>): void {
  const before = state.reported;
  if (at < (before?.at ?? 0)) return;
  // A repeated "idle" is news only while a turn is open, whose start and end it may have missed.
  if (status === before?.status && (status !== 'idle' || state.turn.phase === 'idle')) return;
  state.reported = status && { status, at };
  if (status !== 'idle') state.turn = { ...state.turn, resting_at: undefined };
  if (before?.status === 'waiting' && status !== undefined) closeAnsweredDialog(state, at);
}
