import { mentions } from '../../../config/command-template';
import type { Agent } from '../../base/store/agents';
import type { Backend } from './backend';

/** `by-id` needs the conversation's id. `latest` is a command such as `--continue`, which needs none. */
export function resumeMethod({ resume, driver }: Backend): 'by-id' | 'latest' | undefined {
  if (resume) return mentions(resume, 'resume_token', 'session_id') ? 'by-id' : 'latest';
  return driver?.resumes ? 'by-id' : undefined;
}

export function stopWarning(agent: Agent, backend: Backend): string | undefined {
  const method = resumeMethod(backend);
  if (agent.adopted) return `${agent.name} was started by hand, so it cannot be resumed.`;
  if (method === undefined) return `${agent.name} cannot resume a conversation, so it will start afresh.`;
  const hasNothingToLose = backend.driver !== undefined && (agent.hooked || agent.typed_message_id === undefined);
  if (method === 'latest' || agent.conversation_id !== undefined || hasNothingToLose) return undefined;
  return `${agent.name} has not reported the id of its conversation, so it will start afresh.`;
}
