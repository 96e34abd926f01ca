// What our plugin tells the hub. An agent outlives an update of ours, so these shapes may only grow.
import * as z from 'zod';
import type { Outcome } from '../../base/store/agent-state';
import type { Happening } from '../shared/events';
import { failure } from '../shared/failures';
import { describeTool } from '../shared/tool-text';
import { permissionDialog, permissionRequest, questionDialog, questionRequest, toolCall } from './dialogs';

export const cliError = z.object({
  name: z.string(),
  data: z
    .object({
      message: z.string().optional(),
      statusCode: z.number().optional(),
      responseHeaders: z.record(z.string(), z.string()).optional(),
    })
    .optional()
    .catch(undefined),
});

const ending = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('answer'), text: z.string().optional() }),
  z.object({ kind: z.enum(['interrupted', 'denied', 'left']) }),
  z.object({ kind: z.literal('failed'), error: cliError }),
]);

const report = z.discriminatedUnion('type', [
  z.object({ type: z.literal('conversation'), id: z.string().optional() }),
  z.object({ type: z.literal('selection'), agent: z.string(), model: z.string() }),
  z.object({
    type: z.literal('context'),
    tokens: z.number(),
    window: z.number().optional(),
    usageFile: z.string().optional(),
  }),
  z.object({ type: z.literal('resting'), hasMenu: z.boolean() }),
  z.object({ type: z.literal('began'), turn: z.string(), prompts: z.array(z.string()) }),
  toolCall.extend({ type: z.literal('tool') }),
  z.object({ type: z.literal('tool-done') }),
  z.object({ type: z.literal('permission'), request: permissionRequest, call: toolCall.optional() }),
  z.object({ type: z.literal('question'), request: questionRequest, plan: z.string().optional() }),
  z.object({ type: z.literal('answered'), id: z.string() }),
  z.object({ type: z.literal('limited'), message: z.string(), until: z.number() }),
  z.object({ type: z.literal('ended'), turn: z.string(), ending, isWorking: z.boolean() }),
]);

const timed = z.object({ rz_at: z.number() });

export type Report = z.input<typeof report>;
export type Ending = z.input<typeof ending>;

export function readReport(payload: unknown): Happening[] {
  const { data } = report.safeParse(payload);
  switch (data?.type) {
    case undefined:
      return [];
    case 'conversation':
      return [{ type: 'conversation', id: data.id }];
    case 'selection':
      return [{ type: 'facts', mode: data.agent, model: data.model }];
    case 'context':
      return [
        { type: 'facts', context: { tokens: data.tokens, window: data.window || null }, transcript: data.usageFile },
      ];
    case 'resting':
      return [{ type: 'status', status: data.hasMenu ? 'waiting' : 'idle' }];
    case 'began': {
      const { turn, prompts } = data;
      const told = prompts.map((text): Happening => ({ type: 'prompt', text, turn }));
      return [...told, { type: 'turn-started', turn }, { type: 'status', status: 'working' }];
    }
    case 'tool':
      return [{ type: 'tool', activity: describeTool(data.tool, data.input) }];
    case 'tool-done':
      return [{ type: 'tool-done' }];
    case 'permission':
      return [{ type: 'dialog', dialog: permissionDialog(data.request, data.call) }];
    case 'question':
      return [{ type: 'dialog', dialog: questionDialog(data.request, data.plan) }];
    case 'answered':
      return [{ type: 'dialog-closed', key: data.id }];
    case 'limited':
      return [{ type: 'problem', problem: { kind: 'limit', text: data.message, until: data.until } }];
    case 'ended':
      return [{ type: 'turn-ended', turn: data.turn, outcome: outcomeOf(data.ending, timed.parse(payload).rz_at) }];
  }
}

function outcomeOf(told: z.output<typeof ending>, at: number): Outcome {
  if (told.kind === 'answer') return { kind: 'answer', text: told.text };
  if (told.kind === 'failed') return outcomeOfError(told.error, at);
  return told.kind === 'left'
    ? { kind: 'failed', error: 'The person went on in another conversation.' }
    : { kind: told.kind };
}

export function outcomeOfError({ name, data }: z.output<typeof cliError>, at: number): Outcome {
  if (name === 'MessageAbortedError') return { kind: 'interrupted' };
  const { message = name, statusCode, responseHeaders } = data ?? {};
  const text = statusCode === undefined ? message : `${message} (HTTP ${statusCode})`;
  const seconds = Number(responseHeaders?.['retry-after']);
  const until = statusCode === 429 && seconds > 0 ? at + seconds * 1000 : undefined;
  return failure(text, name === 'ProviderAuthError' ? 'login' : undefined, until);
}
