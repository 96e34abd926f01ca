import { parseEnvelope, type ParsedEnvelope } from '../protocol/envelope';
import { WIRE_PREFIX } from '../protocol/wire';

export type Found = ParsedEnvelope & { line: number; start: number; end: number };

/** Each envelope runs from its prefix to the end of its line. */
export function findEnvelopes(text: string): Found[] {
  return text.split(/\r\n?|\n/).flatMap((content, line) => {
    const start = content.indexOf(WIRE_PREFIX);
    return start < 0
      ? []
      : [{ line, start, end: content.length, ...parseEnvelope(content.slice(start + WIRE_PREFIX.length)) }];
  });
}
