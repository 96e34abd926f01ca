import { readFileSync, statSync } from 'node:fs';
import { isCollection, isMap, isNode, isPair, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type * as z from 'zod';
import { messageOf } from '../protocol/errors';
import type { FileProblem } from '../protocol/model';

const MAX_BYTES = 1024 * 1024;

type Path = readonly PropertyKey[];

export const describeFault = ({ file, line, message }: FileProblem): string => `${file}:${line}: ${message}`;

/** A YAML file that a person wrote. It is checked entry by entry, so that one mistake leaves the rest working. */
export class YamlFile {
  readonly faults: FileProblem[] = [];
  /** Where the text is not YAML. */
  private damage: number[] = [];
  private readonly lines = new LineCounter();
  private document: Document | undefined;
  private data: unknown;

  /** `yamlIn` is for a file of which only the start is YAML. */
  constructor(
    readonly file: string,
    yamlIn = (text: string) => text,
  ) {
    try {
      this.load(yamlIn);
    } catch (error) {
      this.damage = [0];
      this.faults.push({ file, line: 1, severity: 'error', message: messageOf(error) });
    }
  }

  get problems(): string[] {
    return this.faults.map(describeFault);
  }

  /** Some of it could not be read, so what seems to be absent may not be. */
  get isDamaged(): boolean {
    return this.damage.length > 0;
  }

  /** The indexes of the list at `path`. */
  indexes(path: Path): number[] {
    const value = this.valueAt(path);
    if (Array.isArray(value)) return [...value.keys()];
    if (value !== undefined && value !== null) this.report(path, 'expected a list of "- " entries');
    return [];
  }

  /** The keys of the map at `path`. */
  keys(path: Path): string[] {
    const value = this.valueAt(path);
    if (value === undefined || value === null) return [];
    if (typeof value === 'object' && !Array.isArray(value)) return Object.keys(value);
    this.report(path, 'expected a map of "key: value" lines');
    return [];
  }

  /** The value at `path`, or undefined if it is absent or wrong. */
  read<T>(path: Path, schema: z.ZodType<T>): T | undefined {
    const value = this.valueAt(path);
    if (value === undefined || value === null || this.touchesDamage(path)) return undefined;
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;

    // `cmd: [sleep, 010]` means the text that was written, not a number.
    const unquoted = parsed.error.issues.filter(
      (issue) =>
        issue.code === 'invalid_type' && issue.expected === 'string' && this.restoreText([...path, ...issue.path]),
    );
    if (unquoted.length > 0) return this.read(path, schema);
    for (const issue of parsed.error.issues) {
      const unknownKey = issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
      this.report([...path, ...issue.path, ...unknownKey], issue.message);
    }
    return undefined;
  }

  report(path: Path, cause: string, severity: FileProblem['severity'] = 'error'): void {
    // The cause is the damage, which has been reported.
    if (this.touchesDamage(path)) return;
    const subject = path.length > 0 ? `${path.join('.')}: ` : '';
    this.faults.push({ file: this.file, line: this.lineOf(path), severity, message: subject + cause });
  }

  private load(yamlIn: (text: string) => string): void {
    const stats = statSync(this.file, { throwIfNoEntry: false });
    if (!stats) return;
    if (!stats.isFile() || stats.size > MAX_BYTES) throw new Error('expected a text file of at most 1 MB');
    const document = parseDocument(yamlIn(decode(readFileSync(this.file))), {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
    });
    const [error] = document.errors;
    this.damage = document.errors.map(({ pos }) => pos[0]);
    // Those after the first are mostly its echoes.
    if (error) {
      const { line } = this.lines.linePos(error.pos[0]);
      this.faults.push({ file: this.file, line, severity: 'error', message: error.message });
    }
    this.data = document.toJS({ maxAliasCount: 100 });
    this.document = document;
  }

  /** Whether there is damage from the start of this entry up to the line of the next, which may have been its own. */
  private touchesDamage(path: Path): boolean {
    if (!this.isDamaged) return false;
    let [start, end] = [0, Infinity];
    for (const [depth, key] of path.entries()) {
      const parent = depth === 0 ? this.document?.contents : this.document?.getIn(path.slice(0, depth), true);
      if (!isCollection(parent)) break;
      const items: unknown[] = parent.items;
      const index = typeof key === 'number' ? key : items.findIndex((item) => isPair(item) && String(item.key) === key);
      start = startOf(items[index]) ?? start;
      end = startOf(items[index + 1]) ?? end;
    }
    const lineAt = (offset: number) => this.lines.linePos(offset).line;
    return this.damage.some((at) => at >= start && (at <= end || lineAt(at) === lineAt(end)));
  }

  private valueAt(path: Path): unknown {
    return path.reduce<unknown>((value, key) => (isContainer(value) ? value[key] : undefined), this.data);
  }

  private restoreText(path: Path): boolean {
    const node = this.document?.getIn(path, true);
    const parent = this.valueAt(path.slice(0, -1));
    const key = path.at(-1);
    if (!isScalar(node) || !node.source || !isContainer(parent) || key === undefined) return false;
    parent[key] = node.source;
    return true;
  }

  lineOf(path: Path): number {
    if (path.length === 0) return 1;
    const parent = this.document?.getIn(path.slice(0, -1), true);
    const key = isMap(parent) ? parent.items.find((pair) => String(pair.key) === path.at(-1))?.key : undefined;
    const node = key ?? this.document?.getIn(path, true);
    return isNode(node) && node.range ? this.lines.linePos(node.range[0]).line : this.lineOf(path.slice(0, -1));
  }
}

function startOf(item: unknown): number | undefined {
  const node = isPair(item) ? item.key : item;
  return isNode(node) ? node.range?.[0] : undefined;
}

const isContainer = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === 'object' && value !== null;

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  try {
    const text = new TextDecoder(littleEndian ? 'utf-16le' : bigEndian ? 'utf-16be' : 'utf-8', { fatal: true }).decode(
      bytes,
    );
    return text.replace(/\r\n?/g, '\n');
  } catch (cause) {
    throw new Error('the file is neither UTF-8 nor UTF-16: save it as UTF-8', { cause });
  }
}
