import * as z from 'zod';

export interface PaneAddress {
  session: string;
  pane: number;
}

export interface Pane {
  id: number;
  /** The pane's name if it has one, else the title that its program set, else its command line. */
  title: string;
  tab: string;
  tabId: number;
  /** The command that the pane was opened with. Absent for a shell pane. */
  openedWith: string | undefined;
  /** The foreground program. Zellij leaves it out at times, under load. */
  foreground: string | undefined;
  cwd: string | undefined;
  /** Enter runs the command of an exited or suspended pane. */
  state: 'running' | 'exited' | 'suspended';
  exitStatus: number | undefined;
  cursorRow: number | undefined;
  /** Without its frame. */
  contentRows?: number;
  isFloating: boolean;
  /** Behind another, as in a stack. */
  isHidden: boolean;
  /** In cells. */
  box: { x: number; y: number; rows: number; columns: number };
}

/** What can change about a pane from one moment to the next. */
export type PaneGlance = Pick<Pane, 'state' | 'title' | 'cursorRow' | 'foreground'>;

const listing = z.array(
  z.object({
    id: z.number(),
    is_plugin: z.boolean(),
    title: z.string(),
    tab_name: z.string(),
    tab_id: z.number(),
    is_floating: z.boolean(),
    is_suppressed: z.boolean(),
    pane_x: z.number(),
    pane_y: z.number(),
    pane_rows: z.number(),
    pane_columns: z.number(),
    exited: z.boolean(),
    is_held: z.boolean(),
    exit_status: z.number().nullish(),
    terminal_command: z.string().nullish(),
    pane_command: z.string().nullish(),
    pane_cwd: z.string().nullish(),
    pane_content_rows: z.number().optional(),
    cursor_coordinates_in_pane: z.tuple([z.number(), z.number()]).nullish(),
  }),
);

/** The terminal panes in the output of `list-panes --json`, or undefined if that is no answer and must be asked again. */
export function parsePanes(json: string): Pane[] | undefined {
  let entries: z.infer<typeof listing>;
  try {
    entries = listing.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
  if (entries.length === 0) return undefined;
  return entries
    .filter((entry) => !entry.is_plugin)
    .map((entry): Pane => ({
      id: entry.id,
      title: entry.title.trim(),
      tab: entry.tab_name,
      tabId: entry.tab_id,
      openedWith: entry.terminal_command ?? undefined,
      foreground: entry.pane_command ?? undefined,
      cwd: entry.pane_cwd ?? undefined,
      state: entry.exited ? 'exited' : entry.is_held ? 'suspended' : 'running',
      exitStatus: entry.exit_status ?? undefined,
      isFloating: entry.is_floating,
      // Before 0.45, what is behind in a stack shows as its title alone.
      isHidden: entry.is_suppressed || entry.pane_rows === 1,
      box: { x: entry.pane_x, y: entry.pane_y, rows: entry.pane_rows, columns: entry.pane_columns },
      contentRows: entry.pane_content_rows,
      cursorRow: entry.cursor_coordinates_in_pane?.[1],
    }))
    .sort((a, b) => a.id - b.id);
}

/** The line of a dump that the cursor is on. The dump of a pane that has shrunk starts with the rows that it lost. */
export function cursorLineIn(screen: string, { cursorRow, contentRows = Infinity }: Pane): number | undefined {
  const lostRows = screen.replace(/\n$/, '').split('\n').length - contentRows;
  return cursorRow === undefined ? undefined : cursorRow + Math.max(lostRows, 0);
}
