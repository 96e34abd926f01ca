import type { Problem } from '../base/store/agent-state';
import type { StoredMessage } from '../base/store/message-record';
import { isSmall } from '../state/look';
import type { Observation } from '../state/observer';
import { describeProblem } from '../state/problems';
import { draftIn } from './box-text';

export type Decision =
  | { action: 'type' }
  | { action: 'hold' | 'refuse'; reason: string }
  /** A reply with nowhere to be typed. */
  | { action: 'keep'; reason: string };

/** `agent-cli` may run `rz send` without being asked, so it must not be able to run a command through it. */
export type SenderKind = 'person' | 'program' | 'agent-cli';

export interface Situation {
  message: Pick<StoredMessage, 'recipient_name' | 'form' | 'ref'>;
  sender: SenderKind;
  toAgent: boolean;
  seen: Pick<Observation, 'status' | 'occupant' | 'reading' | 'pane'>;
  /** An `rz send --wait` is running in that pane. */
  isWaiting: boolean;
  /** Would make its turn fail. */
  problem?: Problem;
}

/** May this message go now? */
export function decide({ message, sender, toAgent, seen, isWaiting, problem }: Situation): Decision {
  const [name, { occupant }] = [message.recipient_name, seen];
  const notTyped = (why: string, advice: string): Decision =>
    message.ref === null
      ? { action: 'refuse', reason: `${why}: ${advice}.` }
      : { action: 'keep', reason: `Kept in the log: ${why}.` };

  if (!toAgent && !seen.pane) return notTyped(`${name} has closed`, 'choose another pane from "rz list"');
  if (occupant.holds === 'nothing') {
    const advice = toAgent ? 'the message goes when it is resumed' : 'the message goes when its command is run again';
    return { action: 'hold', reason: `${name} ${occupant.why === 'exited' ? 'has exited' : 'is stopped'}: ${advice}.` };
  }
  if (occupant.holds === 'unclear')
    return { action: 'hold', reason: `Zellij has not yet said what is running in ${name}.` };
  if (occupant.holds === 'cli') {
    const reason =
      whyBusy(name, seen) ??
      (problem && whyProblemHolds(name, problem)) ??
      (draftIn(seen) ? `${name} has unsent text in its input box: send or clear it in the pane.` : undefined);
    return reason === undefined ? { action: 'type' } : { action: 'hold', reason };
  }

  if (message.form === 'raw' && sender === 'agent-cli') {
    return {
      action: 'refuse',
      reason: `An agent may not type raw text into ${name}, which could run it: send it without --raw, or use your own shell tool.`,
    };
  }
  if (!toAgent && sender !== 'person')
    return notTyped(`${name} is not an agent`, 'send to one of the agents in "rz list"');
  if (
    occupant.holds === 'program' &&
    occupant.isGuest &&
    (sender === 'agent-cli' || (sender === 'program' && message.form !== 'raw'))
  )
    return notTyped(`${name} holds an editor, or a program that the person started there`, 'send to another agent');
  if (message.form !== 'raw' && (occupant.holds === 'shell' || (isWaiting && !toAgent))) {
    return notTyped(
      `${name} is a shell, which would run the message as a command`,
      'start an agent with "rz spawn", or use --raw to type it on purpose',
    );
  }
  if (seen.status === 'starting') return { action: 'hold', reason: `${name} is still starting.` };
  if (seen.status === 'needs-input')
    return { action: 'hold', reason: `${name} reports that it is waiting for the person: answer it in the pane.` };
  return { action: 'type' };
}

function whyProblemHolds(name: string, problem: Problem): string {
  const reset = problem.until === undefined ? '' : 'when the limit is lifted, or ';
  return `${name} has a problem. ${describeProblem(problem)} The message goes ${reset}when you retry it, restart ${name} or send a prompt in its pane.`;
}

/** Why this agent CLI may get no message by any route. */
export function whyBusy(name: string, { status }: Situation['seen']): string | undefined {
  if (status === 'needs-input') return `${name} is showing a dialog: answer it in the pane.`;
  if (status === 'working') return `${name} is working: the message goes when its turn ends.`;
  if (status === 'starting') return `${name} is still starting.`;
  if (status !== 'idle') return `${name} shows a screen that is not recognised: bring it back to its input box.`;
  return undefined;
}

/** Why no key may be pressed in this agent CLI, whatever its box holds. */
export function whyNotReady(name: string, seen: Situation['seen']): string | undefined {
  const { reading } = seen;
  const busy = whyBusy(name, seen);
  if (busy !== undefined) return busy;
  if (reading?.shows === 'unknown' && isSmall(seen))
    return `The pane of ${name} is too small to show its input box: make it taller.`;
  if (reading?.shows === 'unknown')
    return `${name} shows a screen that is not recognised: bring it back to its input box.`;
  if (reading?.shows !== 'input') return `The input box of ${name} is out of view: scroll its pane to the bottom.`;
  return reading.hasFocus ? undefined : `${name} has a menu open: close it in the pane.`;
}
