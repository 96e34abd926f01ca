import type { Conversation, Draft } from './chat';
import type { Message } from '../protocol/model';

export const keyOf = (conversation: Conversation | undefined): string =>
  conversation ? `${conversation.session}/${conversation.agent ?? ''}` : '';

export function conversationWithKey(key: string): Conversation {
  const [session = '', agent] = key.split('/');
  return { session, agent: agent || undefined };
}

export function belongsTo({ session, agent }: Conversation, message: Message): boolean {
  return agent === undefined
    ? message.session_id === session
    : message.from_agent === agent || message.to_agent === agent;
}

/** A draft that was refused, before whatever has been written since. */
export const joinDrafts = (refused: Draft, since: Draft | undefined): Draft => ({
  text: [refused.text, since?.text].filter(Boolean).join('\n'),
  files: [...new Set([...refused.files, ...(since?.files ?? [])])],
});
