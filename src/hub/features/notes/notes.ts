import MiniSearch from 'minisearch';
import { outsideWorktree } from '../../../common/paths';
import { findProject } from '../../../config/config';
import { repositoryAround } from '../../../git/repository';
import { RzError } from '../../../protocol/errors';
import { limits } from '../../../protocol/limits';
import type { Request } from '../../../protocol/operations';
import type { Note } from '../../../protocol/runs';
import type { Clock } from '../../base/clock';
import type { Store } from '../../base/store/store';

const fold = (text: string) =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

/** A project's memory, shared by its worktrees and runs. */
export class Notes {
  constructor(
    private readonly clock: Clock,
    private readonly store: Store,
  ) {}

  add(folder: string, note: Omit<Note, 'id' | 'at'>): Note {
    const [{ notes }, project] = [this.store, projectOf(folder)];
    if (note.text.trim() === '') throw new RzError('usage', 'The note is empty: write some text.');
    if (Buffer.byteLength(note.text) > limits.noteBytes)
      throw new RzError('limit', 'A note can have 64 KB: put the rest in a file, and give its path.');
    if (notes.count(project) >= limits.notes)
      throw new RzError('limit', `This project has ${limits.notes} notes: delete some with "rz note remove".`);
    return notes.add(project, { at: this.clock.now(), ...note, tags: [...new Set(note.tags)] });
  }

  /** Every word must start a word of the note. The best match comes first, or with no query the newest. */
  search(folder: string, { query, tags, last }: Request<'note.search'>): Note[] {
    const hasTags = (note: Note) => tags.every((tag) => note.tags.map(fold).includes(fold(tag)));
    const notes = this.store.notes.of(projectOf(folder)).filter(hasTags);
    if (query.trim() === '') return notes.slice(0, last);
    // Not all scripts put spaces between words.
    const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });
    const wordsIn = (run: string) =>
      /^\w*$/.test(run) ? [run] : Array.from(segmenter.segment(run), ({ segment }) => segment);
    const index = new MiniSearch<Note>({
      fields: ['text', 'tags'],
      tokenize: (text) => text.split(/[^\p{L}\p{M}\p{N}\p{So}]+/u).flatMap(wordsIn),
      processTerm: fold,
    });
    index.addAll(notes);
    const found = index.search(query, { prefix: true, combineWith: 'AND' }).slice(0, last);
    return found.flatMap((match) => notes.find(({ id }) => id === match.id) ?? []);
  }

  remove(folder: string, id: number): void {
    if (!this.store.notes.remove(projectOf(folder), id))
      throw new RzError('unknown-note', `This project has no note ${id}: "rz note search" lists its notes.`);
  }
}

const projectOf = (folder: string): string =>
  outsideWorktree(repositoryAround(folder)?.root ?? findProject(folder) ?? folder);
