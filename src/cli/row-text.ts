import { count, oneLine } from '../common/text';
import type { Row } from '../protocol/model';
import type { Output } from '../protocol/operations';
import { answerCommand, describeDialog, howToAnswer } from '../wording/dialogs';
import { table } from './output';

const COMMAND_LENGTH = 40;

// The original rz's columns come first, and the caller's row ends in "*".
export function listTable(rows: (Row & { is_caller: boolean })[]): string {
  const hasSessions = new Set(rows.map(({ session }) => session)).size > 1;
  return table([
    ['PANE_ID', 'TITLE', 'TAB', 'COMMAND', 'EXIT', 'CWD', 'STATUS', ...(hasSessions ? ['SESSION'] : [])],
    ...rows.map((row) => [
      row.pane_id ?? '-',
      oneLine(row.title, 64),
      row.tab ?? '-',
      oneLine(row.command ?? '-', COMMAND_LENGTH),
      String(row.exit_status ?? '-'),
      row.cwd ?? '-',
      row.status ?? '-',
      ...(hasSessions ? [row.session] : []),
      row.is_caller ? '*' : '',
    ]),
  ]);
}

export function statusText(rows: Row[]): string {
  const exited = rows.filter((row) => row.exited || row.status === 'exited' || row.status === 'stopped').length;
  const lines = rows.flatMap((row) => {
    const state = row.status === null || row.status === 'unknown' ? (row.exited ? 'exited' : 'running') : row.status;
    const program = oneLine(row.command ?? '-', COMMAND_LENGTH);
    const doing = [row.activity, row.status_line].filter((text) => text !== null);
    const line = [row.pane_id ?? '-', row.title, program, state, `${row.messages} msgs`, ...doing].join(' | ');
    return [line, ...indented(needsOf(row))];
  });
  return [`${count(rows.length, 'pane')} (${rows.length - exited} running, ${exited} exited)`, ...lines].join('\n');
}

/** What in this row waits for the person, in a line each. */
export function notesOn(row: Row): string[] {
  const { title, problem, dialog } = row;
  return [
    ...(problem === null ? [] : [`${title} has a problem. ${problem}`]),
    ...(dialog
      ? [`${title} needs input, which "${answerCommand(row)}" shows whole: ${oneLine(dialog.text, 100)}`]
      : []),
  ];
}

export function explanationText(explanation: Output<'agent.explain'>): string {
  const { title, status, because, evidence, sources, waiting } = explanation;
  const findings = Object.entries(evidence).map(([source, finding]) => `  ${`${source}:`.padEnd(8)}${finding}`);
  const uses = sources.map(
    ({ name, in_use, without }) => `  ${name}: ${in_use ? 'in use' : 'not in use'}. Without it: ${without}`,
  );
  const messages = waiting.map(({ id, state, reason }) => `  ${id}  ${state}${reason ? `  ${reason}` : ''}`);
  return [
    `${title}: ${status}, because ${because}.`,
    ...findings,
    ...needsOf(explanation),
    ...(uses.length > 0 ? ['Sources:', ...uses] : []),
    messages.length > 0 ? 'Waiting:' : 'No message is waiting.',
    ...messages,
  ].join('\n');
}

/** A row's problem and its whole dialog. The agent's own text is indented, so that it cannot pass for ours. */
function needsOf(row: Row): string[] {
  const { problem, dialog } = row;
  return [
    ...(problem === null ? [] : [`Problem: ${problem}`]),
    ...(dialog ? ['Dialog:', ...indented(describeDialog(dialog).split('\n')), howToAnswer(row, dialog)] : []),
  ];
}

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`.trimEnd());
