import * as z from 'zod';
import type { OwnKeys } from '../shared/link';

/** It cannot be rebound, and it interrupts in vim's insert mode too. */
export const CTRL_C = '\x03';

const submitKeys = [
  { name: 'enter', keys: '\r', usually: 'chat:submit' },
  { name: 'ctrl+x enter', keys: '\x18\r', usually: 'chat:queueSubmit' },
];

const keybindings = z.object({
  bindings: z.array(z.object({ context: z.string(), bindings: z.record(z.string(), z.string().nullable()) })),
});

/** What the person has bound in the input box, by key. */
function chatBindings(file: unknown): Map<string, string | null> {
  const blocks = keybindings.safeParse(file).data?.bindings ?? [];
  const entries = blocks.flatMap(({ context, bindings }) => (context === 'Chat' ? Object.entries(bindings) : []));
  const usualName = (key: string) =>
    key
      .toLowerCase()
      .replace(/\breturn\b/, 'enter')
      .replace(/\besc\b/, 'escape')
      .replace(/\bcontrol\b/, 'ctrl');
  return new Map(entries.map(([key, action]) => [usualName(key), action]));
}

/** From the contents of keybindings.json. Undefined while Enter submits. */
export function ownKeysIn(file: unknown): OwnKeys | undefined {
  const bound = chatBindings(file);
  const submits = (action: string | null | undefined) => action === 'chat:submit' || action === 'chat:queueSubmit';
  const usual = submitKeys.find(({ name, usually }) => submits(bound.has(name) ? bound.get(name) : usually));
  if (usual?.name === 'enter') return undefined;
  if (usual) return { submit_keys: usual.keys };
  const own = [...bound].flatMap(([key, action]) => (submits(action) && keysFor(key)) || []);
  return own[0] ? { submit_keys: own[0] } : { obstacle: 'no key that can be typed submits a prompt' };
}

export const rebindsEscape = (file: unknown): boolean => chatBindings(file).has('escape');

function keysFor(name: string): string | undefined {
  if (/^(?:alt|meta|opt|option)\+enter$/.test(name)) return '\x1b\r';
  // A terminal sends the other letters as keys of their own, such as Tab and Enter.
  const letter = /^ctrl\+([abefgklnopqrstuvwy])$/.exec(name)?.[1];
  return letter && String.fromCharCode(letter.charCodeAt(0) - 96);
}
