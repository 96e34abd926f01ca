import { existsSync, readFileSync, rmSync } from 'node:fs';
import type { Paths } from '../../common/paths';
import { agentFiles, replaceFile } from '../base/agent-files';
import type { Agent } from '../base/store/agents';
import type { Backend } from '../drivers/shared/backend';
import { resumeMethod } from '../drivers/shared/resuming';

/** The launch script reads the file, so that Enter on an exited pane resumes too. */
export function writeConversationFile(paths: Paths, agent: Agent, id: string | undefined): void {
  if (agent.adopted) return;
  const { conversation } = agentFiles(paths, agent.id);
  if (id === undefined) rmSync(conversation, { force: true });
  else if (!existsSync(conversation) || readFileSync(conversation, 'utf8') !== `${id}\n`)
    replaceFile(conversation, `${id}\n`);
}

/** Empty for a backend that resumes its latest conversation, and so needs no id. */
export const conversationToResume = (agent: Agent, backend: Backend): string | undefined =>
  agent.conversation_id ?? (resumeMethod(backend) === 'latest' ? '' : undefined);
