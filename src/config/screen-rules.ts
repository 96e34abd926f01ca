import * as z from 'zod';
import { messageOf } from '../protocol/errors';

const pattern = z.string().transform((source, context) => {
  try {
    return new RegExp(source, 'mu');
  } catch (error) {
    context.addIssue({ code: 'custom', message: messageOf(error) });
    return z.NEVER;
  }
});

/** A box that starts with a prompt mark. The lowest one on the screen counts. */
const promptBox = z.strictObject({
  prompt: pattern,
  continuation: pattern.optional(),
  above: pattern.optional(),
  above_within: z.number().int().min(1).optional(),
  below: pattern.optional(),
  may_be_cut: z.boolean().optional(),
  shaded: z.strictObject({ sparkle: pattern.optional() }).optional(),
});

/** A box with a bar down its left side, whose last row names the mode and whose foot gives its width. */
const barBox = z.strictObject({ bar: z.string().min(1), foot: pattern });

/** Where a dialog starts, and how its choices are shown: as a list with a mark, or as a row of buttons. */
const choiceRules = z.strictObject({
  top: pattern.optional(),
  heading: pattern.optional(),
  cut: pattern.optional(),
  mark: z.string().min(1).optional(),
  row: pattern.optional(),
});

/** How to read one CLI's screen. docs/backends.md explains each key. */
export const screenRules = z.strictObject({
  input: z.union([promptBox, barBox]),
  footer_lines: z.number().int().min(0).optional(),
  header_lines: z.number().int().min(0).optional(),
  placeholder: pattern.optional(),
  collapsed_paste: pattern.optional(),
  working: pattern,
  idle: pattern.optional(),
  other_mode: pattern.optional(),
  dialog: pattern.optional(),
  choices: choiceRules.optional(),
  cursor_in_box: z.boolean().optional(),
  live_area: pattern.optional(),
  title: z
    .strictObject({ working: pattern.optional(), dialog: pattern.optional(), idle: pattern.optional() })
    .optional(),
});

export type ScreenRules = z.output<typeof screenRules>;
export type ChoiceRules = z.output<typeof choiceRules>;
export type PromptBoxRules = z.output<typeof promptBox>;
export type BarBoxRules = z.output<typeof barBox>;
