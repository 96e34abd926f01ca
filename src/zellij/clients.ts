import { setTimeout as sleep } from 'node:timers/promises';
import { RzError } from '../protocol/errors';
import { paneName } from '../protocol/names';
import type { CommandLine } from './command-line';
import { OneAtATime } from './one-at-a-time';
import type { PaneAddress } from './panes';
import { attachArguments, attachStandIn } from './stand-in-client';
import { until } from './until';

const TERMINAL_QUIET_MS = 500;
const STAND_IN_DRAWN_MS = 2000;
const STAND_IN_WITHIN_MS = 3000;
const STAND_IN_KEPT_MS = 30_000;
// An editor's first terminal can be slow to start on a busy machine.
const TERMINAL_WITHIN_MS = 30_000;

export interface Client {
  id: number;
  /** Such as `terminal_3` or `plugin_2`. */
  focus: string;
}

/** The terminals that are attached to a session, and what they show. */
export class Clients {
  private readonly turns = new OneAtATime();
  private readonly lastInLine = new Map<string, object>();
  private readonly standIns = new Map<string, { detach: () => void; since: number }>();

  constructor(private readonly cli: CommandLine) {}

  list(session: string): Promise<Client[]> {
    return this.cli.query('list the clients', session, ['list-clients'], (table) => {
      const [header, ...rows] = table.trim().split('\n');
      if (!header?.startsWith('CLIENT_ID')) return undefined;
      return rows.map((row) => row.split(/\s+/)).map(([id, focus = '']) => ({ id: Number(id), focus }));
    });
  }

  /** For a terminal that is about to run it. */
  attachCommand(session: string): { program: string; args: string[]; env: Record<string, string> } {
    this.cli.keepQuiet(TERMINAL_QUIET_MS);
    return {
      program: this.cli.binary,
      args: attachArguments(session),
      env: { ZELLIJ_SOCKET_DIR: this.cli.socketFolder },
    };
  }

  /**
   * Runs `work` while a client is attached, a stand-in if need be. It is given that client.
   * One at a time in a session. A stand-in stays for the work that waits, since Zellij is slow to attach one to many tabs.
   */
  whileAttached<T>(session: string, work: (client: Client | undefined) => Promise<T>): Promise<T> {
    const own = {};
    this.lastInLine.set(session, own);
    return this.turns.run(session, async () => {
      try {
        const [client] = await this.list(session);
        if (!client) {
          this.standIns.get(session)?.detach();
          this.standIns.set(session, { detach: await this.bringStandIn(session), since: Date.now() });
        }
        return await work(client ?? (await this.list(session))[0]);
      } finally {
        const age = Date.now() - (this.standIns.get(session)?.since ?? 0);
        if (this.lastInLine.get(session) === own || age > STAND_IN_KEPT_MS) await this.dismissStandIn(session);
      }
    });
  }

  /** Leaves out a stand-in, by sending it away. */
  people(session: string): Promise<Client[]> {
    return this.turns.run(session, () => this.dismissStandIn(session).then(() => this.list(session)));
  }

  /** Moves the terminal that was typed in last, or else the first, once more than `afterClients` are attached. */
  async focusPane({ session, pane }: PaneAddress, afterClients = 0): Promise<void> {
    const panes = await this.cli.panes(session);
    const tabId = panes.find(({ id }) => id === pane)?.tabId;
    if (tabId === undefined) return;
    const act = (...args: string[]) => this.cli.action('focus the pane', session, args);
    const focused = async () => (await this.list(session)).map(({ focus }) => focus);
    const inTab = panes.filter((other) => other.tabId === tabId).map(({ id }) => paneName(id));
    // Going there comes before looking: a terminal too small for Zellij's start-up tips has no focus, and is not listed.
    const giveUpAt = Date.now() + TERMINAL_WITHIN_MS;
    for (let tries = 0; ; tries++) {
      await act('go-to-tab-by-id', String(tabId));
      const shown = await focused();
      const isThere = (focus: string) => inTab.includes(focus) || (focus.startsWith('plugin') && tries > 2);
      if (shown.length > afterClients && shown.some(isThere)) break;
      if (Date.now() > giveUpAt)
        throw new RzError(
          'timeout',
          `No terminal attached to "${session}" in time: try again, or run "zellij attach" yourself.`,
        );
      await sleep(200);
    }
    if (inTab.length === 1) return;

    await act('focus-pane-id', paneName(pane)).catch((error: unknown) => {
      if (!(error instanceof RzError && error.message.includes('already focused'))) throw error;
    });
    // That does nothing until someone has typed in the session. Stepping through the tab's panes does.
    for (let steps = 0; steps < inTab.length && !(await focused()).includes(paneName(pane)); steps++)
      await act('focus-next-pane');
  }

  private bringStandIn(session: string): Promise<() => void> {
    return until('attach a terminal', async () => {
      // A call that meets an attaching client can take the whole server down.
      const standIn = await this.cli.withoutCalls(async () => {
        // Attaching would resurrect it.
        if (!this.cli.hasSocket(session)) throw new RzError('unknown-session', `The session "${session}" has ended.`);
        const attaching = attachStandIn(this.cli, session);
        await Promise.race([attaching.settled, sleep(STAND_IN_DRAWN_MS, undefined, { ref: false })]);
        return attaching;
      });
      const giveUpAt = Date.now() + STAND_IN_WITHIN_MS;
      try {
        for (; !standIn.hasEnded() && Date.now() < giveUpAt; await sleep(60)) {
          if ((await this.list(session)).length > 0) return standIn.detach;
        }
      } catch (error) {
        standIn.detach();
        throw error;
      }
      standIn.detach();
      return undefined;
    });
  }

  // If the count stays up, a person has attached meanwhile, which serves the next caller as well.
  private async dismissStandIn(session: string): Promise<void> {
    const standIn = this.standIns.get(session);
    if (!standIn) return;
    this.standIns.delete(session);
    standIn.detach();
    for (let tries = 0; tries < 40; tries++) {
      if ((await this.list(session).catch(() => [])).length === 0) return;
      await sleep(25);
    }
  }
}
