import type { AgentStatus } from '../../protocol/model';
import type { AgentState } from '../base/store/agent-state';
import { textOfLines } from '../drivers/screen/lines';
import type { Backend } from '../drivers/shared/backend';
import { isSmall, showsWork, type Look } from './look';
import { hasJustClosedDialog } from './reduce-dialogs';
import { dialogOnScreen, suspendedDialog, toldDialog, type ShownDialog } from './shown-dialog';
import { tellsOfTurns } from './state-event';

export interface Judgement {
  status: AgentStatus;
  because: string;
  dialog?: ShownDialog;
}

export interface Evidence {
  now: number;
  state: AgentState;
  /** The last look at its pane since it was launched. */
  look: Look | undefined;
  /** What a program has said of itself with `pane_status`. */
  paneReport?: string;
}

const STARTING_MS = 90_000;
const FROZEN_MS = 4000;
const DRAWN_WITHIN_MS = 1500;
// A screen that is being drawn, or a slow start, is not yet a question.
const UNREAD_STILL_MS = { ready: 3000, starting: 15_000 };

const statusOfReport = new Map<string | undefined, AgentStatus>([
  ['running', 'working'],
  ['pending', 'needs-input'],
  ['idle', 'idle'],
  ['done', 'idle'],
  ['error', 'idle'],
]);

/** The one place where a status is decided. What the CLI says outranks its screen, and unknown is never idle. */
export function judge(evidence: Evidence): Judgement {
  const { state, look, paneReport } = evidence;
  const occupant = look?.occupant;
  if (occupant?.holds === 'nothing')
    return {
      status: occupant.why,
      because: occupant.why === 'exited' ? 'its program has ended' : 'it has no running pane',
    };
  if (look && occupant?.holds === 'cli')
    return whyItAsks(evidence, look, occupant.backend) ?? judgeCli(evidence, look, occupant.backend);

  const status = statusOfReport.get(paneReport);
  if (look && status) return { status, because: `it reported "${paneReport}"` };
  if (!state.ready) return { status: 'starting', because: 'its first output has not settled' };
  return {
    status: 'unknown',
    because: look ? 'it is not an agent CLI whose screen we can read' : 'its pane has not been read yet',
  };
}

function whyItAsks({ now, state }: Evidence, look: Look, { driver }: Backend): Judgement | undefined {
  const asks = (because: string, dialog: ShownDialog): Judgement => ({ status: 'needs-input', because, dialog });
  const { turn, reported } = state;
  const { reading, title, lines } = look;
  const end = textOfLines(lines.filter(({ text }) => text !== '').slice(-3));
  if (driver?.suspended?.test(end)) return asks('it was suspended', suspendedDialog(look));
  const told = toldDialog(state, look);
  if (told) return asks('it told of a dialog', told);
  // A screen still shows a dialog for a moment after its answer, and one that is older than an event says nothing.
  const isScreenBehind = turn.phase !== 'idle' && (look.at <= turn.at || (reported && hasJustClosedDialog(state, now)));
  if (isScreenBehind && reported?.status !== 'waiting') return undefined;
  if (reported?.status === 'waiting')
    return reported.at <= (state.dialog_closed_at ?? 0) && hasJustClosedDialog(state, now)
      ? undefined
      : asks('it says that it waits for the person', dialogOnScreen(look));
  if (reading?.shows === 'dialog') return asks('the screen shows a dialog', dialogOnScreen(look));
  const isTitleLive = reading?.shows !== 'scrollback' || !tellsOfTurns(state);
  // A title asks before its dialog is drawn, and until after it has gone.
  const isTitleAhead = tellsOfTurns(state) && look.at - look.wordsSince < DRAWN_WITHIN_MS;
  if (title === 'dialog' && isTitleLive && !isTitleAhead && !hasJustClosedDialog(state, now))
    return asks('its title asks for the person', dialogOnScreen(look));
  return undefined;
}

function judgeCli({ now, state }: Evidence, look: Look, { driver }: Backend): Judgement {
  const { turn, reported, ready, launched_at } = state;
  const { reading, title } = look;
  if (turn.phase !== 'idle') return { status: 'working', because: 'a turn has started and not ended' };
  if (reported && reported.status !== 'idle') return { status: 'working', because: 'it says that it is working' };

  const isCovered = reading?.shows === 'unknown' || (reading?.shows === 'input' && !reading.hasFocus);
  const saysIdle = reported !== undefined || tellsOfTurns(state);
  // In a small pane, or with rules that never fitted, an unread screen says nothing against the CLI's own word.
  const isUnreadable = (saysIdle && isSmall(look)) || (reported !== undefined && !look.hasShownBox);
  const hasStoodStill = look.at - look.wordsSince >= UNREAD_STILL_MS[ready ? 'ready' : 'starting'];
  if (driver && isCovered && !isUnreadable && hasStoodStill && look.lines.length > 0 && title !== 'working')
    return {
      status: 'needs-input',
      because: 'something else has taken the place of its input box',
      dialog: dialogOnScreen(look),
    };

  if (!ready && now - launched_at < STARTING_MS)
    return { status: 'starting', because: 'its input box has not settled yet' };
  // Zellij holds back a scrolled pane's output, title included.
  if (reading?.shows === 'scrollback' && saysIdle)
    return { status: 'idle', because: 'no turn is open, and its pane is scrolled up' };
  // A sign of work that does not move is in a view that is scrolled up.
  const isFrozen = saysIdle && look.at - look.stillSince >= FROZEN_MS;
  if (!reported && showsWork(look) && !isFrozen)
    return {
      status: 'working',
      because: title === 'working' ? 'its title shows it working' : 'the screen shows it working',
    };
  if (reading?.shows === 'input')
    return { status: 'idle', because: 'the screen shows its input box, and no turn is open' };
  if (isUnreadable) return { status: 'idle', because: 'it has told of no open turn' };
  if (ready && reading?.shows === 'scrollback' && title === 'idle')
    return { status: 'idle', because: 'its pane is scrolled up, and its title last showed it at rest' };
  return { status: 'unknown', because: 'no rule matches its screen' };
}
