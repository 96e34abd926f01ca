import { isSmall } from '../state/look';
import type { Observation } from '../state/observer';
import type { Occupant } from '../state/occupant';
import type { Attempt } from './attempt';
import { boxHolds, collapsedPasteIn, draftIn, showsEndOf } from './box-text';
import { whyBusy, whyNotReady } from './gate';
import { keystrokesFor, type Keystrokes } from './keystrokes';

export type AgentCli = Extract<Occupant, { holds: 'cli' }>;

const SHOW_WITHIN_MS = 8000;
const TAKEN_WITHIN_MS = 10_000;
const LOADING_MS = 60_000;

/** Pastes, sees the text alone in the box, submits, and sees it taken. It carries on from wherever a crash left off. */
export async function deliverToAgentCli(attempt: Attempt, cli: AgentCli, isInBox: boolean): Promise<void> {
  const keystrokes = keystrokesFor(attempt.message, cli.backend.typing, attempt.parts.paths);
  const destination = attempt.destination(cli);
  if (!attempt.hasBegun('submit')) {
    const wasPasted = attempt.hasBegun('paste');
    if (!wasPasted) attempt.beginPasting(keystrokes, cli);
    if (!isInBox && (await attempt.paste(toPaste(attempt, cli, keystrokes))) === 'not-written')
      return attempt.startOver();
    // A text that was pasted and then held has had its time to show.
    const showWithinMs = wasPasted && attempt.message.state === 'held' ? 0 : SHOW_WITHIN_MS;
    if (!(await seeAloneInBox(attempt, cli, keystrokes, showWithinMs))) return;
  }

  const { message } = attempt;
  const { submit_keys, resubmit_after_ms } = { ...cli.backend.typing, ...attempt.link?.ownKeys?.() };
  const openTurn = () => attempt.noteSubmitted(keystrokes);
  if ((await attempt.submit(submit_keys, openTurn)) === 'not-written') return attempt.noteNotTaken();

  // The submit hook usually settles the message first, which ends the attempt.
  const isOver = (seen: Observation) => isTaken(seen, keystrokes) || seen.occupant.holds !== 'cli';
  let seen = await attempt.lookUntil(resubmit_after_ms ?? TAKEN_WITHIN_MS, isOver);
  if (seen && !isOver(seen) && resubmit_after_ms !== undefined) {
    // Our own submit has opened a turn, so only the screen can tell that nothing has come of it.
    const isUntouched =
      seen.reading?.shows === 'input' &&
      seen.reading.hasFocus &&
      boxHolds(seen.reading.draft, keystrokes.text, cli.rules);
    if (isUntouched) await attempt.submit(submit_keys, undefined, 'resubmit');
    seen = await attempt.lookUntil(TAKEN_WITHIN_MS, isOver);
  }
  if (!seen) return;
  // A program that was started again between two looks has an empty box too.
  const isSameProgram = keystrokes.isCommand || attempt.destination(seen.occupant) === destination;
  if (isSameProgram && isTaken(seen, keystrokes)) return attempt.settle('delivered');
  attempt.noteNotTaken();
  attempt.settle(
    'unconfirmed',
    `Enter was pressed, but ${message.recipient_name} did not show that it took the message: check the pane.`,
  );
}

/** The end of a text that overflows a small pane cannot be seen, but the row that stands for a collapsed one can. */
function toPaste({ parts, message, link }: Attempt, { backend }: AgentCli, { text, isCommand }: Keystrokes): string {
  const seen = parts.observer.last(message.recipient);
  const mayOverflow = seen && isSmall(seen) && (text.includes('\n') || text.length > (seen.pane?.box.columns ?? 0));
  return mayOverflow && !isCommand && !link?.inputBox?.() ? text + (backend.typing.collapsing_suffix ?? '') : text;
}

async function seeAloneInBox(
  attempt: Attempt,
  { rules, backend }: AgentCli,
  { text }: Keystrokes,
  showWithinMs: number,
): Promise<boolean> {
  const name = attempt.message.recipient_name;
  const isAlone = (seen: Observation) => {
    const draft = draftIn(seen) ?? '';
    const collapsed = collapsedPasteIn(draft, rules);
    if (showsEndOf(text, seen)) return true;
    return (collapsed === undefined || attempt.claimCollapsedPaste(collapsed)) && boxHolds(draft, text, rules);
  };
  const isEnough = (seen: Observation) =>
    isAlone(seen) || seen.status === 'needs-input' || seen.occupant.holds !== 'cli';
  let seen = await attempt.lookUntil(showWithinMs, isEnough);
  if (seen && isAlone(seen) && backend.typing.submit_delay_ms > 0) {
    await attempt.parts.clock.sleep(backend.typing.submit_delay_ms);
    seen = await attempt.lookUntil(0, isEnough);
  }
  if (!seen) return false;

  const reason =
    seen.occupant.holds === 'cli'
      ? (showsEndOf(text, seen) ? whyBusy : whyNotReady)(name, seen)
      : `${name} has exited: the message goes when it is resumed.`;
  if (reason !== undefined) attempt.hold(reason);
  else if (isAlone(seen)) return true;
  else if (draftIn(seen))
    attempt.hold(
      `The message is in the input box of ${name} together with other text: remove that text, or send both, in the pane.`,
    );
  else if (backend.typing.resubmit_after_ms !== undefined && mayHaveBeenLoading(attempt)) attempt.startOver();
  else
    attempt.settle(
      'unconfirmed',
      `The message was pasted but is not in the input box of ${name}, so it was not submitted: check the pane, then retry.`,
    );
  return false;
}

/** A paste that it missed is made once more. Its hook would have told us if the text had been submitted. */
const mayHaveBeenLoading = ({ agent, message, parts }: Attempt): boolean =>
  agent?.hooked === true && message.attempt === 0 && parts.clock.now() - agent.launched_at < LOADING_MS;

function isTaken({ reading }: Observation, { isCommand = false }: Keystrokes): boolean {
  if (reading?.shows === 'input') return reading.draft === '' || reading.activity === 'working';
  // A command may replace the box with a screen of its own, or end the program.
  return reading?.shows === 'dialog' || isCommand;
}
