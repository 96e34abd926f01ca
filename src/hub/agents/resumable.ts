import { existsSync, rmSync } from 'node:fs';
import type { Backend } from '../drivers/shared/backend';
import { mentions } from '../../config/command-template';
import { agentFiles, replaceFile } from '../base/agent-files';
import type { Core } from '../base/core';
import type { Agent } from '../base/store/agents';

/** `by-id` needs the conversation's id. `latest` is a command such as `--continue`, which needs none. */
export function resumeMethod({ resume, integration }: Backend): 'by-id' | 'latest' | undefined {
  if (resume) return mentions(resume, 'resume_token', 'session_id') ? 'by-id' : 'latest';
  return integration?.resumes ? 'by-id' : undefined;
}

export function stopWarning(agent: Agent, backend: Backend): string | undefined {
  const method = resumeMethod(backend);
  if (agent.adopted)
    return `${agent.name} was started by hand, so its conversation is not known and cannot be resumed.`;
  if (method === undefined) return `${agent.name} cannot resume a conversation, so it will start afresh.`;
  const hasNothingToLose = backend.integration !== undefined && (agent.hooked || agent.typed_message_id === undefined);
  if (method === 'latest' || agent.conversation_id !== undefined || hasNothingToLose) return undefined;
  return `${agent.name} has not reported the id of its conversation, so it will start afresh.`;
}

/** The launch script reads the file, so that Enter on an exited pane resumes too. */
export function rememberConversation({ store, paths }: Core, agent: Agent, id: string | undefined): void {
  const { conversation } = agentFiles(paths, agent.id);
  if (id === undefined) rmSync(conversation, { force: true });
  else if (id !== agent.conversation_id || !existsSync(conversation)) replaceFile(conversation, `${id}\n`);
  if ((id || undefined) !== agent.conversation_id) store.agents.update(agent, { conversation_id: id || undefined });
}
