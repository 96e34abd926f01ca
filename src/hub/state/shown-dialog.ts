import { createHash } from 'node:crypto';
import type { Dialog } from '../../protocol/model';
import type { AgentState } from '../base/store/agent-state';
import { textOfLines } from '../drivers/screen/lines';
import { isSmall, type Look } from './look';

/** How a choice is made: through the CLI that told of the dialog, by moving its selection, or by one key. */
export type ShownDialog = Dialog & { origin: 'told' | 'screen' | 'unread' | 'suspended' };

export const ESCAPE_CHOICE = 'Close (Escape)';
export const ENTER_CHOICE = 'Go on (Enter)';

const plain = { kind: 'other', is_cut: false, multiple: false, takes_text: false } as const;

/** The part of the oldest open dialog that is still to be answered. */
export function toldDialog({ dialogs }: AgentState, look: Look | undefined): ShownDialog | undefined {
  const open = dialogs?.[0];
  const part = open?.parts[open.given.length];
  if (!open || !part) return undefined;
  const needsScreen = part.choices.length === 0 && part.text_goes !== 'alone';
  const count = open.parts.length > 1 ? `Question ${open.given.length + 1} of ${open.parts.length}\n\n` : '';
  return {
    origin: 'told',
    id: idOf(open.key, open.given.length),
    kind: open.kind,
    text: count + part.text,
    is_cut: needsScreen && look !== undefined && isSmall(look),
    choices: needsScreen ? choicesOn(look) : part.choices,
    multiple: part.multiple ?? false,
    takes_text: part.text_goes !== undefined,
  };
}

/** What the screen shows of a dialog that the CLI did not tell of. */
export function dialogOnScreen(look: Look): ShownDialog {
  const { screenDialog } = look;
  if (!screenDialog || screenDialog.choices.length === 0) {
    const text =
      screenDialog?.text ||
      textOfLines(look.lines)
        .replace(/\n{3,}/g, '\n\n')
        .trim();
    const choices = screenDialog ? [ESCAPE_CHOICE] : [ESCAPE_CHOICE, ENTER_CHOICE];
    return {
      ...plain,
      origin: 'unread',
      id: screenDialog?.id ?? idOf(look.wordsSince),
      text,
      is_cut: isSmall(look),
      choices,
    };
  }
  const { id, text, isCut } = screenDialog;
  return { ...plain, origin: 'screen', id, text, is_cut: isCut || isSmall(look), choices: choicesOn(look) };
}

export const suspendedDialog = ({ wordsSince }: Look): ShownDialog => ({
  ...plain,
  origin: 'suspended',
  id: idOf('suspended', wordsSince),
  text: 'It was suspended with Ctrl+Z.',
  choices: ['Continue'],
});

/** A small pane may hide the choice that says no. */
function choicesOn(look: Look | undefined): string[] {
  const choices = look?.screenDialog?.choices ?? [];
  return look && isSmall(look) ? [...choices, ESCAPE_CHOICE] : choices;
}

const idOf = (...parts: (string | number)[]): string =>
  createHash('sha256').update(parts.join()).digest('hex').slice(0, 12);
