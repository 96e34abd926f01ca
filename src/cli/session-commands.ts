import { RzError } from '../protocol/errors';
import { describeTokens } from '../wording/presentation';
import type { Cli } from './cli';
import { askYesOrNo, canAsk } from './input';
import { table } from './output';

export function addSessionCommands(cli: Cli): void {
  const sessions = cli.program.command('session').description('Start, rename and end sessions');
  cli
    .command('new <name>', 'session.create', sessions)
    .option('--cwd <folder>', 'its folder (default: this one)')
    .option('--layout <layout>', "a Zellij layout's name, or its file")
    .action(async (name: string, { cwd, layout }: { cwd?: string; layout?: string }) => {
      cli.print(await cli.hub.call('session.create', { name, cwd, layout }), name);
    });

  cli.command('list', 'session.list', sessions).action(async () => {
    const all = await cli.hub.call('session.list', {});
    cli.print(all, table(all.map(({ name, live, agents }) => [name, live ? 'running' : 'ended', agents.join(', ')])));
  });

  cli.command('rename <name> <new-name>', 'session.rename', sessions).action(async (session: string, name: string) => {
    cli.print(await cli.hub.call('session.rename', { session, name }), '');
  });

  cli.command('resurrect <name>', 'session.resurrect', sessions).action(async (name: string) => {
    const result = await cli.hub.call('session.resurrect', { name });
    cli.print(result, '');
    for (const problem of result.problems) cli.fail(problem);
  });

  for (const verb of ['kill', 'delete'] as const) {
    cli
      .command(`${verb} <name>`, `session.${verb}`, sessions)
      .option('-y, --yes', 'do not ask, even if it has agents')
      .action(async (name: string, { yes }: { yes?: boolean }) => {
        if (!yes) await confirmEnd(cli, name);
        cli.print(await cli.hub.call(`session.${verb}`, { name, session: name }), '');
      });
  }

  cli
    .command('tab-name <target> [name]', 'zellij.rename_tab')
    .description('Name the tab of an agent or a pane, or with no name let it be named automatically')
    .action(async (pane_id: string, name: string | undefined) => {
      const tab = { session: cli.session, pane_id };
      cli.print(
        await (name ? cli.hub.call('zellij.rename_tab', { ...tab, name }) : cli.hub.call('tab.hand-back', tab)),
        '',
      );
    });

  cli.command('usage', 'activity.usage').action(async () => {
    const usage = await cli.hub.call('activity.usage', { session: cli.session });
    const rows = usage.agents.map(({ name, closed, turns, tools, tokens }) => [
      closed ? `${name} (closed)` : name,
      String(turns),
      String(tools),
      describeTokens(tokens),
    ]);
    const isPartial = usage.tokens !== null && usage.agents.some(({ tokens }) => tokens === null);
    const total = [isPartial ? 'total known' : 'total', '', '', describeTokens(usage.tokens)];
    cli.print(usage, table([['AGENT', 'TURNS', 'TOOLS', 'TOKENS'], ...rows, total]));
  });
}

async function confirmEnd(cli: Cli, name: string): Promise<void> {
  const named = (await cli.hub.call('session.list', {})).filter((session) => session.name === name);
  if (named.length === 0)
    throw new RzError('unknown-session', `There is no session named "${name}": "rz session list" shows them.`);
  const agents = named.flatMap((session) => session.agents).join(', ');
  if (agents === '' || (canAsk() && (await askYesOrNo(`This ends ${agents}. Go on?`)))) return;
  throw new RzError('refused', `The session "${name}" holds ${agents}, and was left alone: --yes ends it unasked.`);
}
