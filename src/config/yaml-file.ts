import { readFileSync, statSync } from 'node:fs';
import { isMap, isNode, isScalar, LineCounter, parseDocument, type Document } from 'yaml';
import type * as z from 'zod';
import { messageOf } from '../protocol/errors';

const MAX_BYTES = 1024 * 1024;

type Path = readonly PropertyKey[];

/** A YAML file that a person wrote. It is checked entry by entry, so that one mistake leaves the rest working. */
export class YamlFile {
  /** Each is `file:line: cause`. */
  readonly problems: string[] = [];
  private readonly lines = new LineCounter();
  private document: Document | undefined;
  private data: unknown;

  constructor(readonly file: string) {
    try {
      this.load();
    } catch (error) {
      this.problems.push(`${file}:1: ${messageOf(error)}`);
    }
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
    if (value === undefined || value === null) return undefined;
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

  report(path: Path, cause: string): void {
    const subject = path.length > 0 ? `${path.join('.')}: ` : '';
    this.problems.push(`${this.file}:${this.lineOf(path)}: ${subject}${cause}`);
  }

  private load(): void {
    const stats = statSync(this.file, { throwIfNoEntry: false });
    if (!stats) return;
    if (!stats.isFile() || stats.size > MAX_BYTES) throw new Error('expected a text file of at most 1 MB');
    const document = parseDocument(decode(readFileSync(this.file)), {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
    });
    const [error] = document.errors;
    if (error) {
      this.problems.push(`${this.file}:${this.lines.linePos(error.pos[0]).line}: ${error.message}`);
      return;
    }
    this.data = document.toJS({ maxAliasCount: 100 });
    this.document = document;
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

  private lineOf(path: Path): number {
    if (path.length === 0) return 1;
    const parent = this.document?.getIn(path.slice(0, -1), true);
    const key = isMap(parent) ? parent.items.find((pair) => String(pair.key) === path.at(-1))?.key : undefined;
    const node = key ?? this.document?.getIn(path, true);
    return isNode(node) && node.range ? this.lines.linePos(node.range[0]).line : this.lineOf(path.slice(0, -1));
  }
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
