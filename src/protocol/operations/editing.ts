// What the person does beside messages: bookmarks, their own files, and the window that they are in.
import * as z from 'zod';
import { bookmark, fileProblem } from '../model';
import { inSession, nothing, operation, word } from './declare';

const source = z.object({ cwd: word.optional(), file: word.optional() });

export const editingOperations = {
  'bookmark.list': operation(
    'List your bookmarked commands',
    source,
    z.object({ bookmarks: z.array(bookmark), problems: z.array(fileProblem) }),
  ),
  'bookmark.show': operation("Print a bookmark's expanded command", source.extend({ name: word }), bookmark),
  'bookmark.run': operation(
    "Insert a bookmark's command into a pane, and run it if it has exec",
    source.extend({
      ...inSession.shape,
      name: word,
      target: word.optional(),
      /** The command that the person was shown. */
      expected: z.string().optional(),
    }),
    bookmark.extend({ pane_id: z.string(), reason: z.string().optional() }),
  ),

  'config.check': operation(
    'List the mistakes in the config, bookmark, role and plan files that apply in a folder',
    z.object({ cwd: word.optional() }),
    z.array(fileProblem),
  ),
  'git.diff': operation(
    'Give what is not committed in the repository around `cwd`, with paths for an agent in `reader`',
    z.object({ cwd: word, reader: word.nullable() }),
    z.object({ root: z.string(), diff: z.string(), untracked: z.array(z.string()) }),
  ),

  'window.report': operation(
    'Say what this window shows, and be the one to notify the person if it had the focus last',
    z.object({
      focused: z.boolean(),
      chats: z.array(z.object({ session: z.string(), agent: z.string().optional() })),
      /** The session whose terminal the person is in. */
      terminal: z.string().optional(),
    }),
    nothing,
  ),
};
