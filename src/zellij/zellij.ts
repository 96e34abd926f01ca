import { setTimeout as sleep } from 'node:timers/promises';
import { RzError } from '../protocol/errors';
import { paneName, parsePaneName } from '../protocol/names';
import { CliRoute } from './cli-route';
import { DEADLINE_MS, type CommandLine } from './command-line';
import { OneAtATime } from './one-at-a-time';
import { parsePanes, type Pane, type PaneAddress } from './panes';
import type { Route } from './route';
import { checkSessionName, listSessionSockets, type SessionSocket } from './sockets';
import { attachArguments, attachStandIn } from './stand-in-client';

const QUIET_MS = { newServer: 50, standIn: 120, terminal: 500 };
const START_DEADLINES_MS = [3000, DEADLINE_MS, DEADLINE_MS];
const STAND_IN_WITHIN_MS = 3000;
// An editor's first terminal can be slow to start on a busy machine.
const TERMINAL_WITHIN_MS = 30_000;

export interface NewTab {
  name: string;
  cwd: string;
  /** Must be unique in the session: it is how the new pane is told from the others. */
  command: string[];
}

/** Sessions and panes. Each change is checked by looking, since Zellij reports success for almost anything. */
export class Zellij {
  readonly route: Route;
  private readonly openings = new OneAtATime();

  constructor(
    private readonly cli: CommandLine,
    receipts: string,
  ) {
    this.route = new CliRoute(cli, receipts);
  }

  sessions(): SessionSocket[] {
    return listSessionSockets(this.cli.socketFolder);
  }

  /** Starts a session, or resurrects an ended one of that name. Its panes inherit `env`. */
  async startSession(name: string, cwd: string, env: Record<string, string>): Promise<void> {
    checkSessionName(name, this.cli.socketFolder);
    // Every call, to any session, probes all sockets, and a server that is probed before it has set itself up dies.
    // Zellij's client then leaves with no error, or waits for ever.
    for (const [index, deadlineMs] of START_DEADLINES_MS.entries()) {
      const args = ['attach', '--create-background', name];
      try {
        await this.cli.alone(QUIET_MS.newServer, () =>
          this.cli.run(`start the session "${name}"`, args, { cwd, env, deadlineMs }),
        );
        await this.panes(name);
        return;
      } catch (error) {
        const mayHaveDied = error instanceof RzError && ['unknown-session', 'timeout'].includes(error.code);
        if (!mayHaveDied || index === START_DEADLINES_MS.length - 1) throw error;
      }
    }
  }

  /** For a terminal that is about to run it. */
  attachCommand(session: string): { program: string; args: string[]; env: Record<string, string> } {
    this.cli.keepQuiet(QUIET_MS.terminal);
    return {
      program: this.cli.binary,
      args: attachArguments(session),
      env: { ZELLIJ_SOCKET_DIR: this.cli.socketFolder },
    };
  }

  panes(session: string): Promise<Pane[]> {
    return this.cli.query('list the panes', session, ['list-panes', '--json'], parsePanes);
  }

  /** For each attached terminal, the pane that it has in focus. */
  clients(session: string): Promise<string[]> {
    return this.cli.query('list the clients', session, ['list-clients'], (table) => {
      const [header, ...clients] = table.trim().split('\n');
      return header?.startsWith('CLIENT_ID') ? clients.map((line) => line.split(/\s+/)[1] ?? '') : undefined;
    });
  }

  /** One at a time in a session, so that one opening does not rely on the stand-in client of another. */
  openTab(session: string, tab: NewTab): Promise<Pane> {
    return this.openings.run(session, () => this.openTabNow(session, tab));
  }

  async closePane({ session, pane }: PaneAddress): Promise<void> {
    await this.cli.action('close the pane', session, ['close-pane', `--pane-id=${pane}`]);
    await until('close the pane', async () => {
      try {
        return (await this.panes(session)).every(({ id }) => id !== pane) || undefined;
      } catch (error) {
        // A session ends with its last pane.
        if (this.cli.hasSocket(session)) throw error;
        return true;
      }
    });
  }

