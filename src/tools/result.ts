import type { Output, Verdict } from '../protocol/operations';
import type { Tool } from './team-tools';
import { whyNoReply, whyNotSent, whyNotStarted, whyNotToAll } from '../wording/verdicts';

export interface ToolResult {
  isError: boolean;
  text: string;
  value?: Record<string, unknown>;
}

export function resultOf(tool: Tool, input: Record<string, unknown>, output: object): ToolResult {
  // What does not apply would only cost tokens.
  const json = JSON.stringify(output, (_, value: unknown) => value ?? undefined);
  const problem = problemIn(tool, input, output);
  if (problem !== undefined) return { isError: true, text: `${problem}\n${json}` };
  const value = JSON.parse(json) as Record<string, unknown> | unknown[];
  if (Array.isArray(value)) return { isError: false, text: json, value: { items: value } };
  return { isError: false, text: typeof value.text === 'string' ? value.text : json, value };
}

/** Some operations answer even when what was asked for did not happen. */
function problemIn({ operation }: Tool, { target, wait_seconds }: Record<string, unknown>, output: object) {
  if (operation === 'message.send' && typeof wait_seconds === 'number')
    return whyNoReply(output as Verdict, String(target), wait_seconds);
  if (operation === 'message.send' || operation === 'message.retry') return whyNotSent(output as Verdict);
  if (operation === 'message.broadcast') return whyNotToAll(output as Output<'message.broadcast'>);
  if (operation === 'worktree.merge') return (output as Output<'worktree.merge'>).reason ?? undefined;
  if (operation === 'run.delegate') return (output as Output<'run.delegate'>).reason ?? undefined;
  if (operation === 'agent.spawn' || operation === 'agent.resume')
    return whyNotStarted(output as Output<'agent.resume'>);
  return undefined;
}
