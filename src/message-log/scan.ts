// Finds envelopes in text as a terminal shows it: behind a prompt, among colour codes, and wrapped by an agent CLI.
import { WIRE_PREFIX } from '../protocol/wire';

export interface Position {
  line: number;
  character: number;
}

export interface Span {
  start: Position;
  end: Position;
}

export interface Scanned {
  range: Span;
  /** What follows the marker, with its lines joined again. */
  json: string;
  isClosed: boolean;
}

/** The part of one line that belongs to an envelope. */
interface Piece {
  text: string;
  /** Where it starts on the screen. */
  column: number;
  /** It ends inside a message's own words, where the break may have taken a space. */
  endsInWords: boolean;
}

// eslint-disable-next-line no-control-regex
const escapeCodes = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\))/g;
// An envelope that is quoted in another has its quotes escaped.
const marker = /@@RZ:(?:(?=\{(?!\\))|(?=\s*$)(?<=^[^\p{L}\d`"]*@@RZ:))/gu;
const frame = ' \t│┃▌█';
const KEYS_OF_BODY = new Set(['text', 'message', 'label']);

/** In time linear in the text's size: a line is read once, since an envelope that is cut off ends at the next. */
export function scan(text: string): Scanned[] {
  const lines = text.split(/\r\n?|\n/);
  // OpenCode has a side panel on the same rows, to the right of where the foot of its input box ends.
  const foot = /╹▀+/.exec(new ScreenLine(lines.findLast((line) => line.includes('╹')) ?? '', 0).text);
  const panelAt = foot ? foot.index + foot[0].length : undefined;
  const found: Scanned[] = [];
  let open: OpenEnvelope | undefined;
  const finish = () => {
    if (open) found.push(open.result());
    open = undefined;
  };
  for (const [number, raw] of lines.entries()) {
    if (!open && !raw.includes('RZ')) continue;
    const line = new ScreenLine(raw, number, panelAt);
    const starts = [...line.text.matchAll(marker)].map(({ index }) => index);
    if (open && (starts.length > 0 || !open.continueWith(line) || open.isClosed)) finish();
    let from = 0;
    for (const start of starts) {
      if (start < from) continue;
      open = new OpenEnvelope(line, start);
      from = open.readTo;
      if (open.isClosed) finish();
    }
  }
  finish();
  return found;
}

/** A line without its escape codes. */
class ScreenLine {
  readonly text: string;
  private readonly codes: RegExpExecArray[];
  private passed = { codes: 0, length: 0 };

  constructor(
    raw: string,
    private readonly number: number,
    panelAt?: number,
  ) {
    this.codes = [...raw.matchAll(escapeCodes)];
    const text = this.codes.length > 0 ? raw.replace(escapeCodes, '') : raw;
    this.text = text.trimStart().startsWith('┃') ? text.slice(0, panelAt) : text;
  }

  /** Where a character is in the document. To be asked from left to right. */
  positionOf(index: number, after = 0): Position {
    const { passed, codes } = this;
    for (let code = codes[passed.codes]; code && code.index <= index + passed.length; code = codes[++passed.codes])
      passed.length += code[0].length;
    return { line: this.number, character: index + passed.length + after };
  }
}

/** Follows the JSON's strings and braces, to know where it ends. */
class OpenEnvelope {
  isClosed = false;
  readTo = 0;
  private readonly pieces: Piece[] = [];
  private readonly start: Position;
  private end: Position;
  private readonly firstEnd: Position;
  private depth = 0;
  private inString = false;
  private isEscaped = false;
  /** Behind a prompt, Codex shows it as Markdown, which takes the backslash off a quote. */
  private readonly mayBeRendered: boolean;
  private isAfterQuote = false;
  /** The starts of the string being read, and of the one before. */
  private strings = { current: '', previous: '' };

  constructor(line: ScreenLine, start: number) {
    this.mayBeRendered = start > 0;
    this.start = line.positionOf(start);
    this.end = this.firstEnd = this.read(line, start);
  }

  /** False for a line that cannot be its next. */
  continueWith(line: ScreenLine): boolean {
    let start = 0;
    while (start < line.text.length && frame.includes(line.text.charAt(start))) start++;
    if (start === line.text.length || (this.depth === 0 && line.text[start] !== '{')) return false;
    this.end = this.read(line, start);
    return true;
  }

  result(): Scanned {
    const { start, isClosed } = this;
    const json = isClosed ? rejoin(this.pieces).slice(WIRE_PREFIX.length) : '';
    const range = { start, end: isClosed ? this.end : this.firstEnd };
    return { range, json: this.mayBeRendered ? withEscapesRestored(json) : json, isClosed };
  }

  private read(line: ScreenLine, start: number): Position {
    const { text } = line;
    let end = text.length;
    while (frame.includes(text.charAt(end - 1)) && end > start) end--;
    let index = start;
    while (index < end && !this.isClosed) this.take(text.charAt(index++));
    const endsInWords = this.inString && !this.isEscaped && KEYS_OF_BODY.has(this.strings.previous);
    this.pieces.push({ text: text.slice(start, index), column: start, endsInWords });
    this.readTo = index;
    return line.positionOf(index - 1, 1);
  }

  private take(character: string): void {
    // Only a brace shows that such a quote was the end of the words.
    if (this.isAfterQuote && character === '}') this.inString = false;
    this.isAfterQuote &&= character === ' ';

    if (this.isEscaped) this.isEscaped = false;
    else if (character === '"' && this.inString && this.mayBeRendered && KEYS_OF_BODY.has(this.strings.previous))
      this.isAfterQuote = true;
    else if (character === '"') {
      this.inString = !this.inString;
      if (this.inString) this.strings = { current: '', previous: this.strings.current };
    } else if (this.inString) {
      this.isEscaped = character === '\\';
      if (this.strings.current.length < 10) this.strings.current += character;
    } else if (character === '{') this.depth++;
    else if (character === '}') this.isClosed = --this.depth === 0;
  }
}

function withEscapesRestored(json: string): string {
  const [, before, words, after] =
    /^(.*?"body":\{"(?:text|message|label)":")(.*)" ?(\}\},"ts":\d+\})$/s.exec(json) ?? [];
  const escape = (found: string) => (found.length > 1 ? found : `\\${found}`);
  return words === undefined
    ? json
    : `${before}${words.replace(/\\(?:["\\/bfnrt]|u[\da-f]{4})|["\\]/gi, escape)}"${after}`;
}

/** Wrapping drops the space at a break, unless it had to cut a word. Which it was can only be inferred. */
function rejoin(pieces: Piece[]): string {
  const width = pieces.reduce((widest, { column, text }) => Math.max(widest, column + text.length), 0);
  return pieces
    .map(({ text, column, endsInWords }, index) => {
      const next = pieces[index + 1];
      if (!next || !endsInWords || /\\u[\da-f]{0,3}$/i.test(text.slice(-5))) return text;
      const word = text.slice(text.lastIndexOf(' ') + 1) + (next.text.split(' ', 1)[0] ?? '');
      const isFull = column + text.length === width;
      // With no margin, it is the terminal that wrapped, which cuts anywhere.
      const wasCut = isFull && (next.column === 0 || (pieces.length > 2 && word.length > width - next.column));
      return wasCut || /\S[-/]$/.test(text.slice(-2)) ? text : `${text} `;
    })
    .join('');
}