  /** Moves the terminal that was typed in last, or else the first, once more than `afterClients` are attached. */
  async focusPane({ session, pane }: PaneAddress, afterClients = 0): Promise<void> {
    const panes = await this.panes(session);
    const tabId = panes.find(({ id }) => id === pane)?.tabId;
    if (tabId === undefined) return;
    const act = (...args: string[]) => this.cli.action('focus the pane', session, args);
    const inTab = panes.filter((other) => other.tabId === tabId).map(({ id }) => paneName(id));
    // Going there comes before looking: a terminal too small for Zellij's start-up tips has no focus, and is not listed.
    const giveUpAt = Date.now() + TERMINAL_WITHIN_MS;
    for (let tries = 0; ; tries++) {
      await act('go-to-tab-by-id', String(tabId));
      const clients = await this.clients(session);
      if (
        clients.length > afterClients &&
        clients.some((focused) => inTab.includes(focused) || (focused.startsWith('plugin') && tries > 2))
      )
        break;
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
    for (let steps = 0; steps < inTab.length && !(await this.clients(session)).includes(paneName(pane)); steps++)
      await act('focus-next-pane');
  }

  async colorPane({ session, pane }: PaneAddress, background: string): Promise<void> {
    await this.cli.action('colour the pane', session, ['set-pane-color', `--pane-id=${pane}`, `--bg=${background}`]);
  }

  scrollback(address: PaneAddress): Promise<string> {
    return this.cli.dumpScreen(address, '--full');
  }

  private async openTabNow(session: string, { name, cwd, command }: NewTab): Promise<Pane> {
    const [focused] = await this.clients(session);
    const detach = focused === undefined ? await this.bringStandIn(session) : undefined;
    try {
      const earlier = new Set((await this.panes(session)).map(({ id }) => id));
      const keepsFocus = this.cli.isAtLeast('0.45.0');
      const args = [
        'new-tab',
        ...(keepsFocus ? ['--no-focus'] : []),
        `--name=${name}`,
        `--cwd=${cwd}`,
        '--',
        ...command,
      ];
      await this.cli.action('open a tab', session, args);
      const pane = await until('open a pane', async () =>
        (await this.panes(session)).find(
          ({ id, state, openedWith }) => !earlier.has(id) && state !== 'suspended' && openedWith === command.join(' '),
        ),
      );
      const before = parsePaneName(focused ?? '');
      if (!keepsFocus && before !== undefined) await this.focusPane({ session, pane: before });
      return pane;
    } finally {
      detach?.();
      if (detach) await this.awaitDeparture(session);
    }
  }

  private bringStandIn(session: string): Promise<() => void> {
    return until('attach a terminal', async () => {
      this.cli.keepQuiet(QUIET_MS.standIn);
      const standIn = attachStandIn(this.cli, session);
      try {
        for (
          const giveUpAt = Date.now() + STAND_IN_WITHIN_MS;
          !standIn.hasEnded() && Date.now() < giveUpAt;
          await sleep(60)
        ) {
          if ((await this.clients(session)).length > 0) return standIn.detach;
        }
      } catch (error) {
        standIn.detach();
        throw error;
      }
      standIn.detach();
      return undefined;
    });
  }

  // If the count stays up, a person has attached meanwhile, which serves the next opening as well.
  private async awaitDeparture(session: string): Promise<void> {
    for (let tries = 0; tries < 40; tries++) {
      if ((await this.clients(session).catch(() => [])).length === 0) return;
      await sleep(25);
    }
  }
}

async function until<T>(attempt: string, look: () => Promise<T | undefined>): Promise<T> {
  for (const giveUpAt = Date.now() + DEADLINE_MS; Date.now() < giveUpAt; await sleep(25)) {
    const found = await look();
    if (found !== undefined) return found;
  }
  throw new RzError(
    'timeout',
    `Zellij did not ${attempt} within ${DEADLINE_MS / 1000} seconds: check that it still responds.`,
  );
}
