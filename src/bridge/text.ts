// Zellij interprets plugins, and the standard library's URI functions would take seconds over a long message.
const SPACE = 32;
const PERCENT = 37;
const HEX = '0123456789abcdef';

export function utf8(text: string): Uint8Array {
  return Uint8Array.wrap(String.UTF8.encode(text));
}

export function fromUtf8(bytes: Uint8Array): string {
  return String.UTF8.decodeUnsafe(bytes.dataStart, bytes.length);
}

/** Percent-encodes spaces, control characters and the percent sign. */
export function escapeWord(word: string): string {
  const plain = utf8(word);
  const escaped = new Uint8Array(plain.length * 3);
  let length = 0;
  for (let index = 0; index < plain.length; index++) {
    const byte = i32(plain[index]);
    if (byte > SPACE && byte != PERCENT) escaped[length++] = byte;
    else {
      escaped[length++] = PERCENT;
      escaped[length++] = HEX.charCodeAt(byte >> 4);
      escaped[length++] = HEX.charCodeAt(byte & 15);
    }
  }
  return fromUtf8(escaped.subarray(0, length));
}

export function unescapeWord(word: string): string {
  const bytes = utf8(word);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const isEscape = bytes[index] == PERCENT && index + 2 < bytes.length;
    const byte = isEscape ? digit(bytes[++index]) * 16 + digit(bytes[++index]) : i32(bytes[index]);
    bytes[length++] = byte;
  }
  return fromUtf8(bytes.subarray(0, length));
}

// The low four bits of a letter, in either case, count from 1 for "a".
function digit(character: i32): i32 {
  return (character & 15) + (character > 64 ? 9 : 0);
}
