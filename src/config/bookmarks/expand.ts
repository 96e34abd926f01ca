import { messageOf } from '../../protocol/errors';
import type { Bookmark, Library } from './library';
import { fillTemplate } from './template';

const SEPARATOR = ' \\\n&& ';
const MAX_BYTES = 64_000;
// Including one bookmark twice is allowed, so a few lines could otherwise stand for billions of steps.
const MAX_STEPS = 1000;

export type Expansion = { command: string; warnings: string[] } | { problem: string };

export function expand(bookmark: Bookmark, library: Library): Expansion {
  const warnings = new Set<string>();
  let [steps, bytes] = [0, 0];

  const valueOf = (name: string, vars: Map<string, string>) => {
    const value = vars.get(name) ?? library.vars.get(name);
    if (value === undefined) {
      // An empty value in place of one that could not be read might make `rm -rf {{dir}}/` of it.
      if (library.vars.has(name) || library.files.some(({ isDamaged }) => isDamaged))
        throw new Error(`the variable "${name}" has no value that could be read`);
      warnings.add(`the variable "${name}" is not defined, so it is empty`);
    }
    spend(value ?? '');
    return value ?? '';
  };
  const spend = (text: string) => {
    bytes += Buffer.byteLength(text);
    if (bytes > MAX_BYTES) throw new Error(`it expands to more than ${MAX_BYTES} bytes`);
  };

  const commandOf = (current: Bookmark, outerVars: Map<string, string>, callers: string[]): string => {
    const path = [...callers, current.name];
    if (callers.includes(current.name)) throw new Error(`it includes itself: ${path.join(' -> ')}`);
    const vars = new Map([...Object.entries(current.vars ?? {}), ...outerVars]);
    const stepOf = (step: string) => {
      if (++steps > MAX_STEPS) throw new Error(`it expands to more than ${MAX_STEPS} steps`);
      const [, kind, name = ''] = /^(bookmark|cmd)::([^]*)/.exec(step) ?? [];
      const included = kind === 'bookmark' ? library.bookmarks.get(name) : undefined;
      if (included) return commandOf(included, vars, path);
      const template = kind === undefined ? step : kind === 'cmd' ? library.cmds.get(name) : undefined;
      if (template === undefined) throw new Error(`there is no ${kind} named "${name}"`);
      spend(template);
      return fillTemplate(template, (variable) => valueOf(variable, vars)).trim();
    };
    return current.cmds.map(stepOf).join(current.separator ?? SEPARATOR);
  };

  try {
    return { command: commandOf(bookmark, new Map(), []), warnings: [...warnings] };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}
