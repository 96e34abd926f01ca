// The little of protobuf that Zellij's plugin interface needs.
import { fromUtf8, utf8 } from './text';

const VARINT = 0;
const FIXED_64 = 1;
const BYTES = 2;

export class Writer {
  private buffer: Uint8Array = new Uint8Array(32);
  private length: i32 = 0;

  get output(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  number(tag: i32, value: i32): Writer {
    return this.varint((tag << 3) | VARINT).varint(value);
  }

  double(tag: i32, value: f64): Writer {
    this.varint((tag << 3) | FIXED_64);
    store<f64>(this.extend(8), value);
    return this;
  }

  text(tag: i32, value: string): Writer {
    return this.bytes(tag, utf8(value));
  }

  message(tag: i32, inner: Writer): Writer {
    return this.bytes(tag, inner.output);
  }

  private bytes(tag: i32, bytes: Uint8Array): Writer {
    this.varint((tag << 3) | BYTES).varint(bytes.length);
    memory.copy(this.extend(bytes.length), bytes.dataStart, bytes.length);
    return this;
  }

  private varint(value: i32): Writer {
    let rest = u32(value);
    for (; rest > 127; rest >>= 7) store<u8>(this.extend(1), rest | 128);
    store<u8>(this.extend(1), rest);
    return this;
  }

  /** The address of that many new bytes at the end. */
  private extend(count: i32): usize {
    if (this.length + count > this.buffer.length) {
      const larger = new Uint8Array(this.length + count + 32);
      larger.set(this.output);
      this.buffer = larger;
    }
    this.length += count;
    return this.buffer.dataStart + this.length - count;
  }
}

/** A missing field reads as zero or empty, as in protobuf. A message that was cut off ends where it was cut. */
export class Reader {
  private readonly tags: i32[] = [];
  /** A number, or where the field's bytes start. */
  private readonly values: i32[] = [];
  private readonly lengths: i32[] = [];
  private at: i32 = 0;

  constructor(private readonly bytes: Uint8Array) {
    while (this.at < bytes.length) {
      const key = this.varint();
      const kind = key & 7;
      const value = kind == VARINT || kind == BYTES ? this.varint() : kind == FIXED_64 ? 8 : 4;
      const length = kind == VARINT ? 0 : min(value, bytes.length - this.at);
      this.tags.push(key >> 3);
      this.values.push(kind == VARINT ? value : this.at);
      this.lengths.push(length);
      this.at += length;
    }
  }

  has(tag: i32): bool {
    return this.tags.includes(tag);
  }

  number(tag: i32): i32 {
    return this.has(tag) ? this.values[this.tags.indexOf(tag)] : 0;
  }

  text(tag: i32): string {
    return this.has(tag) ? fromUtf8(this.field(this.tags.indexOf(tag))) : '';
  }

  message(tag: i32): Reader {
    return new Reader(this.has(tag) ? this.field(this.tags.indexOf(tag)) : new Uint8Array(0));
  }

  texts(tag: i32): string[] {
    const texts: string[] = [];
    for (let index = 0; index < this.tags.length; index++) {
      if (this.tags[index] == tag) texts.push(fromUtf8(this.field(index)));
    }
    return texts;
  }

  /** A repeated field of names and values. */
  pairs(tag: i32): Map<string, string> {
    const pairs = new Map<string, string>();
    for (let index = 0; index < this.tags.length; index++) {
      if (this.tags[index] != tag) continue;
      const pair = new Reader(this.field(index));
      pairs.set(pair.text(1), pair.text(2));
    }
    return pairs;
  }

  private field(index: i32): Uint8Array {
    return this.bytes.subarray(this.values[index], this.values[index] + this.lengths[index]);
  }

  private varint(): i32 {
    let value: u64 = 0;
    for (let shift: u64 = 0; this.at < this.bytes.length; shift += 7) {
      const byte = this.bytes[this.at++];
      value |= u64(byte & 127) << shift;
      if (byte < 128) break;
    }
    return i32(value);
  }
}
