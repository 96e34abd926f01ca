import { setTimeout as sleep } from 'node:timers/promises';
import type { Observation } from '../state/observer';
import type { Occupant } from '../state/occupant';
import type { Attempt } from './attempt';
import { boxHolds, draftIn, whyNotReady } from './gate';
import { keystrokesFor, type Keystrokes } from './keystrokes';

type AgentCli = Extract<Occupant, { holds: 'cli' }>;

const SHOW_WITHIN_MS = 8000;
const TAKEN_WITHIN_MS = 10_000;
const LOADING_MS = 60_000;

/** Pastes, sees the text alone in the box, submits, and sees it taken. It carries on from wherever a crash left off. */
export async function deliverToAgentCli(attempt: Attempt, cli: AgentCli, isInBox: boolean): Promise<void> {
  const keystrokes = keystrokesFor(attempt.message, cli.backend.typing, attempt.core.paths);
  if (!attempt.hasBegun('submit')) {
    const wasPasted = attempt.hasBegun('paste');
    if (!wasPasted) attempt.beginPasting(keystrokes, cli);
    if (!isInBox && (await attempt.paste(keystrokes.text)) === 'not-written') return attempt.startOver();
    // A text that was pasted and then held has had its time to show.
    const showWithinMs = wasPasted && attempt.message.state === 'held' ? 0 : SHOW_WITHIN_MS;
    if (!(await seeAloneInBox(attempt, cli, keystrokes, showWithinMs))) return;
  }

  const { agent, message, core } = attempt;
  const { submit_keys, resubmit_after_ms } = cli.backend.typing;
  const openTurn = () => {
    const turn = {
      phase: 'working',
      at: Date.now(),
      message_id: keystrokes.isCommand ? undefined : message.id,
    } as const;
    if (agent) core.store.agents.update(agent, { turn });
  };
  if ((await attempt.submit(submit_keys, openTurn)) === 'not-written') return;

  // The submit hook usually settles the message first, which ends the attempt.
  const isOver = (seen: Observation) => isTaken(seen, keystrokes) || seen.occupant.holds !== 'cli';
  let seen = await attempt.lookUntil(resubmit_after_ms ?? TAKEN_WITHIN_MS, isOver);
  if (seen && !isOver(seen) && resubmit_after_ms !== undefined) {
    const isUntouched =
      whyNotReady(message.recipient_name, seen) === undefined &&
      boxHolds(draftIn(seen) ?? '', keystrokes.text, cli.rules);
    if (isUntouched) await attempt.submit(submit_keys, openTurn, 'resubmit');
    seen = await attempt.lookUntil(TAKEN_WITHIN_MS, isOver);
  }
  if (!seen) return;
  if (isTaken(seen, keystrokes)) attempt.settle('delivered');
  else
    attempt.settle(
      'unconfirmed',
      `Enter was pressed, but ${message.recipient_name} did not show that it took the message: check the pane.`,
    );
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
    const collapsed = rules.collapsed_paste?.exec(draft)?.[0];
    return (collapsed === undefined || attempt.claimCollapsedPaste(collapsed)) && boxHolds(draft, text, rules);
  };
  const isEnough = (seen: Observation) =>
    isAlone(seen) || seen.status === 'needs-input' || seen.occupant.holds !== 'cli';
  let seen = await attempt.lookUntil(showWithinMs, isEnough);
  if (seen && isAlone(seen) && backend.typing.submit_delay_ms > 0) {
    await sleep(backend.typing.submit_delay_ms);
    seen = await attempt.lookUntil(0, isEnough);
  }
  if (!seen) return false;

  const reason =
    seen.occupant.holds === 'cli'
      ? whyNotReady(name, seen)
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
const mayHaveBeenLoading = ({ agent, message }: Attempt): boolean =>
  agent?.hooked === true && message.attempt === 0 && Date.now() - agent.launched_at < LOADING_MS;

function isTaken({ reading }: Observation, { isCommand = false }: Keystrokes): boolean {
  if (reading?.shows === 'input') return reading.draft === '' || reading.activity === 'working';
  // A command may replace the box with a screen of its own, or end the program.
  return reading?.shows === 'dialog' || isCommand;
}
