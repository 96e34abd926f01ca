import * as z from 'zod';
import { ESCAPE } from '../shared/backend';
import type { OwnKeys } from '../shared/link';
import type { Settings } from './settings';

const bindings = z.union([z.string().transform((name) => [name]), z.array(z.string())]);

const CODES: Record<string, number> = { enter: 13, return: 13, tab: 9, esc: 27, escape: 27, space: 32 };
const MODIFIER_BITS: Record<string, number> = { shift: 1, alt: 2, ctrl: 4 };
const FUNCTION_KEY_NUMBERS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];

/** Undefined while Enter submits and one Escape interrupts. `vimMode` is the one that the footer names. */
export function ownKeysIn(settings: Pick<Settings, 'get'>, vimMode?: string): OwnKeys | undefined {
  const boundTo = (action: string) => bindings.safeParse(settings.get(`tui.keymap.${action}`)).data?.flatMap(bytesOf);
  const submit = boundTo('composer.submit') ?? boundTo('global.submit') ?? ['\r'];
  const interrupt = boundTo('chat.interrupt_turn') ?? [ESCAPE];
  const own: OwnKeys = {};
  if (submit[0] === undefined) own.obstacle = 'its keymap has no key that we can press to submit a prompt';
  else if (!submit.includes('\r')) own.submit_keys = submit[0];
  // Ctrl+C interrupts whatever the keymap says.
  if (!interrupt.includes(ESCAPE)) own.interrupt_keys = [interrupt[0] ?? '\x03'];
  else if (vimMode ? vimMode === 'INSERT' : settings.get('tui.vim_mode_default') === true)
    own.interrupt_keys = [ESCAPE, ESCAPE];
  return Object.keys(own).length > 0 ? own : undefined;
}

/** What a terminal sends for a key such as "ctrl-j", if we know. */
function bytesOf(name: string): string[] {
  const modifiers = name.toLowerCase().split('-');
  const key = modifiers.pop() ?? '';
  if (modifiers.some((modifier) => !Object.hasOwn(MODIFIER_BITS, modifier))) return [];
  const bits = modifiers.reduce((sum, modifier) => sum + (MODIFIER_BITS[modifier] ?? 0), 0);
  const functionKey = FUNCTION_KEY_NUMBERS[Number(/^f(\d+)$/.exec(key)?.[1]) - 1];
  if (functionKey) return [`\x1b[${functionKey};${bits + 1}~`];
  const code = key.length === 1 ? key.charCodeAt(0) : Object.hasOwn(CODES, key) ? CODES[key] : undefined;
  if (code === undefined) return [];
  return [bits === 0 ? String.fromCharCode(code) : `\x1b[${code};${bits + 1}u`];
}
