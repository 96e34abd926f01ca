import { bridgePermissions } from '../wording/bridge';
import type { Output } from '../protocol/operations';
import type { Cli } from './cli';
import { table } from './output';

export function addBridgeCommands(cli: Cli): void {
  const bridge = cli.program.command('bridge').description('Use a Zellij plugin for speed, and for "zellij pipe"');

  cli.command('enable', 'bridge.enable', bridge).action(async () => {
    const status = await cli.hub.call('bridge.enable', {});
    const permissions = table(bridgePermissions.map(({ name, purpose }) => [name, `to ${purpose}`]));
    const granted = [`Granted in ${status.grants_file}:`, permissions.replace(/^/gm, '  '), ''];
    cli.print(status, [...granted, statusText(status)].join('\n'));
    const without = status.sessions.filter(({ route }) => route === 'cli');
    if (without.length > 0)
      cli.fail(`The bridge did not load in ${without.map(({ name }) => `"${name}"`).join(', ')}.`);
  });

  for (const verb of ['disable', 'status'] as const) {
    cli.command(verb, `bridge.${verb}`, bridge).action(async () => {
      const status = await cli.hub.call(`bridge.${verb}`, {});
      cli.print(status, statusText(status));
    });
  }
}

function statusText({ enabled, sessions }: Output<'bridge.status'>): string {
  const standing = enabled ? 'The bridge is enabled.' : 'The bridge is disabled: "rz bridge enable" turns it on.';
  const routes = sessions.map(({ name, route, reason }) => [name, route, reason ?? '']);
  return sessions.length > 0 ? `${standing}\n${table([['SESSION', 'ROUTE'], ...routes])}` : standing;
}
