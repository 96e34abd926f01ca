import * as z from 'zod';
import type { AskedDialog, DialogPart } from '../../base/store/agent-state';
import { spellOutTool } from '../shared/tool-text';

export const SUBAGENT_TOOL = 'invoke_agent';
export const QUESTION_TOOL = 'ask_user';
export const PLAN_TOOL = 'exit_plan_mode';
export const REJECT_PLAN = 'No (Escape)';

/** A tool call that may be waiting for the person. */
export interface Call {
  /** The same for as long as it waits. */
  id: string;
  name: string;
  args: Record<string, unknown>;
  /** What a hook has told beyond the arguments, such as a diff. */
  text?: string;
}

const question = z.object({
  question: z.string(),
  type: z.enum(['choice', 'text', 'yesno']).default('choice'),
  options: z.array(z.object({ label: z.string(), description: z.string().optional() })).default([]),
  multiSelect: z.boolean().default(false),
  placeholder: z.string().optional(),
});

/** What is needed to answer one question by keys. A plan is approved in the same kind of form. */
export const formFields = z.array(z.object({ labels: z.array(z.string()), placeholder: z.string() }));

export type Field = z.infer<typeof formFields>[number];

/** It asks about several calls one after another, and does not say which is next. So all of them are shown. */
export function permissionDialog(key: string, calls: Call[], choices: string[]): AskedDialog {
  const texts = calls.map(({ name, args, text }) => text ?? spellOutTool(name, args));
  const heading = calls.length > 1 ? [`It asks about one of these ${calls.length} calls. Its pane shows which.`] : [];
  return { key, kind: 'permission', parts: [{ text: [...heading, ...texts].join('\n\n'), choices }] };
}

export function questionDialog(key: string, { args }: Call): AskedDialog | undefined {
  const questions = z.array(question).min(1).safeParse(args.questions).data;
  if (!questions) return undefined;
  const asked = questions.map((each) => {
    const yesOrNo = [{ label: 'Yes' }, { label: 'No' }];
    const options: typeof each.options = { choice: each.options, yesno: yesOrNo, text: [] }[each.type];
    const part: DialogPart = {
      text: each.question,
      choices: options.map(({ label, description }) => (description ? `${label}: ${description}` : label)),
      multiple: each.type === 'choice' && each.multiSelect,
      text_goes: 'alone',
    };
    const placeholder = each.placeholder || (each.type === 'text' ? 'Enter your response' : 'Enter a custom value');
    return { part, field: { labels: options.map(({ label }) => label), placeholder } };
  });
  return { key, kind: 'question', parts: asked.map(({ part }) => part), data: asked.map(({ field }) => field) };
}

export function planDialog(key: string, plan: string): AskedDialog {
  const labels = ['Yes, automatically accept edits', 'Yes, manually accept edits'];
  const data: Field[] = [{ labels, placeholder: 'Type your feedback...' }];
  return { key, kind: 'plan', parts: [{ text: plan, choices: [...labels, REJECT_PLAN], text_goes: 'alone' }], data };
}
