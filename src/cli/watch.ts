import { RzError } from '../protocol/errors';
import type { Cli } from './cli';

const LONG_POLL_SECONDS = 60;
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

/** Prints the screen each time it changes, until the pane closes. The JSON is that of `zellij subscribe`. */
export async function watch(cli: Cli, target: string): Promise<void> {
  let screen = await cli.hub.call('pane.screen', { session: cli.session, target });
  const { pane_id, session_id: session } = screen;
  try {
    for (let seen: string | undefined; ;) {
      if (screen.digest !== seen) {
        if (process.stdout.isTTY && !cli.wantsJson) process.stdout.write(CLEAR_SCREEN);
        const update = { event: 'pane_update', pane_id, viewport: screen.lines, scrollback: null, is_initial: !seen };
        cli.print(update, screen.lines.join('\n'));
      }
      seen = screen.digest;
      screen = await cli.hub.call('pane.screen', { session, target: pane_id, seen, wait_seconds: LONG_POLL_SECONDS });
    }
  } catch (error) {
    if (!(error instanceof RzError && error.code === 'unknown-target')) throw error;
    cli.print({ event: 'pane_closed', pane_id }, '');
  }
}
