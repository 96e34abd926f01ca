// A plain program counts as started once its first output has settled, or after a silent second.
import type { ScreenRules } from '../../config/screen-rules';
import type { Pane } from '../../zellij/panes';
import type { AgentState } from '../base/store/agent-state';
import type { Agent } from '../base/store/agents';
import { isSmall, type Look } from './look';
import { hasBegun } from './reduce-turn';
import { tellsOfTurns, type OwnHappening } from './state-event';

const SETTLED_MS = { afterOutput: 250, silent: 1000, atMost: 8000 };
// A CLI may show its input box, and then replace it with a start-up dialog.
const BOX_KEPT_MS = 700;
// Time for a start-up dialog to be drawn and read, where the CLI already calls itself idle.
const REPORTED_READY_MS = 3000;
// A script may install packages, or ask the person something, before it starts its CLI.
const WRAPPER_WITHIN_MS = 300_000;
const LOADS_WITHIN_MS = 45_000;
// The screen lags behind a submit, and runs ahead of a turn's last hook.
const CALM_MS = { screenOnly: 700, usual: 1000, dialog: 2000, subagent: 600_000 };
// A working CLI animates a spinner or streams text.
const STILL_MS = 8000;
const TURN_BEGINS_WITHIN_MS = 10_000;

type Subject = AgentState & Pick<Agent, 'adopted' | 'backend' | 'expects_cli'>;

/** What a look at its pane adds to what is known of an agent. */
export function eventsOfLook(agent: Subject, look: Look, isLoading = false): OwnHappening[] {
  const { occupant, newPulse, at } = look;
  if (at < agent.launched_at) return [];
  const isOpen = agent.turn.phase !== 'idle' && agent.turn.at < at;
  if (occupant.holds === 'nothing') return isOpen || agent.dialogs ? [{ type: 'gone', how: occupant.why }] : [];
  // No script of ours tells that the person has started it again.
  if (agent.adopted && look.hasComeBack) return [{ type: 'launched' }];

  const events: OwnHappening[] = [];
  if (Object.keys(newPulse).length > 0) events.push({ type: 'pulse', pulse: newPulse });
  if (!agent.ready && isReady(agent, look, isLoading)) events.push({ type: 'ready' });
  if (at >= (agent.problem?.until ?? Infinity)) events.push({ type: 'problem-lifted' });
  if (occupant.holds !== 'cli')
    return isOpen && occupant.holds !== 'unclear' ? [...events, { type: 'gone', how: 'exited' }] : events;

  // Stored, so that a later screen which matches no rule is held, even by another hub, and not typed into.
  const hidden_cli = { backend: occupant.backend.id, behind: look.pane?.foreground };
  if (hidden_cli.backend !== agent.backend && hiddenCliOf(agent, look.pane) !== hidden_cli.backend)
    events.push({ type: 'hidden-cli', hidden_cli });
  if (hasDialogGone(agent, look)) events.push({ type: 'dialog-closed' });
  if (isOpen && isAtRest(agent, look, occupant.rules)) events.push({ type: 'at-rest' });
  return events;
}

/** The agent CLI that was seen behind the program that is still in the foreground. */
export function hiddenCliOf({ hidden_cli }: AgentState, pane: Pane | undefined): string | undefined {
  const isSameProgram = !pane?.foreground || !hidden_cli?.behind || pane.foreground === hidden_cli.behind;
  return isSameProgram ? hidden_cli?.backend : undefined;
}

function isReady(agent: Subject, look: Look, isLoading: boolean): boolean {
  const { at, occupant, reading, boxSince, calmSince, stillSince, lines } = look;
  const { launched_at, reported } = agent;
  if (occupant.holds !== 'cli') {
    if (agent.expects_cli) return at - launched_at >= WRAPPER_WITHIN_MS;
    if (at - launched_at >= SETTLED_MS.atMost) return true;
    return lines.length === 0 ? at - launched_at >= SETTLED_MS.silent : at - stillSince >= SETTLED_MS.afterOutput;
  }
  // One that was found running may be in the middle of a real turn. Any other shows signs of work as it loads.
  const mayBeLoading = agent.turn.phase === 'idle' && !agent.adopted;
  if (mayBeLoading && ((isLoading && at - launched_at < LOADS_WITHIN_MS) || calmSince === undefined)) return false;
  if (boxSince !== undefined)
    return at - Math.max(boxSince, launched_at, mayBeLoading ? (calmSince ?? at) : 0) >= BOX_KEPT_MS;
  if (reading?.shows === 'dialog' || lines.length === 0) return false;
  const saysIdleSince = reported
    ? reported.status === 'idle'
      ? reported.at
      : at
    : agent.hooked && isSmall(look)
      ? stillSince
      : at;
  return at - saysIdleSince >= REPORTED_READY_MS;
}

/** With no source of status, nothing else tells that the person has answered in the pane. */
function hasDialogGone({ dialogs, reported }: AgentState, { at, boxSince }: Look): boolean {
  const newest = dialogs?.at(-1);
  return (
    !reported && newest !== undefined && boxSince !== undefined && at - Math.max(boxSince, newest.at) >= CALM_MS.dialog
  );
}

function isAtRest(state: AgentState, look: Look, rules: ScreenRules): boolean {
  const { turn, reported } = state;
  const { at, reading, title, calmSince, stillSince } = look;
  const isAwaited = turn.message_id !== undefined && !hasBegun(turn);
  const isOverdue = at - turn.at >= TURN_BEGINS_WITHIN_MS;
  if (reported) {
    const isOfThisTurn = reported.at >= (turn.started_at ?? 0) && !isAwaited;
    const isCommand = turn.message_id === undefined && !hasBegun(turn);
    return reported.status === 'idle' && (isOfThisTurn || isCommand || isOverdue);
  }

  const isScreenOnly = !tellsOfTurns(state);
  const calmMs = isScreenOnly
    ? CALM_MS.screenOnly
    : turn.has_background && !turn.outcome
      ? CALM_MS.subagent
      : CALM_MS.usual;
  if (calmSince === undefined || at - Math.max(calmSince, turn.at) < calmMs) return false;
  if (isAwaited && !isScreenOnly && !isOverdue) return false;
  const isBox = reading?.shows === 'input';
  if (state.dialogs && !isBox) return false;
  const showsNoWork = isBox && reading.activity === 'idle';
  // Zellij holds back the title of a pane that is scrolled up.
  const isTitleIdle = title === 'idle' && (isScreenOnly || reading?.shows !== 'scrollback');
  if (isTitleIdle || (showsNoWork && rules.idle !== undefined)) return true;
  // A missing sign of work is no evidence against a CLI that would have told of its turn's end.
  const mayGuess = isScreenOnly || turn.outcome !== undefined || !hasBegun(turn);
  const isStill = at - Math.max(stillSince, turn.at) >= STILL_MS;
  return mayGuess && (showsNoWork || isStill || (isScreenOnly && reading?.shows === 'unknown'));
}
