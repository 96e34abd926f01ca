import type { Prompter } from '../drivers/shared/link';
import type { Attempt } from './attempt';
import type { Keystrokes } from './keystrokes';
import { writeKey } from './outcomes';

const TOLD_WITHIN_MS = 10_000;

/** Gives the message to the CLI's own prompt channel. It is given again only after a certain refusal. */
export async function deliverThroughChannel(
  attempt: Attempt,
  prompter: Prompter,
  keystrokes: Keystrokes,
): Promise<void> {
  const { message } = attempt;
  const text = keystrokes.text.trimEnd();
  attempt.beginChannel(keystrokes);
  const submitting = keystrokes.isCommand
    ? prompter.runCommand?.(text)
    : prompter.submit(text, writeKey(message, 'submit'));
  const result = await submitting?.catch(() => 'unsure');
  if (!attempt.isCurrent) return;
  if (result === 'taken') return attempt.settle('delivered');
  if (result === 'unsure') return awaitProof(attempt);
  attempt.parts.store.transaction(() => {
    attempt.noteNotTaken();
    attempt.startOver();
    attempt.hold(`${message.recipient_name} did not take the message. It will be tried again.`);
  });
}

/** For a message whose channel gave no answer, as when the hub crashed. The event of its prompt would settle it. */
export async function awaitProof(attempt: Attempt): Promise<void> {
  if (!(await attempt.lookUntil(TOLD_WITHIN_MS, ({ occupant }) => occupant.holds === 'nothing'))) return;
  attempt.noteNotTaken();
  attempt.settle(
    'unconfirmed',
    `${attempt.message.recipient_name} was given the message, but did not confirm it: check the pane, then retry.`,
  );
}
