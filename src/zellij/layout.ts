import * as z from 'zod';
import { parsePaneName } from '../protocol/names';
import type { Clients } from './clients';
import type { CommandLine } from './command-line';
import type { Pane, PaneAddress } from './panes';
import { until } from './until';

export type Direction = 'up' | 'down' | 'left' | 'right';

export interface Tab {
  id: number;
  name: string;
}

export interface NewTab {
  name?: string;
  cwd: string;
  layout?: string;
}

export interface NewPane {
  tabId: number;
  cwd: string;
  floating?: boolean;
  direction?: Direction;
  name?: string;
  closeOnExit?: boolean;
  /** With neither, the pane holds a shell. */
  command?: string[];
  edit?: { file: string; line?: number };
}

export interface Beside {
  pane: number;
  how: 'stacked' | 'right' | 'down';
}

const NEAR_CALLER = '--near-current-pane';

const tabListing = z.array(z.object({ tab_id: z.number(), name: z.string(), position: z.number() })).min(1);

/** Opens, changes and closes tabs and panes. Opening one leaves the person's focus where it is. */
export class Layout {
  constructor(
    private readonly cli: CommandLine,
    private readonly clients: Clients,
  ) {}

  tabs(session: string): Promise<Tab[]> {
    return this.cli.query('list the tabs', session, ['list-tabs', '--json'], (json) => {
      const tabs = tabListing.safeParse(json.startsWith('[') && json.trimEnd().endsWith(']') ? JSON.parse(json) : null);
      return tabs.data?.sort((a, b) => a.position - b.position).map(({ tab_id, name }) => ({ id: tab_id, name }));
    });
  }

  dump(session: string): Promise<string> {
    return this.cli.query('describe the layout', session, ['dump-layout'], (kdl) =>
      kdl.startsWith('layout') ? kdl : undefined,
    );
  }

  /** Resolves with the tab's first pane. */
  openTab(session: string, { name, cwd, layout }: NewTab): Promise<Pane> {
    return this.open(session, ['new-tab', ...valued({ name, cwd, layout })], (pane, earlier) =>
      earlier.every(({ tabId }) => tabId !== pane.tabId),
    );
  }

  /** In a tab of its own, unless `place` names a pane. It is asked once a client is attached, which gives panes their size. */
  openCommand(
    session: string,
    { name, cwd, command }: { name: string; cwd: string; command: string[] },
    place: (panes: Pane[]) => Beside | undefined,
  ): Promise<{ pane: Pane; hasOwnTab: boolean }> {
    return this.keepingFocus(session, async (run, earlier) => {
      const beside = place(earlier);
      const how = beside?.how === 'stacked' ? '--stacked' : `--direction=${beside?.how}`;
      const args = beside ? ['new-pane', NEAR_CALLER, how] : ['new-tab', ...valued({ name })];
      await run([...args, ...valued({ cwd }), '--', ...command], beside?.pane);
      const isIt = ({ state, openedWith, foreground, title }: Pane) =>
        state !== 'suspended' && (openedWith ? [openedWith] : [foreground, title]).includes(command.join(' '));
      return { pane: await this.untilOpened(session, earlier, isIt), hasOwnTab: !beside };
    });
  }

  async openPane(session: string, pane: NewPane): Promise<number> {
    const { tabId, cwd, floating, direction, name, closeOnExit, command, edit } = pane;
    // It might be gone before it is listed, and the id that Zellij prints can get lost.
    const isHeld = closeOnExit && command !== undefined && !edit;
    const place = [...valued({ 'tab-id': tabId, cwd, direction }), ...(floating ? ['--floating'] : [])];
    const args = edit
      ? ['edit', ...place, ...valued({ 'line-number': edit.line }), '--', edit.file]
      : [
          'new-pane',
          ...place,
          ...valued({ name }),
          ...(isHeld ? ['--close-on-exit', '--start-suspended'] : []),
          ...(command ? ['--', ...command] : []),
        ];
    const { id } = await this.open(
      session,
      args,
      (opened) => opened.tabId === tabId && (!isHeld || opened.state === 'suspended'),
    );
    if (isHeld) await this.cli.action('start the command', session, ['write', `--pane-id=${id}`, '13']);
    return id;
  }

  async closePane({ session, pane }: PaneAddress): Promise<void> {
    await this.cli.action('close the pane', session, ['close-pane', `--pane-id=${pane}`]);
    await this.untilGone(session, 'close the pane', ({ id }) => id === pane);
  }

  async closeTab(session: string, tabId: number): Promise<void> {
    await this.cli.action('close the tab', session, ['close-tab-by-id', String(tabId)]);
    await this.untilGone(session, 'close the tab', (pane) => pane.tabId === tabId);
  }

