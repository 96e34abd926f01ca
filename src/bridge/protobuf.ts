// The little of protobuf that Zellij's plugin interface needs.

const VARINT = 0;
const FIXED_64 = 1;
const BYTES = 2;

export class Writer {
  readonly output: u8[] = [];

  number(tag: i32, value: i32): Writer {
    return this.varint((tag << 3) | VARINT).varint(value);
  }

  double(tag: i32, value: f64): Writer {
    this.varint((tag << 3) | FIXED_64);
    const bits = reinterpret<u64>(value);
    for (let shift: u64 = 0; shift < 64; shift += 8) this.output.push(u8(bits >> shift));
    return this;
  }

  text(tag: i32, value: string): Writer {
    const bytes = Uint8Array.wrap(String.UTF8.encode(value));
    this.varint((tag << 3) | BYTES).varint(bytes.length);
    for (let index = 0; index < bytes.length; index++) this.output.push(bytes[index]);
    return this;
  }

  message(tag: i32, inner: Writer): Writer {
    this.varint((tag << 3) | BYTES).varint(inner.output.length);
    for (let index = 0; index < inner.output.length; index++) this.output.push(inner.output[index]);
    return this;
  }

  private varint(value: i32): Writer {
    let rest = u32(value);
    for (; rest > 127; rest >>= 7) this.output.push(u8(rest | 128));
    this.output.push(u8(rest));
    return this;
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
    return this.has(tag) ? decode(this.field(this.tags.indexOf(tag))) : '';
  }

  message(tag: i32): Reader {
    return new Reader(this.has(tag) ? this.field(this.tags.indexOf(tag)) : new Uint8Array(0));
  }

  texts(tag: i32): string[] {
    const texts: string[] = [];
    for (let index = 0; index < this.tags.length; index++) {
      if (this.tags[index] == tag) texts.push(decode(this.field(index)));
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

function decode(bytes: Uint8Array): string {
  return String.UTF8.decodeUnsafe(bytes.dataStart, bytes.length);
}
