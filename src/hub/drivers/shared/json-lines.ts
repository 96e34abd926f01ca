import { closeSync, openSync, readSync, statSync } from 'node:fs';

// A turn that is still open is near the end, and a long conversation's file has hundreds of megabytes.
const FIRST_READ_BYTES = 8 * 1024 * 1024;
const NEWLINE = 0x0a;

/** Follows a file that gets a JSON record on each line. */
export class JsonLines {
  private offset: number | undefined;
  private inode: number | undefined;

  constructor(readonly file: string) {}

  get wasFound(): boolean {
    return this.offset !== undefined;
  }

  /** The whole records since the last call. A line that is no JSON is skipped, and a missing file has none. */
  readNew(): unknown[] {
    let bytes: Buffer;
    try {
      bytes = this.readRest();
    } catch {
      return [];
    }
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    this.offset = (this.offset ?? 0) + end;
    return bytes.toString('utf8', 0, end).split('\n').map(parseOrSkip).filter(Boolean);
  }

  private readRest(): Buffer {
    const { size, ino } = statSync(this.file);
    const isReplaced = this.offset === undefined || ino !== this.inode || size < this.offset;
    const offset = isReplaced ? Math.max(size - FIRST_READ_BYTES, 0) : (this.offset ?? 0);
    this.offset = offset;
    this.inode = ino;
    const bytes = Buffer.alloc(size - offset);
    if (bytes.length === 0) return bytes;
    const descriptor = openSync(this.file, 'r');
    try {
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
    } finally {
      closeSync(descriptor);
    }
  }
}

export function parseOrSkip(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
