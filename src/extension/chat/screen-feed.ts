import { setTimeout as sleep } from 'node:timers/promises';
import { addressOf, type Member, type Team } from '../team';

// The hub reads the screen for as long as a call waits, so this is also how soon it stops.
const WAIT_SECONDS = 2;
const TRY_AGAIN_MS = 1000;

/** Gives the pane's screen each time it changes, until `stopped`. */
export async function followScreen(
  team: Team,
  member: Member,
  stopped: AbortSignal,
  show: (lines: string[]) => void,
): Promise<void> {
  for (let seen: string | undefined; !stopped.aborted;) {
    const request = { ...addressOf(member), styled: true, seen, wait_seconds: WAIT_SECONDS };
    // An agent that is being restarted has no screen for a moment, and its row says so.
    const screen = await team.hub.call('pane.screen', request).catch(() => sleep(TRY_AGAIN_MS, undefined));
    if (screen && screen.digest !== seen && !stopped.aborted) show(screen.lines);
    seen = screen?.digest;
  }
}
