// What callers of `zellij pipe` may send: the original rz's protocol, and smart-tabs' pane_status.
import * as z from 'zod';
import { describeIssues, RzError } from '../../protocol/errors';
import { oneLine } from '../../common/text';

const given = z.string('is missing').min(1, 'is empty');
const number = given.regex(/^\d{1,15}(?:\.\d+)?$/, 'must be a number').transform(Number);
const sender = { from: given.optional(), ref: given.optional() };

const actions = [
  z.object({ action: z.literal('send'), target: given, ...sender }),
  z.object({ action: z.literal('broadcast'), ...sender }),
  z.object({
    action: z.literal('register'),
    pane_id: given,
    name: given.optional(),
    capabilities: z.string().default(''),
  }),
  z.object({ action: z.literal('unregister'), pane_id: given }),
  z.object({ action: z.literal('list') }),
  z.object({ action: z.literal('status') }),
  z.object({ action: z.literal('ping'), target: given.optional(), from: sender.from }),
  z.object({ action: z.literal('timer'), target: given, seconds: number }),
  z.object({ action: z.literal('cancel_timer'), timer_id: number }),
] as const;

const request = z.discriminatedUnion('action', actions);

const paneStatus = z.object({
  pane_id: z.string('must be a string of digits').regex(/^\d+$/, 'must be a string of digits'),
  status: z.string('must be a string'),
  on_focus: z.string('must be a string').nullish(),
});

export type PipeRequest = z.output<typeof request>;

export function parseRequest(args: Record<string, string>): PipeRequest {
  const names = actions.map(({ shape }) => shape.action.value);
  if (!names.some((name) => name === args.action)) {
    const what = args.action === undefined ? 'No action was given' : `"${oneLine(args.action, 40)}" is no action`;
    throw new RzError('usage', `${what}: put one of ${names.join(', ')} in --args action=NAME.`);
  }
  const decoded = Object.entries(args).map(([name, value]) => [
    name,
    value.replace(/%(?:25|2C|3D)/gi, decodeURIComponent),
  ]);
  return checked(request, Object.fromEntries(decoded));
}

export function parsePaneStatus(payload: string): z.output<typeof paneStatus> {
  let value: unknown;
  try {
    value = JSON.parse(payload);
  } catch {
    throw new RzError('usage', 'The payload is not JSON: send {"pane_id": "3", "status": "running"}.');
  }
  return checked(paneStatus, value);
}

function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value);
  if (error) throw new RzError('usage', describeIssues(error.issues));
  return data;
}
