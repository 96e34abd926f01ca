// A turn as OpenCode's database has it.
import * as z from 'zod';
import type { Outcome } from '../../base/store/agent-state';
import type { AgentEvent, Happening } from '../shared/events';
import { describeTool } from '../shared/tool-text';
import { cliError, outcomeOfError } from './reports';

const count = z.number().catch(0);

export const storedPart = z.object({
  type: z.string(),
  text: z.string().optional(),
  synthetic: z.boolean().optional(),
  tool: z.string().optional(),
  state: z
    .object({
      input: z.record(z.string(), z.unknown()).optional(),
      error: z.string().optional(),
      time: z.object({ start: z.number() }).optional(),
      metadata: z.object({ background: z.boolean(), sessionId: z.string() }).optional().catch(undefined),
    })
    .optional(),
});

export const storedMessage = z.object({
  id: z.string(),
  session: z.string(),
  role: z.string(),
  time: z.object({ created: z.number(), completed: z.number().optional() }),
  parentID: z.string().optional(),
  agent: z.string().optional(),
  providerID: z.string().optional(),
  modelID: z.string().optional(),
  finish: z.string().optional(),
  summary: z.unknown().optional(),
  error: cliError.optional(),
  tokens: z
    .object({ input: count, output: count, reasoning: count, cache: z.object({ read: count, write: count }) })
    .optional(),
  parts: z.array(storedPart),
});

export type StoredMessage = z.infer<typeof storedMessage>;

// Each step follows the last at once, so a run that has been quiet for this long was stopped between two.
const NEXT_STEP_WITHIN_MS = 8000;
const DENIAL = /^The user (?:rejected permission to use this specific tool call\.|dismissed this question)$/;

export const promptIn = ({ role, parts }: StoredMessage): string | undefined =>
  role === 'user' ? textOf(parts.filter(({ synthetic }) => !synthetic)) : undefined;

/** All that has happened since a prompt, oldest first. `messages` are that prompt and the later ones of its conversation. */
export function eventsSince(messages: StoredMessage[], now: number): { events: AgentEvent[]; isOver: boolean } {
  const events: AgentEvent[] = [];
  const background = new Set<string>();
  const queued = messages.filter((message) => promptIn(message) !== undefined);
  let turn: string | undefined;
  let answer: string | undefined;
  const add = (at: number, happening: Happening) =>
    events.push({ turn, ...happening, source: 'transcript', at: Math.max(at, (events.at(-1)?.at ?? 0) + 1) });
  const take = (prompts: StoredMessage[]) => {
    for (const prompt of prompts) {
      turn ??= prompt.id;
      add(prompt.time.created, { type: 'prompt', text: promptIn(prompt) ?? '' });
    }
  };

  take(queued.splice(0, 1));
  for (const [index, message] of messages.entries()) {
    const { role, parts, time } = message;
    if (role === 'user') {
      for (const subagent of background) if (textOf(parts)?.includes(subagent)) background.delete(subagent);
      continue;
    }
    take(queued.splice(0, queued.findIndex(({ id }) => id === message.parentID) + 1));
    for (const { tool, state } of parts) {
      if (state?.time) add(state.time.start, { type: 'tool', activity: describeTool(tool, state.input) });
      if (state?.metadata?.background) background.add(state.metadata.sessionId);
    }
    if (time.completed === undefined) break;
    add(time.completed, factsOf(message));
    if (message.summary !== true) answer = textOf(parts) ?? answer;
    const isAbandoned = index === messages.length - 1 && now - time.completed > NEXT_STEP_WITHIN_MS;
    const outcome = outcomeOf(message, answer) ?? (isAbandoned ? ({ kind: 'interrupted' } as const) : undefined);
    if (!outcome || (outcome.kind === 'answer' && background.size > 0)) continue;
    add(time.completed, { type: 'turn-ended', outcome });
    if (outcome.kind !== 'answer' || !queued.some((prompt) => prompt.time.created <= (time.completed ?? 0)))
      return { events, isOver: true };
    turn = undefined;
    answer = undefined;
  }
  return { events, isOver: false };
}

function outcomeOf({ error, finish, parts, summary, time }: StoredMessage, text?: string): Outcome | undefined {
  if (error) return outcomeOfError(error, time.completed ?? time.created);
  if (parts.some(({ state }) => DENIAL.test(state?.error ?? ''))) return { kind: 'denied' };
  return summary === true || [undefined, 'tool-calls', 'unknown'].includes(finish)
    ? undefined
    : { kind: 'answer', text };
}

function factsOf({ agent, providerID, modelID, tokens, summary }: StoredMessage): Happening {
  if (summary === true) return { type: 'facts' };
  const total = tokens ? tokens.input + tokens.output + tokens.reasoning + tokens.cache.read + tokens.cache.write : 0;
  const context = total > 0 ? { tokens: total, window: null } : undefined;
  return { type: 'facts', mode: agent, model: providerID && modelID && `${providerID}/${modelID}`, context };
}

const textOf = (parts: StoredMessage['parts']): string | undefined =>
  parts.flatMap(({ type, text }) => (type === 'text' && text) || []).join('\n\n') || undefined;
