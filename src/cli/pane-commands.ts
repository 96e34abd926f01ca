import { RzError } from '../protocol/errors';
import { attach } from './attach';
import { parseCount, type Cli } from './cli';
import { note } from './output';
import { listTable, notesOn, statusText } from './row-text';
import { watch } from './watch';

export function addPaneCommands(cli: Cli): void {
  cli.command('list', 'pane.list').action(async () => {
    const rows = await cli.hub.call('pane.list', { session: cli.session });
    cli.print(rows, rows.length > 0 ? listTable(rows) : '');
    // On stderr, since scripts read the table.
    if (!cli.wantsJson) rows.flatMap(notesOn).forEach(note);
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
    .command('dump [target]', 'pane.dump')
    .option('--all', 'every agent, each under a heading')
    .option('--last <count>', 'only the last lines', parseCount)
    .action(async (target: string | undefined, { all = false, last }: { all?: boolean; last?: number }) => {
      if (all === (target !== undefined)) throw new RzError('usage', 'Name one agent or pane, or give --all.');
      if (target !== undefined) {
        const dump = await cli.hub.call('pane.dump', { session: cli.session, target, last });
        return cli.print(dump, dump.text);
      }
      const dumps = await cli.hub.call('pane.dump-all', { session: cli.session, last });
      const sections = dumps.map(
        ({ name, pane_id, text, problem }) => `==> ${name} (${pane_id ?? '-'}) <==\n${problem ?? text}`,
      );
      cli.print(dumps, sections.join('\n\n'));
      if (dumps.length === 0) note('This session has no agent.');
    });

  cli
    .command('watch <target>', 'pane.screen')
    .description("Print a pane's screen each time it changes")
    .action((target: string) => watch(cli, target));

  cli
    .command('attach [target]', 'session.attach-command')
    .description('Attach this terminal to the session, and go to an agent')
    .action((target: string | undefined) => attach(cli, target));

  cli.command('rename <target> <name>', 'pane.rename').action(async (target: string, name: string) => {
    cli.print(await cli.hub.call('pane.rename', { session: cli.session, target, name }), '');
  });

  cli
    .command('color <target>', 'pane.color')
    .description("Set a pane's colours")
    .option('--fg <hex>', 'the text, such as #e0e0e0')
    .option('--bg <hex>', 'the background')
    .option('--reset', "go back to the theme's colours")
    .action(async (target: string, { fg, bg, reset }: { fg?: string; bg?: string; reset?: boolean }) => {
      if (!reset && !fg && !bg) throw new RzError('usage', 'Give --fg, --bg or --reset.');
      cli.print(await cli.hub.call('pane.color', { session: cli.session, target, ...(reset ? {} : { fg, bg }) }), '');
    });

  cli.command('close <target>', 'pane.close').action(async (target: string) => {
    cli.print(await cli.hub.call('pane.close', { session: cli.session, target }), '');
  });
}