  async renamePane({ session, pane }: PaneAddress, name: string): Promise<void> {
    await this.cli.action('rename the pane', session, ['rename-pane', `--pane-id=${pane}`, '--', name]);
  }

  async renameTab(session: string, tabId: number, name: string): Promise<void> {
    await this.cli.action('rename the tab', session, ['rename-tab-by-id', '--', String(tabId), name]);
  }

  /** With neither colour, the pane gets the theme's back. */
  async colorPane({ session, pane }: PaneAddress, { fg, bg }: { fg?: string; bg?: string }): Promise<void> {
    const withHash = (color: string | undefined) => color?.replace(/^(?=[\da-f]{6}$)/i, '#');
    const colors = fg || bg ? valued({ fg: withHash(fg), bg: withHash(bg) }) : ['--reset'];
    await this.cli.action('colour the pane', session, ['set-pane-color', `--pane-id=${pane}`, ...colors]);
  }

  async growPane({ session, pane }: PaneAddress, direction: Direction): Promise<void> {
    await this.cli.action('resize the pane', session, ['resize', `--pane-id=${pane}`, 'increase', direction]);
  }

  async toggleFullscreen({ session, pane }: PaneAddress): Promise<void> {
    await this.cli.action('toggle full screen', session, ['toggle-fullscreen', `--pane-id=${pane}`]);
  }

  async toggleFloating({ session, pane }: PaneAddress): Promise<void> {
    await this.clients.whileAttached(session, () =>
      this.cli.action('float the pane', session, ['toggle-pane-embed-or-floating', `--pane-id=${pane}`]),
    );
  }

  async toggleFloatingPanes(session: string, tabId: number): Promise<void> {
    await this.cli.action('toggle the floating panes', session, ['toggle-floating-panes', `--tab-id=${tabId}`]);
  }

  async goToTab(session: string, tabId: number): Promise<void> {
    await this.cli.action('go to the tab', session, ['go-to-tab-by-id', String(tabId)]);
  }

  async moveFocus(session: string, direction: Direction): Promise<void> {
    await this.cli.action('move the focus', session, ['move-focus', direction]);
  }

  private open(session: string, args: string[], isIt: (pane: Pane, earlier: Pane[]) => boolean): Promise<Pane> {
    return this.keepingFocus(session, async (run, earlier) => {
      await run(args);
      return this.untilOpened(session, earlier, (pane) => isIt(pane, earlier));
    });
  }

  private untilOpened(session: string, earlier: Pane[], isIt: (pane: Pane) => boolean): Promise<Pane> {
    return until('open a pane', async () =>
      (await this.cli.panes(session)).find((pane) => earlier.every(({ id }) => id !== pane.id) && isIt(pane)),
    );
  }

  private keepingFocus<T>(
    session: string,
    work: (run: (args: string[], fromPane?: number) => Promise<unknown>, earlier: Pane[]) => Promise<T>,
  ): Promise<T> {
    return this.clients.whileAttached(session, async (client) => {
      const earlier = await this.cli.panes(session);
      const open = (args: string[], fromPane?: number) => this.cli.action('open a pane', session, args, fromPane);
      if (this.cli.isAtLeast('0.45.0'))
        return work((args, from) => open(args.toSpliced(1, 0, '--no-focus'), from), earlier);

      let isNewTab = false;
      const result = await work(async (args, pane) => {
        isNewTab = args[0] === 'new-tab';
        // An older Zellij splits only the pane in focus.
        if (pane !== undefined) await this.clients.focusPane({ session, pane });
        return open(args.filter((arg) => arg !== NEAR_CALLER));
      }, earlier);
      // A stand-in's focus is put back too, since whoever attaches next starts there.
      const before = earlier.find(({ id }) => id === parsePaneName(client?.focus ?? ''));
      const goBack =
        before &&
        (isNewTab ? this.goToTab(session, before.tabId) : this.clients.focusPane({ session, pane: before.id }));
      // The person may have detached meanwhile, which does not undo the opening.
      await goBack?.catch(() => {});
      return result;
    });
  }

  private async untilGone(session: string, attempt: string, isIt: (pane: Pane) => boolean): Promise<void> {
    await until(attempt, async () => {
      try {
        return !(await this.cli.panes(session)).some(isIt) || undefined;
      } catch (error) {
        // A session ends with its last pane.
        if (this.cli.hasSocket(session)) throw error;
        return true;
      }
    });
  }
}

const valued = (options: Record<string, string | number | undefined>): string[] =>
  Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : [`--${name}=${value}`]));
