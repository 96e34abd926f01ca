import * as z from 'zod';
import { YamlFile } from '../yaml-file';

const texts = z.record(z.string(), z.string());

// zellij-bookmarks ignores keys that it does not know, so other tools may have added some.
const bookmark = z.looseObject({
  name: z.string().min(1).describe('Unique among all your bookmarks'),
  cmds: z.array(z.string()).min(1).describe('Steps, joined by &&. "bookmark::NAME" and "cmd::NAME" include others'),
  desc: z.string().nullish(),
  exec: z.boolean().nullish().describe('Run the command, and not only insert it'),
  labels: z.array(z.string()).nullish(),
  vars: texts.nullish().describe('Values for {{ name }}. Those of a bookmark that includes this one win'),
  separator: z.string().nullish().describe('What joins the steps, instead of &&'),
});

export const bookmarksFile = z.looseObject({
  vars: texts.nullish().describe('Values for {{ name }} in any bookmark'),
  cmds: texts.nullish().describe('Commands that bookmarks include as "cmd::NAME"'),
  bookmarks: z.array(bookmark).nullish(),
});

export type Bookmark = z.output<typeof bookmark> & { file: YamlFile; index: number };

/** All the bookmark files together. Bookmarks may use what another file defines. */
export interface Library {
  bookmarks: Map<string, Bookmark>;
  /** Undefined for one that is there, but wrong. */
  vars: Map<string, string | undefined>;
  cmds: Map<string, string | undefined>;
  files: YamlFile[];
}

/** A later file's variables and commands override an earlier one's. A second bookmark of one name is reported. */
export function readLibrary(paths: string[]): Library {
  const library: Library = { bookmarks: new Map(), vars: new Map(), cmds: new Map(), files: [] };
  for (const file of paths.map((path) => new YamlFile(path))) {
    library.files.push(file);
    const keys = file.keys([]);
    if (keys.length > 0 && !keys.some((key) => key in bookmarksFile.shape))
      file.report([], `expected "bookmarks:", and found "${keys[0]}:"`);
    for (const section of ['vars', 'cmds'] as const) {
      for (const name of file.keys([section])) library[section].set(name, file.read([section, name], z.string()));
    }
    for (const index of file.indexes(['bookmarks'])) {
      const entry = file.read(['bookmarks', index], bookmark);
      const earlier = entry && library.bookmarks.get(entry.name);
      if (earlier)
        file.report(['bookmarks', index, 'name'], `"${earlier.name}" is taken by a bookmark in ${earlier.file.file}`);
      else if (entry) library.bookmarks.set(entry.name, { ...entry, file, index });
    }
  }
  return library;
}
