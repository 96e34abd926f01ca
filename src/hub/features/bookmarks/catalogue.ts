import { existsSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import { zellijConfigFolder } from '../../../common/paths';
import { oneLine } from '../../../common/text';
import { expand } from '../../../config/bookmarks/expand';
import { readLibrary } from '../../../config/bookmarks/library';
import { findProject } from '../../../config/config';
import { describeFault } from '../../../config/yaml-file';
import { RzError } from '../../../protocol/errors';
import type { BookmarkView, FileProblem } from '../../../protocol/model';
import type { Caller } from '../../../protocol/operations';
import { untrustedFile } from '../../base/settings';
import type { Store } from '../../base/store/store';

export interface Catalogue {
  bookmarks: BookmarkView[];
  problems: FileProblem[];
}

/** Reads the files each time, so that an edit applies at once. `file` stands in for all the usual ones. */
export function catalogueFor(store: Store, caller: Caller, { cwd, file }: { cwd?: string; file?: string }): Catalogue {
  const folder = path.resolve(caller.cwd, cwd ?? '.');
  const { paths, problems } =
    file === undefined ? usualFiles(store, caller, folder) : namedFile(path.resolve(folder, file));
  const library = readLibrary(paths);
  const bookmarks = [...library.bookmarks.values()].map((bookmark, position): BookmarkView => {
    const expansion = expand(bookmark, library);
    const { name, file: source, index } = bookmark;
    if ('problem' in expansion) source.report(['bookmarks', index], expansion.problem);
    else for (const warning of expansion.warnings) source.report(['bookmarks', index], warning, 'warning');
    return {
      number: position + 1,
      name,
      desc: bookmark.desc ?? null,
      labels: bookmark.labels ?? [],
      exec: bookmark.exec ?? false,
      file: source.file,
      line: source.lineOf(['bookmarks', index]),
      ...('problem' in expansion ? { command: null, warnings: [], ...expansion } : { problem: null, ...expansion }),
    };
  });
  return { bookmarks, problems: [...problems, ...library.files.flatMap(({ faults }) => faults)] };
}

/** By its name, or else its number. */
export function findBookmark({ bookmarks, problems }: Catalogue, name: string): BookmarkView & { command: string } {
  const found =
    bookmarks.find((other) => other.name === name) ?? bookmarks.find(({ number }) => String(number) === name);
  if (!found) {
    const [first] = problems.filter(({ severity }) => severity === 'error');
    const hint = first ? `Note ${describeFault(first)}` : '"rz bookmark list" shows those that there are.';
    throw new RzError('unknown-bookmark', `There is no bookmark "${oneLine(name, 80)}". ${hint}`);
  }
  if (found.command === null)
    throw new RzError('bad-config', `${found.file}:${found.line}: "${found.name}": ${found.problem}.`);
  return { ...found, command: found.command };
}

function namedFile(file: string) {
  if (!existsSync(file)) throw new RzError('bad-config', `The file ${file} does not exist: check the path.`);
  return { paths: [file], problems: [] };
}

function usualFiles(store: Store, { env }: Caller, folder: string): { paths: string[]; problems: FileProblem[] } {
  const config = zellijConfigFolder({ HOME: homedir(), ...env });
  const extras = path.join(config, '.zellij-bookmarks.d');
  const names = statSync(extras, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(extras).sort() : [];
  const paths = [
    path.join(config, '.zellij_bookmarks.yaml'),
    ...names.filter((name) => /\.ya?ml$/.test(name)).map((name) => path.join(extras, name)),
  ];
  const project = findProject(folder, '.rz/bookmarks.yaml');
  if (project === undefined) return { paths, problems: [] };
  const file = path.join(project, '.rz', 'bookmarks.yaml');
  if (store.trustedFolders.covers(project)) return { paths: [...paths, file], problems: [] };
  return { paths, problems: [untrustedFile(file)] };
}
