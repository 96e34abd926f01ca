import type { Envelope, EnvelopeKind } from './envelope';

export const WIRE_PREFIX = '@@RZ:';

// JSON leaves these bare, but terminals act on them and agent CLIs drop them, or take " @name" for a file to attach.
const unsafeInTerminals = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Co}\p{Cn}]|[^\S ]|(?<![\w.])@/gu;

/** One line that is safe to paste anywhere, and that any JSON parser turns back into the same envelope. */
export function toWire(envelope: Envelope): string {
  const json = JSON.stringify(envelope).replace(unsafeInTerminals, asUnicodeEscapes);
  // Claude Code normalises what is pasted, so a run of characters that this would change is escaped.
  const keptExact = (run: string) => (run === run.normalize() ? run : run.replace(/[^ -~]/gu, asUnicodeEscapes));
  return WIRE_PREFIX + json.replace(/[ -~]?[^ -~]+/gu, keptExact);
}

/** Any program may have a shell behind it, or be one, as ssh is. A shell that reads this line runs nothing in it. */
export function toShellSafeWire(envelope: Envelope): string {
  return toWire(envelope).replace(/`|\$(?=[({[])|!(?![ "])/g, asUnicodeEscapes);
}

export const chat = (text: string): EnvelopeKind => ({ kind: 'chat', body: { text } });

export function textOf(kind: EnvelopeKind): string {
  switch (kind.kind) {
    case 'chat':
      return kind.body.text;
    case 'hello':
      return `hello from ${kind.body.name}`;
    case 'error':
      return `error: ${kind.body.message}`;
    case 'timer':
      return `timer: ${kind.body.label}`;
    case 'ping':
    case 'pong':
      return kind.kind;
  }
}

/** `[HH:MM:SS] from> text`, in UTC. */
export function logLine({ ts, from, kind }: Envelope): string {
  return `[${new Date(ts).toISOString().slice(11, 19)}] ${from}> ${textOf(kind)}`;
}

function asUnicodeEscapes(character: string): string {
  return character
    .split('')
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .join('');
}
