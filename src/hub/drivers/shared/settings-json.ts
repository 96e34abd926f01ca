import type * as z from 'zod';
import { messageOf, RzError } from '../../../protocol/errors';

/** Reads JSON settings of the person's that ours must be added to. */
export function parseSettings<T>(json: string, schema: z.ZodType<T>, source: string): T {
  try {
    return schema.parse(JSON.parse(json.replace(/^\uFEFF/, '')));
  } catch (cause) {
    const detail = cause instanceof SyntaxError ? messageOf(cause) : 'a key has the wrong type';
    throw new RzError('bad-config', `${source} is not valid JSON settings (${detail}): correct it and try again.`, {
      cause,
    });
  }
}

/** The `hooks` object of Claude Code and Gemini CLI, with one of ours after the person's for each event. */
export function withHooks(
  own: Record<string, unknown[]> = {},
  events: string[],
  hookFor: (event: string) => { command: string; name?: string },
): Record<string, unknown[]> {
  const ours = events.map((event): [string, unknown[]] => [
    event,
    [...(own[event] ?? []), { hooks: [{ type: 'command', ...hookFor(event) }] }],
  ]);
  return { ...own, ...Object.fromEntries(ours) };
}
