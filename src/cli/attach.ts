import { detachedEnvironment } from '../common/environment';
import { RzError } from '../protocol/errors';
import { runInForeground } from './child';
import type { Cli } from './cli';

export async function attach(cli: Cli, target: string | undefined): Promise<void> {
  const { hub, session } = cli;
  // First, so that a wrong name is reported on a screen that Zellij has not taken over.
  if (target !== undefined) await hub.call('pane.screen', { session, target });
  const { program, args, env, clients, is_own } = await hub.call('session.attach-command', { session });
  if (is_own) {
    if (target === undefined) throw new RzError('usage', 'You are in that session already: name an agent to go to.');
    return void (await hub.call('pane.focus', { session, target }));
  }
  if (process.env.ZELLIJ)
    throw new RzError('refused', 'This terminal is in another Zellij session: detach first, or use another terminal.');
  if (!process.stdin.isTTY || !process.stdout.isTTY)
    throw new RzError('usage', 'Attaching needs a terminal: "rz dump" and "rz watch" print a pane instead.');

  const attached = runInForeground([program, ...args], { ...detachedEnvironment(process.env), ...env });
  // A failure cannot be shown over Zellij's screen, and the person can see where they are.
  if (target !== undefined) hub.call('pane.focus', { session, target, after_clients: clients }).catch(() => {});
  cli.exitCode = await attached;
}
