import type { Malformed, Placed } from '../message-log/entry';
import { readLog } from '../message-log/read';
import type { Position } from '../message-log/scan';

/** A first message, and then all that answer it or each other. */
export type Thread = [Placed, ...Placed[]];

/** One version of a log, read once for all the questions about it. */
export class LogIndex {
  readonly entries: Placed[];
  readonly malformed: Malformed[];
  readonly threads: Thread[] = [];
  private readonly byId = new Map<string, { placed: Placed; thread: Thread }>();

  constructor(text: string) {
    ({ entries: this.entries, malformed: this.malformed } = readLog(text));
    for (const placed of this.entries) {
      const { id, ref } = placed.entry;
      // A screen that was drawn again leaves a message in the scrollback twice.
      if (this.byId.has(id)) continue;
      const earlier = ref === undefined ? undefined : this.byId.get(ref)?.thread;
      const thread: Thread = earlier ?? [placed];
      if (earlier) earlier.push(placed);
      else this.threads.push(thread);
      this.byId.set(id, { placed, thread });
    }
  }

  withId(id: string | undefined): Placed | undefined {
    return id === undefined ? undefined : this.byId.get(id)?.placed;
  }

  repliesTo(id: string): Placed[] {
    return this.entries.filter(({ entry }) => entry.ref === id);
  }

  onLines(first: number, last: number): Placed[] {
    return this.entries.filter(({ range }) => range.end.line >= first && range.start.line <= last);
  }

  /** The prompt before an envelope counts as part of it. */
  at({ line, character }: Position): Placed | undefined {
    const onLine = this.onLines(line, line);
    return onLine.findLast(({ range: { start } }) => start.line < line || start.character <= character) ?? onLine[0];
  }
}
