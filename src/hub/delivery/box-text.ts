import type { ScreenRules } from '../../config/screen-rules';
import { textOfLines } from '../drivers/screen/lines';
import type { Link } from '../drivers/shared/link';
import { isSmall } from '../state/look';
import type { Observation } from '../state/observer';
import { essenceOf } from './keystrokes';

export const draftIn = ({ reading }: Pick<Observation, 'reading'>): string | undefined =>
  reading?.shows === 'input' ? reading.draft : undefined;

/** What some CLIs make of Zellij's name and abilities, when they come after it has stopped waiting for them. */
export const isTerminalsAnswer = (draft: string): boolean =>
  /^(?:\]?1[01];rgb:[\da-f/]+)*>\|Zellij\(\d+\)[\d;?>[m]*c?$/.test(draft);

// Every CLI words it differently, and may do so again with its next release.
const ANY_COLLAPSED_PASTE = /^\[[^\]]*\d[^\]]*\]$/;
const DISTINCTIVE_END = 30;

/** What stands in the box for a long paste. */
export const collapsedPasteIn = (
  draft: string,
  { collapsed_paste }: Pick<ScreenRules, 'collapsed_paste'>,
): string | undefined => collapsed_paste && (collapsed_paste.exec(draft) ?? ANY_COLLAPSED_PASTE.exec(draft))?.[0];

/** Whether the box holds this text and nothing else. */
export function boxHolds(draft: string, text: string, rules: Pick<ScreenRules, 'collapsed_paste'>): boolean {
  if (draft === '') return false;
  if (collapsedPasteIn(draft, rules) === draft.trim()) return true;
  const shown = essenceOf(draft);
  const typed = essenceOf(text);
  // Sorted, because right-to-left text may be drawn in another order.
  const sorted = (letters: string) => Array.from(letters).sort().join('');
  if (shown.length === typed.length) return sorted(shown) === sorted(typed);
  // A text taller than the box shows only its end.
  const mayBeCropped = draft.split('\n').length >= 3 || shown.length >= DISTINCTIVE_END;
  return mayBeCropped && shown !== '' && typed.endsWith(shown);
}

/** In a small pane a tall text pushes the frame of the box out of view, and only its end shows that it is there. */
export function showsEndOf(text: string, seen: Observation): boolean {
  const end = essenceOf(text).slice(-DISTINCTIVE_END);
  if (!isSmall(seen) || seen.reading?.shows === 'input' || end.length < DISTINCTIVE_END) return false;
  return seen.lines.some((_, index) => essenceOf(textOfLines(seen.lines.slice(0, index + 1))).endsWith(end));
}

/** The same look, with what the CLI itself says that its box holds, where the screen cannot show that. */
export async function withTrueBox(seen: Observation, link: Link | undefined): Promise<Observation> {
  const { reading, status } = seen;
  const isPlainlyEmpty = reading?.shows === 'input' && reading.draft === '';
  const isInDoubt = isSmall(seen) || reading?.shows === 'unknown' || link?.ownKeys?.() !== undefined;
  const draft = status === 'idle' && isInDoubt && !isPlainlyEmpty ? await link?.inputBox?.()?.read() : undefined;
  if (draft === undefined) return seen;
  return { ...seen, reading: { shows: 'input', draft: draft.trim(), activity: 'idle', hasFocus: true } };
}
