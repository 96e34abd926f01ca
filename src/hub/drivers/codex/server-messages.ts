// What we use of the app server's protocol.
import * as z from 'zod';
import { fileChanges } from './dialogs';
import { promptText } from './rollout-records';

const status = z.object({ type: z.string(), activeFlags: z.array(z.string()).optional() });
const mode = z.object({ mode: z.string() }).nullish();

export const thread = z.object({
  id: z.string(),
  ephemeral: z.boolean(),
  parentThreadId: z.string().nullish(),
  threadSource: z.string().nullish(),
  /** The start of its first prompt. */
  preview: z.string(),
  path: z.string().nullish(),
  model: z.string().nullish(),
  updatedAt: z.number(),
  status,
});

const item = z
  .discriminatedUnion('type', [
    z.object({ type: z.literal('userMessage'), content: promptText }),
    z.object({ type: z.literal('hookPrompt') }),
    z.object({ type: z.literal('agentMessage'), text: z.string() }),
    z.object({ type: z.literal('plan'), text: z.string() }),
    z.object({ type: z.literal('commandExecution'), command: z.string(), source: z.string().optional() }),
    z.object({ type: z.literal('fileChange'), id: z.string(), changes: fileChanges }),
    z.object({ type: z.literal('mcpToolCall'), server: z.string(), tool: z.string() }),
    z.object({
      type: z.literal('subAgentActivity'),
      kind: z.string(),
      agentThreadId: z.string(),
      agentPath: z.string(),
    }),
    z.object({ type: z.literal('other') }),
  ])
  .and(z.object({ startedAtMs: z.number().nullish(), completedAtMs: z.number().nullish() }))
  .catch({ type: 'other' });

const turn = z.object({
  id: z.string(),
  status: z.string(),
  items: z.array(item),
  error: z.object({ message: z.string(), codexErrorInfo: z.unknown().optional() }).nullish(),
  startedAt: z.number().nullish(),
  durationMs: z.number().nullish(),
});

const about = <Method extends string, Shape extends z.ZodRawShape>(method: Method, shape: Shape) =>
  z.object({ method: z.literal(method), params: z.object({ threadId: z.string(), ...shape }) });

export const threadNews = z.discriminatedUnion('method', [
  about('thread/status/changed', { status }),
  about('thread/settings/updated', { threadSettings: z.object({ model: z.string(), collaborationMode: mode }) }),
  about('thread/tokenUsage/updated', {
    tokenUsage: z.object({ last: z.object({ totalTokens: z.number() }), modelContextWindow: z.number().nullish() }),
  }),
  about('turn/started', { turn }),
  about('turn/completed', { turn }),
  about('item/started', { turnId: z.string(), item }),
  about('item/completed', { turnId: z.string(), item }),
  about('serverRequest/resolved', { requestId: z.union([z.number(), z.string()]) }),
]);

export const addressed = z.object({
  threadId: z.string(),
  itemId: z.string().optional(),
  approvalId: z.string().nullish(),
  turnId: z.string().nullish(),
});
export const withThread = z.object({ thread, collaborationMode: mode });
export const withLimits = z.object({ rateLimits: z.unknown() });
export const threadIds = z.object({ data: z.array(z.string()) });
export const turns = z.object({ data: z.array(turn) });

export type Thread = z.infer<typeof thread>;
export type ThreadStatus = z.infer<typeof status>;
export type ThreadNews = z.infer<typeof threadNews>;
export type Turn = z.infer<typeof turn>;
export type Item = z.infer<typeof item>;
