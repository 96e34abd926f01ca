import * as z from 'zod';
import { stepsOf } from './steps';

const macro = z.object({
  label: z.string().min(1),
  command: z.string().refine((command) => stepsOf(command).length > 0),
  danger: z.boolean().optional(),
  backend: z.union([z.string(), z.array(z.string())]).optional(),
});

export type Macro = z.infer<typeof macro>;

/** A wrong entry is left out: the settings editor marks it. */
export const macrosIn = (setting: unknown): Macro[] =>
  (Array.isArray(setting) ? setting : []).flatMap((entry) => macro.safeParse(entry).data ?? []);
