// A `zellij pipe` cannot send while it listens, so the hub has two: its requests come on one, and all else goes to the other.
// A line is words with spaces between them, each percent-encoded.
import { holdPipe, printToPipe, releasePipe } from './commands';
import { escapeWord, unescapeWord } from './text';

export class HubLink {
  private lastRequest: i32 = 0;

  constructor(
    private readonly listener: string,
    /** The name of the pipe that brings this hub's requests. */
    readonly requests: string,
  ) {
    holdPipe(listener);
  }

  say(words: string[]): void {
    printToPipe(this.listener, `${words.map<string>((word: string) => escapeWord(word)).join(' ')}\n`);
  }

  /** While a client attaches, Zellij keeps messages back, and then gives each several times. */
  isNew(request: i32): bool {
    if (request <= this.lastRequest) return false;
    this.lastRequest = request;
    return true;
  }

  close(): void {
    releasePipe(this.listener);
  }
}

export function wordsOf(line: string): string[] {
  const words = line.slice(0, -1).split(' ');
  return words.map<string>((word: string) => unescapeWord(word));
}
