import type { PaneAddress, PaneGlance } from './panes';

export type PaneInput = { paste: string } | { keys: string };

/** `not-written` frees the key. `unsure`: it was handed to Zellij, which never said that it was done. */
export type WriteOutcome = 'written' | 'not-written' | 'unsure';

/** How screens are read and input is written. */
export interface Route {
  /** The pane as the person sees it, with styles. It ends at the scrolled view if they have scrolled up. */
  readScreen(address: PaneAddress): Promise<string>;

  /** Undefined where that takes a listing of the whole session. */
  glance(address: PaneAddress): Promise<PaneGlance | undefined>;

  /** Writes at most once for each key, even across a crash: a repeated call reports how the first one went. */
  write(key: string, address: PaneAddress, input: PaneInput): Promise<WriteOutcome>;

  /** Zellij's command line scrolls the person's own pane to its bottom with each write, whatever pane that is for. */
  scrollsOnWrite(session: string): boolean;
  hasBegun(key: string): boolean;

  forget(key: string): void;
}
