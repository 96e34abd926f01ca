import * as z from 'zod';
import type { Answer, AskedDialog } from '../../base/store/agent-state';
import { spellOutTool } from '../shared/tool-text';
import type { HubRequest } from './plugin/types';

const fields = z.record(z.string(), z.unknown());

export const toolCall = z.object({ tool: z.string(), input: fields.optional().catch(undefined) });

export const permissionRequest = z.object({
  id: z.string(),
  permission: z.string(),
  patterns: z.array(z.string()),
  always: z.array(z.string()).default([]),
  metadata: fields.default({}),
});

export const questionRequest = z.object({
  id: z.string(),
  questions: z.array(
    z.object({
      question: z.string(),
      options: z.array(z.object({ label: z.string(), description: z.string().optional() })),
      multiple: z.boolean().optional(),
      custom: z.boolean().optional(),
    }),
  ),
});

const REPLIES = ['once', 'always', 'reject'] as const;
const REJECT = REPLIES.indexOf('reject');
const KEEP_PLANNING = 1;

/** For each question, the labels by which OpenCode knows its choices. */
const labelLists = z.array(z.array(z.string()));

export function permissionDialog(
  { id, permission, patterns, always, metadata }: z.output<typeof permissionRequest>,
  call: z.output<typeof toolCall> | undefined,
): AskedDialog {
  const { diff, filepath } = metadata;
  const subject = patterns.filter((pattern) => pattern !== '*').join('\n');
  const heading = permission === call?.tool ? [] : `${permission}: ${subject}`;
  const detail =
    typeof diff === 'string'
      ? [`Edit ${typeof filepath === 'string' ? filepath : subject}`, diff]
      : [heading, spellOutTool(call?.tool ?? permission, call?.input ?? metadata)].flat();
  // In the pane, a second step says what "always" covers.
  const scope = always.includes('*') || always.length === 0 ? `any ${permission}` : always.join(', ');
  const choices = ['Allow once', `Allow always (${scope}, until OpenCode is restarted)`, 'Reject'];
  return { key: id, kind: 'permission', parts: [{ text: detail.join('\n\n'), choices, text_goes: REJECT }] };
}

export function questionDialog(
  { id, questions }: z.output<typeof questionRequest>,
  plan: string | undefined,
): AskedDialog {
  const parts = questions.map(({ question, options, multiple, custom = true }) => ({
    text: plan ? `${plan.trim()}\n\n${question}` : question,
    choices: options.map(({ label, description }) => (description ? `${label}: ${description}` : label)),
    multiple,
    text_goes: plan === undefined ? (custom ? ('alone' as const) : undefined) : KEEP_PLANNING,
  }));
  const data = questions.map(({ options }) => options.map(({ label }) => label));
  return { key: id, kind: plan === undefined ? 'question' : 'plan', parts, data };
}

export function requestToAnswer({ key: dialog, kind, data }: AskedDialog, given: Answer[]): HubRequest {
  const { choices: [choice] = [], text } = given[0] ?? {};
  if (kind === 'permission') {
    const reply = REPLIES[choice ?? REJECT] ?? 'reject';
    return { type: 'permit', dialog, reply, reason: reply === 'reject' ? text : undefined };
  }
  const labels = labelLists.parse(data);
  // Any answer but "No" approves a plan, so feedback must not go as the answer.
  if (kind === 'plan' && text !== undefined) return { type: 'answer', dialog, answers: [['No']], followUp: text };
  const answers = given.map((answer, part) => [
    ...answer.choices.flatMap((index) => labels[part]?.[index] ?? []),
    ...(answer.text === undefined ? [] : [answer.text]),
  ]);
  return { type: 'answer', dialog, answers };
}
