import { existsSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { textOf } from '../../protocol/wire';
import { agentFiles } from '../base/agent-files';
import { program } from '../drivers/registry';
import { isDrawn } from '../drivers/screen/lines';
import type { Occupant } from '../state/occupant';
import type { Attempt } from './attempt';
import { keystrokesForProgram } from './keystrokes';

// A terminal that collects whole lines drops the end of a longer one.
const LINE_BYTES = process.platform === 'darwin' ? 1000 : 4000;
// A program with an interface may take a quick Enter as part of the paste.
const INTERFACE_DELAY_MS = 50;

/** Pastes and presses Enter. Nothing can be seen of an input box, so Zellij's word that it wrote both is the confirmation. */
export async function deliverToProgram(
  attempt: Attempt,
  occupant: Extract<Occupant, { holds: 'program' | 'shell' }>,
): Promise<void> {
  const { message, parts } = attempt;
  const name = message.recipient_name;
  const { typing } = occupant.holds === 'program' ? occupant.backend : program;
  let text = '';
  if (!attempt.hasBegun('paste')) {
    const maxBytes = (await takesLongText(attempt, occupant)) ? typing.max_paste_bytes : LINE_BYTES;
    const keystrokes = keystrokesForProgram(message, maxBytes, parts.paths);
    if (!attempt.isCurrent) return;
    if (!keystrokes)
      return attempt.settle(
        'failed',
        `${name} can take at most ${maxBytes} bytes of raw text at once: send less, or leave out --raw.`,
      );
    attempt.beginPasting(keystrokes, occupant);
    text = keystrokes.text;
  }
  const pasted = await attempt.paste(text);
  if (pasted === 'not-written') return attempt.startOver();

  if (!attempt.hasBegun('submit')) {
    // Enter would run an exited command again, or hand the text to the shell behind the program.
    const [seen] = await Promise.all([
      attempt.lookUntil(2000, (next) => next.occupant.holds !== 'unclear'),
      parts.clock.sleep(typing.submit_delay_ms || (isDrawn(attempt.lastScreen) ? INTERFACE_DELAY_MS : 0)),
    ]);
    if (!seen || !attempt.isCurrent) return;
    if (seen.occupant.holds !== occupant.holds) {
      return attempt.settle(
        'unconfirmed',
        `The program in ${name} changed after the paste, so Enter was not pressed: check the pane.`,
      );
    }
  }
  const submitted = await attempt.submit(typing.submit_keys);
  if (submitted === 'not-written') return;
  if (pasted === 'written' && submitted === 'written') attempt.settle('delivered');
  else attempt.settle('unconfirmed', `Zellij did not confirm writing to ${name}: check the pane, then retry.`);
}

async function takesLongText({ message, agent, parts }: Attempt, occupant: Occupant): Promise<boolean> {
  const text = textOf(message.kind);
  const hasShortLines =
    message.form === 'raw' && text.split('\n').every((line) => Buffer.byteLength(line) <= LINE_BYTES);
  if (hasShortLines || occupant.holds === 'shell') return true;
  // An escape is the worst that can happen to a character: six bytes.
  if (!agent || text.length * 6 + 500 < LINE_BYTES) return false;
  const { terminal } = agentFiles(parts.paths, agent.id);
  if (!existsSync(terminal)) return false;
  const device = readFileSync(terminal, 'utf8').trim();
  const { stdout } = await execa('stty', [process.platform === 'linux' ? '-F' : '-f', device, '-a'], {
    reject: false,
    timeout: 2000,
  });
  return (stdout ?? '').includes('-icanon');
}
