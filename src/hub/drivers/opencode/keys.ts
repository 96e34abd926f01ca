// The person's own keys, from the files in which OpenCode looks for them.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import stripJsonComments from 'strip-json-comments';
import * as z from 'zod';
import type { Environment } from '../../../common/paths';
import { ESCAPE } from '../shared/backend';
import { parseOrSkip } from '../shared/json-lines';
import type { OwnKeys } from '../shared/link';

const usual = { leader: 'ctrl+x', input_submit: 'return', session_interrupt: 'escape', agent_cycle: 'tab' };

const keybinds = z.record(z.string(), z.unknown());
const tuiConfig = z.object({ keybinds });

const CODES: Record<string, number> = { return: 13, enter: 13, escape: 27, esc: 27, tab: 9, space: 32 };
const MODIFIERS: Record<string, number> = { shift: 1, alt: 2, meta: 2, option: 2, ctrl: 4, super: 8 };
// With Ctrl, these letters give the bytes of Backspace, Tab, a line feed and Enter.
const AMBIGUOUS_LETTERS = 'hijm';

export function keybindsOf(env: Environment, cwd: string): Record<string, unknown> {
  const home = env.HOME ?? homedir();
  const named = (folder: string) => ['tui.json', 'tui.jsonc'].map((name) => path.join(folder, name));
  const above = env.OPENCODE_DISABLE_PROJECT_CONFIG ? [] : foldersDownTo(cwd);
  const files = [
    ...named(path.join(env.XDG_CONFIG_HOME ?? path.join(home, '.config'), 'opencode')),
    ...(env.OPENCODE_TUI_CONFIG ? [env.OPENCODE_TUI_CONFIG] : []),
    ...above.flatMap(named),
    ...[...above.toReversed(), home].flatMap((folder) => named(path.join(folder, '.opencode'))),
    ...(env.OPENCODE_CONFIG_DIR ? named(env.OPENCODE_CONFIG_DIR) : []),
  ];
  return Object.fromEntries(files.flatMap((file) => Object.entries(keybindsIn(file))));
}

export function ownKeysOf(own: Record<string, unknown>): OwnKeys | undefined {
  const bound = (name: string) => keysIn(own[name] ?? (usual as Record<string, string>)[name]);
  const leader = bound('leader').map((key) => bytesOf(key, undefined))[0];
  const allBytes = (name: string) => bound(name).flatMap((key) => bytesOf(key, leader) ?? []);
  const newlines = allBytes('input_newline');
  const submits = [...allBytes('input_submit'), ...allBytes('prompt_submit')].filter((key) => !newlines.includes(key));
  const interrupts = allBytes('session_interrupt');
  const cycles = allBytes('agent_cycle');

  const keys: OwnKeys = {};
  if (submits[0] === undefined) keys.obstacle = 'no key that we can press submits a prompt';
  else if (!submits.includes('\r')) keys.submit_keys = submits[0];
  if (!interrupts.includes(ESCAPE)) keys.interrupt_keys = interrupts.slice(0, 1).flatMap((key) => [key, key]);
  if (!cycles.includes('\t')) keys.mode_keys = cycles[0];
  return Object.keys(keys).length > 0 ? keys : undefined;
}

function keybindsIn(file: string): Record<string, unknown> {
  try {
    const json = stripJsonComments(readFileSync(file, 'utf8'), { trailingCommas: true });
    return tuiConfig.safeParse(parseOrSkip(json)).data?.keybinds ?? {};
  } catch {
    // Most of these files do not exist.
    return {};
  }
}

const foldersDownTo = (folder: string): string[] =>
  path.dirname(folder) === folder ? [folder] : [...foldersDownTo(path.dirname(folder)), folder];

/** A binding is a list with commas, an array, an object with a `key`, or false. */
function keysIn(binding: unknown): string[] {
  if (typeof binding === 'string') return binding.split(',').map((key) => key.trim().toLowerCase());
  if (Array.isArray(binding)) return binding.flatMap(keysIn);
  return typeof binding === 'object' && binding !== null && 'key' in binding ? keysIn(binding.key) : [];
}

function bytesOf(key: string, leader: string | undefined): string | undefined {
  if (key.startsWith('<leader>')) {
    const rest = bytesOf(key.slice('<leader>'.length), undefined);
    return leader && rest && leader + rest;
  }
  const held = key.split('+');
  const name = held.pop() ?? '';
  const code = name.length === 1 ? name.charCodeAt(0) : CODES[name];
  const bits = held.reduce((sum, modifier) => sum + (MODIFIERS[modifier] ?? NaN), 0);
  if (code === undefined || Number.isNaN(bits)) return undefined;
  if (bits === 0) return String.fromCharCode(code);
  const isControlByte = bits === MODIFIERS.ctrl && /^[a-z]$/.test(name) && !AMBIGUOUS_LETTERS.includes(name);
  return isControlByte ? String.fromCharCode(code - 96) : `${ESCAPE}[${code};${bits + 1}u`;
}
