// Zellij's tabs and panes, under the names and parameters of zellij-mcp.
import * as z from 'zod';
import { amount, inSession, label, nothing, operation, word } from './declare';

const atPane = inSession.extend({
  pane_id: z.union([word, amount]).optional().describe("A pane id or an agent's name (default: the focused pane)"),
});
const atTab = atPane.extend({ target: word.optional().describe("A tab's name (default: the tab of pane_id)") });

const direction = z.enum(['up', 'down', 'left', 'right']);
const command = z.array(word).min(1).describe('The program and its arguments. No shell reads them');
const cwd = word.optional();
const switch_to = z.boolean().default(false).describe("Move the person's focus there");
const newPane = atPane.extend({ floating: z.boolean().default(false), cwd, switch_to });

const pane = z.object({ pane_id: z.string() });
const tab = z.object({ tab_id: z.number(), name: z.string() });
const opened = pane.extend({ tab_id: z.number() });
const text = pane.extend({ text: z.string() });

export const layoutOperations = {
  'zellij.list_sessions': operation(
    'List the running Zellij sessions',
    nothing,
    z.array(z.object({ name: z.string(), is_current: z.boolean() })),
  ),
  'zellij.query_tab_names': operation(
    'List the tabs',
    inSession,
    z.array(tab.extend({ pane_ids: z.array(z.string()) })),
  ),
  'zellij.dump_layout': operation("Give the session's layout as KDL", inSession, z.object({ text: z.string() })),
  'zellij.list_clients': operation(
    'List the attached terminals, and the pane that each has in focus',
    inSession,
    z.array(pane.extend({ client_id: z.number() })),
  ),
  'zellij.read_pane': operation("Read a pane's screen", atPane, text),
  'zellij.read_pane_full': operation("Read a pane's screen and scrollback", atPane, text),

  'zellij.new_tab': operation(
    'Open a tab',
    inSession.extend({
      name: label.optional(),
      layout: word.optional().describe("A layout's name, or the path of its file"),
      cwd,
      switch_to,
    }),
    opened,
  ),
  'zellij.new_pane': operation(
    'Open a pane with a shell or a command, in the tab of pane_id',
    newPane.extend({ command: command.optional(), name: label.optional(), direction: direction.optional() }),
    opened,
  ),
  'zellij.run_command': operation(
    'Run a command in a new pane, in the tab of pane_id',
    newPane.extend({ command, name: label.optional(), close_on_exit: z.boolean().default(false) }),
    opened,
  ),
  'zellij.edit_file': operation(
    "Open a file in the person's editor, in a new pane in the tab of pane_id",
    newPane.extend({ file: word.min(1), line_number: amount.optional(), direction: direction.optional() }),
    opened,
  ),
  'zellij.write_to_pane': operation(
    'Type into a pane. An agent CLI gets the text as a message, once it is free',
    atPane.extend({ chars: z.string(), enter: z.boolean().default(true).describe('Press Enter afterwards') }),
    pane.extend({ id: z.string().optional(), state: z.string(), reason: z.string().optional() }),
  ),

  'zellij.go_to_tab': operation("Move the person's focus to a tab", inSession.extend({ name: word }), tab),
  'zellij.focus_pane': operation(
    "Move the person's focus to pane_id, and then one pane in a direction",
    atPane.extend({ direction: direction.optional() }),
    pane,
  ),
  'zellij.resize_pane': operation('Grow a pane by one step in a direction', atPane.extend({ direction }), pane),
  'zellij.toggle_fullscreen': operation('Make a pane fill its tab, or undo that', atPane, pane),
  'zellij.toggle_floating_panes': operation('Show or hide the floating panes in the tab of pane_id', atPane, tab),
  'zellij.rename_pane': operation('Rename a pane', atPane.extend({ name: label }), pane),
  'zellij.rename_tab': operation('Rename a tab', atTab.extend({ name: label }), tab),
  'tab.hand-back': operation('Let a tab be named automatically', atTab, tab),
  'zellij.close_pane': operation('Close a pane, and end its program', atPane, pane),
  'zellij.close_tab': operation('Close a tab, and end the programs in it', atTab, tab),
};
