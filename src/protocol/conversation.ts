import type { Conversation } from './chat';
import type { Message } from './model';

export const keyOf = (conversation: Conversation | undefined): string =>
  conversation ? `${conversation.session}/${conversation.agent ?? ''}` : '';

export function belongsTo({ session, agent }: Conversation, message: Message): boolean {
  return agent === undefined
    ? message.session_id === session
    : message.from_agent === agent || message.to_agent === agent;
}
