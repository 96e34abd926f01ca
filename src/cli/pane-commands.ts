import type { Row } from '../protocol/model';
import { count, oneLine } from '../protocol/text';
import { parseCount, type Cli } from './cli';
import { note, table } from './output';

const COMMAND_LENGTH = 40;

export function addPaneCommands(cli: Cli): void {
  cli.command('list', 'pane.list').action(async () => {
    const rows = await cli.hub.call('pane.list', { session: cli.session });
    cli.print(rows, rows.length > 0 ? listTable(rows) : '');
    if (rows.length === 0) note('No Zellij session is running: start one with "rz session new NAME".');
  });

  cli
    .command('status', 'pane.list')
    .description('Show what each pane is doing, or set your own status line')
    .option('--set <text>', "set this agent's status line; an empty text clears it")
    .action(async ({ set: text }: { set?: string }) => {
      if (text !== undefined) return cli.print(await cli.hub.call('agent.set-status', { text }), '');
      const rows = await cli.hub.call('pane.list', { session: cli.session });
      cli.print(rows, statusText(rows));
    });

  cli.command('id', 'pane.identify').action(async () => {
    const self = await cli.hub.call('pane.identify', {});
    cli.print(self, self.pane_id ?? '');
  });

  cli
    .command('dump <target>', 'pane.dump')
    .option('--last <count>', 'only the last lines', parseCount)
    .action(async (target: string, { last }: { last?: number }) => {
      const dump = await cli.hub.call('pane.dump', { session: cli.session, target, last });
      cli.print(dump, dump.text);
    });

  cli.command('close <target>', 'pane.close').action(async (target: string) => {
    cli.print(await cli.hub.call('pane.close', { session: cli.session, target }), '');
  });
}

// The original rz's columns come first, and the caller's row ends in "*".
function listTable(rows: (Row & { is_caller: boolean })[]): string {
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

function statusText(rows: Row[]): string {
  const exited = rows.filter((row) => row.exited || row.status === 'exited' || row.status === 'stopped').length;
  const lines = rows.map((row) => {
    const state = row.status === null || row.status === 'unknown' ? (row.exited ? 'exited' : 'running') : row.status;
    const program = oneLine(row.command ?? '-', COMMAND_LENGTH);
    const doing = [row.activity, row.status_line].filter((text) => text !== null);
    return [row.pane_id ?? '-', row.title, program, state, `${row.messages} msgs`, ...doing].join(' | ');
  });
  return [`${count(rows.length, 'pane')} (${rows.length - exited} running, ${exited} exited)`, ...lines].join('\n');
}
