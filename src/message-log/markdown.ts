import { textOf } from '../protocol/wire';
import { partiesOf, type LogEntry } from './entry';

export const escapeMarkdown = (text: string): string =>
  text.replace(/[\\`*_[\]<>&#|~!$]/g, '\\$&').replace(/\s+/g, ' ');

/** A message under its heading. It is quoted, so that a code fence which it leaves open ends with it. */
export function toMarkdown(entry: LogEntry): string {
  const { ts, state, reason, kind } = entry;
  const notes = [new Date(ts).toLocaleString(), state, reason].flatMap((note) => (note ? escapeMarkdown(note) : []));
  const quoted = textOf(kind).replace(/^/gm, '> ');
  return `**${escapeMarkdown(partiesOf(entry))}** · ${notes.join(' · ')}\n\n${quoted}\n`;
}

/** Showing an image would fetch it, from an address that an agent chose. Code such as `vec![1]` names no address. */
export const withoutImages = (markdown: string): string =>
  (/\][(:]/.test(markdown) ? markdown.replaceAll('![', '!\u200b[') : markdown).replace(/<(?=img\b)/gi, '<\u200b');
