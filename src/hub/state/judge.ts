import type { Reading, TitleSignal } from '../drivers/screen/read-screen';
import type { AgentStatus } from '../../protocol/model';
import type { Turn } from '../base/store/agents';

/** What is known about a running agent CLI at one moment. */
export interface Evidence {
  now: number;
  reading: Reading;
  title: TitleSignal | undefined;
  turn: Turn;
  /** Its input box has stayed up for a moment since it was launched. */
  ready: boolean;
  launchedAt: number;
  /** Its hooks have fired since it was launched. */
  hooked: boolean;
  /** Since when neither screen nor title has shown work or a dialog. */
  calmSince: number;
  /** Since when the screen has not changed at all. */
  stillSince: number;
}

export interface Judgement {
  status: AgentStatus;
  because: string;
}

const statusOfPhase = { idle: 'idle', working: 'working', asking: 'needs-input' } as const;

const STARTING_MS = 90_000;
// The screen lags behind a submit and runs ahead of the turn-end hook, so it overrules an open turn only after a while.
const CALM_MS = { hooked: 2000, unhooked: 700 };
// A working CLI animates a spinner or streams text.
const STILL_MS = 8000;

const statusOfReport = new Map<string | undefined, AgentStatus>([
  ['running', 'working'],
  ['pending', 'needs-input'],
  ['idle', 'idle'],
  ['done', 'idle'],
  ['error', 'idle'],
]);

/** Of any other program we know only what it reports with `pane_status`. */
export function judgeProgram(isReady: boolean, reported: string | undefined): Judgement {
  const status = statusOfReport.get(reported);
  if (status) return { status, because: `it reported "${reported}"` };
  if (!isReady) return { status: 'starting', because: 'its first output has not settled' };
  return { status: 'unknown', because: 'it is not an agent CLI whose screen we can read' };
}

/** Hooks miss Escape, denials and some errors. The screen misses work behind a draft. Unknown is never idle. */
export function judge(evidence: Evidence): Judgement {
  const { now, reading, title, turn } = evidence;
  // Zellij holds back a scrolled pane's output, title included, so hooks are the only live evidence.
  if (reading.shows === 'scrollback' && evidence.ready && evidence.hooked) {
    return { status: statusOfPhase[turn.phase], because: 'its hooks say so, and its pane is scrolled up' };
  }
  if (reading.shows === 'dialog') return { status: 'needs-input', because: 'the screen shows a dialog' };
  if (title === 'dialog') return { status: 'needs-input', because: 'its title asks for the person' };
  // Codex shows its signs of work while it loads.
  const isLoading = !evidence.ready && turn.phase === 'idle' && now - evidence.launchedAt < STARTING_MS;
  if (isLoading) return { status: 'starting', because: 'its input box has not settled yet' };
  if (reading.shows === 'input' && reading.activity === 'working')
    return { status: 'working', because: 'the screen shows it working' };
  if (title === 'working') return { status: 'working', because: 'its title shows it working' };

  const isCalm = now - Math.max(evidence.calmSince, turn.at) >= CALM_MS[evidence.hooked ? 'hooked' : 'unhooked'];
  const stillWorking: Judgement = { status: 'working', because: 'a turn has started and not ended' };

  if (reading.shows === 'input') {
    if (turn.phase === 'idle')
      return { status: 'idle', because: 'the screen shows its input box, and no turn is open' };
    const looksIdle =
      reading.activity === 'idle' || title === 'idle' || now - Math.max(evidence.stillSince, turn.at) >= STILL_MS;
    return looksIdle && isCalm ? { status: 'idle', because: 'the screen shows that the turn is over' } : stillWorking;
  }

  if (turn.phase === 'asking') return { status: 'needs-input', because: 'a hook reported a question' };
  if (evidence.ready && reading.shows === 'scrollback' && title === 'idle' && (turn.phase === 'idle' || isCalm)) {
    return { status: 'idle', because: 'its pane is scrolled up, and its title last showed it at rest' };
  }
  if (turn.phase === 'working' && !(isCalm && (title === 'idle' || !evidence.hooked))) return stillWorking;
  return { status: 'unknown', because: 'no rule matches its screen' };
}
