// The person's keybindings.json, for the keys that we press.
import * as z from 'zod';
import { ESCAPE, SHIFT_TAB } from '../shared/backend';
import type { OwnKeys } from '../shared/link';
import { parseWithComments } from './own-settings';

const usualBindings = {
  'input.submit': ['enter'],
  'input.newline': ['ctrl+enter', 'cmd+enter', 'alt+enter', 'shift+enter', 'ctrl+j'],
  'basic.confirm': ['enter'],
  'basic.cancel': ['escape', 'ctrl+['],
  'nav.dialog.up': ['up'],
  'nav.dialog.down': ['down'],
  'app.cycleApprovalMode': ['shift+tab'],
};

const bindingsFile = z.array(
  z.object({ command: z.string(), key: z.string().optional(), keys: z.array(z.string()).default([]) }),
);

/** The bytes for each. Undefined where it has no key that we can press. */
export type Keys = Record<'submit' | 'confirm' | 'cancel' | 'up' | 'down' | 'mode', string | undefined>;

export function keysFrom(file: string | undefined): Keys {
  const entries = bindingsFile.safeParse(parseWithComments(file)).data ?? [];
  const boundTo = (name: keyof typeof usualBindings) =>
    entries.reduce((bound, { command, key, keys }) => {
      const named = [key ?? [], keys].flat().map(normalised);
      if (command === `-${name}`) return bound.filter((each) => !named.includes(each));
      return command === name ? [...bound, ...named] : bound;
    }, usualBindings[name].map(normalised));
  const bytesOfFirst = (bound: string[]) => bound.map(bytesOf).find(Boolean);
  // A key that does both makes a new line.
  const newLine = boundTo('input.newline');
  return {
    submit: bytesOfFirst(boundTo('input.submit').filter((key) => !newLine.includes(key))),
    confirm: bytesOfFirst(boundTo('basic.confirm')),
    cancel: bytesOfFirst(boundTo('basic.cancel')),
    up: bytesOfFirst(boundTo('nav.dialog.up')),
    down: bytesOfFirst(boundTo('nav.dialog.down')),
    mode: bytesOfFirst(boundTo('app.cycleApprovalMode')),
  };
}

export function ownKeysOf({ submit, cancel, mode }: Keys): OwnKeys | undefined {
  if (submit === undefined) return { obstacle: 'its keybindings.json leaves no key that we can press to submit' };
  if (submit === '\r' && cancel === ESCAPE && mode === SHIFT_TAB) return undefined;
  return { submit_keys: submit, interrupt_keys: cancel === undefined ? [] : [cancel], mode_keys: mode };
}

const modifierBits = { shift: 1, alt: 2, ctrl: 4, cmd: 8 };

function normalised(key: string): string {
  const spelled = key
    .trim()
    .toLowerCase()
    .replace(/\bopt(?:ion)?\+/, 'alt+')
    .replace(/\bmeta\+/, 'cmd+');
  const modifiers = Object.keys(modifierBits).filter((name) => spelled.includes(`${name}+`));
  return [...modifiers, spelled.replace(/^(?:\w+\+)+/, '')].join('+');
}

const plainKeys: Record<string, string> = {
  enter: '\r',
  escape: ESCAPE,
  up: '\x1b[A',
  down: '\x1b[B',
  'shift+tab': SHIFT_TAB,
};

const namedCodes: Record<string, number> = { enter: 13, tab: 9, space: 32, escape: 27 };

/** A key with a modifier goes in the form of the Kitty keyboard protocol, which Gemini CLI reads in any terminal. */
function bytesOf(key: string): string | undefined {
  if (Object.hasOwn(plainKeys, key)) return plainKeys[key];
  const name = key.replace(/^(?:\w+\+)+/, '');
  const bits = Object.entries(modifierBits).reduce((sum, [each, bit]) => sum + (key.includes(`${each}+`) ? bit : 0), 0);
  const code = /^[a-z]$/.test(name) ? name.charCodeAt(0) : namedCodes[name];
  return code === undefined || bits === 0 ? undefined : `\x1b[${code};${bits + 1}u`;
}
