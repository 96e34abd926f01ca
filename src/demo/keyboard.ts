export type Key =
  | { type: 'paste' | 'text'; text: string }
  | { type: 'enter' | 'escape' | 'backspace' | 'clear' | 'up' | 'down' | 'quit' };

const [PASTE_START, PASTE_END] = ['\x1b[200~', '\x1b[201~'];

const controlKeys: Record<string, Key> = {
  '\r': { type: 'enter' },
  '\n': { type: 'enter' },
  '\x1b': { type: 'escape' },
  '\x7f': { type: 'backspace' },
  '\b': { type: 'backspace' },
  '\x1b[A': { type: 'up' },
  '\x1b[B': { type: 'down' },
  '\x15': { type: 'clear' },
  '\x03': { type: 'quit' },
};

// eslint-disable-next-line no-control-regex
const oneKey = /^(?:\x1b[[O][\d;]*[^\d;]|[^])/u;

/** Turns what a terminal sends into keys. A paste may come in several pieces. */
export class Keyboard {
  private pending = '';

  read(chunk: string): Key[] {
    const keys: Key[] = [];
    this.pending += chunk;
    while (this.pending !== '') {
      if (this.pending.startsWith(PASTE_START)) {
        const end = this.pending.indexOf(PASTE_END);
        if (end < 0) break;
        keys.push({ type: 'paste', text: this.pending.slice(PASTE_START.length, end) });
        this.pending = this.pending.slice(end + PASTE_END.length);
        continue;
      }
      if (this.pending.length > 1 && PASTE_START.startsWith(this.pending)) break;
      const sequence = oneKey.exec(this.pending)?.[0] ?? this.pending;
      this.pending = this.pending.slice(sequence.length);
      const key = controlKeys[sequence] ?? (sequence >= ' ' ? { type: 'text', text: sequence } : undefined);
      if (key) keys.push(key);
    }
    return keys;
  }
}
