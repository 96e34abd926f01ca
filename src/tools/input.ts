import * as z from 'zod';
import { operations } from '../protocol/operations';
import { TOOL_WAIT_SECONDS, type Tool } from './team-tools';

/** The operation's input, less what a model is not offered. A parameter that is not offered is an error. */
export function inputOf({ operation, without = [], defaults = {} }: Tool) {
  const fields: Record<string, z.ZodType> = operations[operation].input.shape;
  const offered = Object.entries(fields).filter(([name]) => !without.includes(name));
  const forModel = (name: string, field: z.ZodType) => {
    const isTooLong = (value: unknown) => name.endsWith('_seconds') && Number(value) > TOOL_WAIT_SECONDS;
    const limited = field.refine((value) => !isTooLong(value), `A tool can wait ${TOOL_WAIT_SECONDS} seconds at most`);
    const described = name in defaults ? limited.default(defaults[name]) : limited;
    return field.description === undefined ? described : described.describe(field.description);
  };
  return z.strictObject(Object.fromEntries(offered.map(([name, field]) => [name, forModel(name, field)])));
}
