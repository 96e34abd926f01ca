// What hooks and the transcript spell alike.
import type { Outcome, Problem } from '../../base/store/agent-state';
import type { Happening } from '../shared/events';
import { failure } from '../shared/failures';
import { describeTool } from '../shared/tool-text';

export type ToolInput = Record<string, unknown>;

export interface ToolCall {
  tool: string;
  input: ToolInput;
}

const problems = new Map<string | undefined, Problem['kind']>([
  ['authentication_failed', 'login'],
  ['oauth_org_not_allowed', 'login'],
  ['account_on_hold', 'login'],
  ['verification_required', 'login'],
  ['cloud_credential_error', 'login'],
  ['billing_error', 'limit'],
  ['rate_limit', 'limit'],
]);

export function failureOf(code: string | undefined, text: string | undefined, limitResetsAt?: number): Outcome {
  const error = text || code || 'It gave no cause.';
  const kind = problems.get(code);
  if (kind === undefined && code !== undefined && code !== 'unknown') return { kind: 'failed', error };
  return failure(error, kind, kind === 'limit' ? limitResetsAt : undefined);
}

export const isAsking = (waitingFor: string | undefined): boolean =>
  waitingFor === 'permission prompt' || waitingFor === 'input needed';

export const startsSubagent = (tool: string): boolean => ['Agent', 'Task', 'Workflow', 'SendMessage'].includes(tool);

export const toolEvent = ({ tool, input }: ToolCall): Happening => ({
  type: 'tool',
  activity: describeTool(tool, input),
  isSubagent: startsSubagent(tool),
});

/** Claude's own word to the model that something in the background has ended. */
export const isTaskNotification = (text: string): boolean => /^<task-notification>\s*<task-id>/.test(text);

export const withoutPasteTags = (text: string): string =>
  text.replace(/\n{0,2}<pasted_content id="(\w+)">\n([^]*?)\n<\/pasted_content id="\1">\n?/g, '\n$2\n').trim();
