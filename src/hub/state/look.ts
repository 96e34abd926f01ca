import { newId } from '../../protocol/names';
import type { Pane } from '../../zellij/panes';
import { textOfLines, type Line } from '../drivers/screen/lines';
import { readDialog, type DialogReading } from '../drivers/screen/read-dialog';
import { readTitle, type Reading, type TitleSignal } from '../drivers/screen/read-screen';
import type { Occupant } from './occupant';
import { readPulse, type Pulse } from './pulse';

export type ScreenDialog = DialogReading & { id: string };

/** What one look at a pane found, and for how long it has been so. */
export interface Look {
  at: number;
  pane: Pane | undefined;
  occupant: Occupant;
  /** With its styles. */
  screen: string;
  lines: Line[];
  reading: Reading | undefined;
  title: TitleSignal | undefined;
  screenDialog: ScreenDialog | undefined;
  /** Since when the screen has not changed at all. */
  stillSince: number;
  /** Since when it has shown no new words. */
  wordsSince: number;
  /** Since when neither screen nor title has shown work or a dialog. */
  calmSince: number | undefined;
  /** Since when it has shown its input box. */
  boxSince: number | undefined;
  /** Its input box has been recognised before, so our rules fit this version and these settings. */
  hasShownBox: boolean;
  /** At the look before, the pane held nothing. */
  hasComeBack: boolean;
  /** The markers that it has shown, and those of them that are new with this look. */
  pulse: Pulse;
  newPulse: Pulse;
}

export type Glimpse = Pick<Look, 'at' | 'pane' | 'occupant' | 'screen' | 'lines' | 'reading'>;

/** With fewer rows, an agent CLI crops its dialogs and its input box. */
const ROOMY_ROWS = 14;

export const isSmall = ({ pane }: Pick<Look, 'pane'>): boolean => (pane?.box.rows ?? Infinity) < ROOMY_ROWS;

export const showsWork = ({ title, reading }: Pick<Look, 'title' | 'reading'>): boolean =>
  title === 'working' || (reading?.shows === 'input' && reading.activity === 'working');

/** Adds to what is seen now how it compares with the look before. */
export function lookAfter(before: Look | undefined, glimpse: Glimpse): Look {
  const { at, pane, occupant, screen, lines, reading } = glimpse;
  const rules = occupant.holds === 'cli' ? occupant.rules : undefined;
  const title = rules && readTitle(pane?.title ?? '', rules);
  const text = textOfLines(lines);
  const textBefore = textOfLines(before?.lines ?? []);
  const isBusy = showsWork({ title, reading }) || reading?.shows === 'dialog' || title === 'dialog';
  const isBox = reading?.shows === 'input';
  // A marker that is still on the screen must not undo a later `rz status --set`.
  const markers = Object.entries(text === textBefore ? {} : readPulse(text));
  const newPulse: Pulse = Object.fromEntries(
    markers.filter(([key, value]) => value !== before?.pulse[key as keyof Pulse]),
  );
  return {
    ...glimpse,
    title,
    screenDialog:
      reading?.shows === 'dialog' ? identified(readDialog(lines, screen, rules?.choices), before) : undefined,
    stillSince: before && text === textBefore ? before.stillSince : at,
    wordsSince: before && wordsOf(text) === wordsOf(textBefore) ? before.wordsSince : at,
    calmSince: isBusy ? undefined : (before?.calmSince ?? at),
    boxSince: isBox ? (before?.boxSince ?? at) : undefined,
    hasShownBox: isBox || before?.hasShownBox === true,
    hasComeBack: before?.occupant.holds === 'nothing' && occupant.holds !== 'nothing',
    pulse: { ...before?.pulse, ...newPulse },
    newPulse,
  };
}

const wordsOf = (text: string): string => text.replace(/\P{L}/gu, '');

/** A dialog keeps its id while it stays open and says the same, however it is wrapped and whatever is selected. */
function identified(dialog: DialogReading, before: Look | undefined): ScreenDialog {
  const saying = ({ text, choices }: DialogReading) => [text, ...choices].join('').replace(/\s/g, '');
  const last = before?.screenDialog;
  return { ...dialog, id: last && saying(last) === saying(dialog) ? last.id : newId() };
}
