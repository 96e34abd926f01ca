// Zellij and a plugin exchange protobuf messages on stdin and stdout, each as one line: a JSON array of byte values.
import { Reader, Writer } from './protobuf';
import { utf8 } from './text';
import { fd_read, fd_write } from './wasi_snapshot_preview1';

/** A plugin has 16 MB of memory in all, so the end of a longer message is dropped. */
const MAX_MESSAGE_BYTES = 256 * 1024;
const CHUNK_BYTES = 16 * 1024;
const NEWLINE = 10;
const COMMA = 44;
const ZERO = 48;

const chunk = memory.data(CHUNK_BYTES + 8);
const vector = memory.data(12);
const received = new Uint8Array(MAX_MESSAGE_BYTES);

export class Received {
  constructor(
    readonly message: Reader,
    readonly isCutOff: bool,
  ) {}
}

export function receive(): Received {
  let length = 0;
  let value = -1;
  for (let isComplete = false; !isComplete;) {
    const count = readChunk();
    isComplete = count == 0;
    for (let index = 0; index < count; index++) {
      const character = i32(load<u8>(chunk + index));
      if (character >= ZERO && character <= ZERO + 9) value = max(value, 0) * 10 + character - ZERO;
      else if (character == NEWLINE) isComplete = true;
      else if (value >= 0) {
        if (length < MAX_MESSAGE_BYTES) received[length] = u8(value);
        length++;
        value = -1;
      }
    }
  }
  return new Received(new Reader(received.slice(0, min(length, MAX_MESSAGE_BYTES))), length > MAX_MESSAGE_BYTES);
}

export function send(message: Writer): void {
  const bytes = message.output;
  writeText(1, '[');
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = i32(bytes[index]);
    if (index > 0) store<u8>(chunk + length++, COMMA);
    if (byte >= 100) store<u8>(chunk + length++, ZERO + byte / 100);
    if (byte >= 10) store<u8>(chunk + length++, ZERO + ((byte / 10) % 10));
    store<u8>(chunk + length++, ZERO + (byte % 10));
    if (length < CHUNK_BYTES && index < bytes.length - 1) continue;
    write(1, chunk, length);
    length = 0;
  }
  writeText(1, ']\n');
}

export function writeText(fd: i32, text: string): void {
  const bytes = utf8(text);
  write(fd, bytes.dataStart, bytes.length);
}

function readChunk(): i32 {
  store<usize>(vector, chunk);
  store<i32>(vector + 4, CHUNK_BYTES);
  return fd_read(0, vector, 1, vector + 8) == 0 ? load<i32>(vector + 8) : 0;
}

function write(fd: i32, start: usize, length: i32): void {
  store<usize>(vector, start);
  store<i32>(vector + 4, length);
  fd_write(fd, vector, 1, vector + 8);
}
