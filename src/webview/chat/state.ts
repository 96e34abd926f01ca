import type { Conversation, ToChat } from '../../protocol/chat';
import { belongsTo, keyOf } from '../../protocol/conversation';
import type { Message, Session } from '../../protocol/model';

export interface ChatState {
  sessions: Session[] | undefined;
  conversation: Conversation | undefined;
  /** Oldest first. */
  messages: Message[];
  hasHistory: boolean;
  hasEarlier: boolean;
  drafts: Record<string, string>;
  problem: string | undefined;
  /** Goes up each time the composer should take the focus. */
  focusRequests: number;
}

export type ChatEvent = ToChat | { type: 'draft'; text: string };

const nothingLoaded = { messages: [], hasHistory: false, hasEarlier: false, problem: undefined };

export const initialState = (drafts: ChatState['drafts']): ChatState => ({
  ...nothingLoaded,
  sessions: undefined,
  conversation: undefined,
  drafts,
  focusRequests: 0,
});

export function reduce(state: ChatState, event: ChatEvent): ChatState {
  const isCurrent = (conversation: Conversation | undefined) => keyOf(conversation) === keyOf(state.conversation);
  switch (event.type) {
    case 'sessions':
      return { ...state, sessions: event.sessions };
    case 'conversation':
      return isCurrent(event.conversation) ? state : { ...state, ...nothingLoaded, conversation: event.conversation };
    case 'history':
      if (!isCurrent(event.conversation)) return state;
      return {
        ...state,
        hasHistory: true,
        hasEarlier: event.hasEarlier,
        messages: merged(state.messages, event.messages),
      };
    case 'message': {
      // A change to a message from before the loaded page would leave a gap above the page.
      const isBeforePage = state.hasEarlier && event.message.seq < (state.messages[0]?.seq ?? 0);
      if (!state.conversation || !belongsTo(state.conversation, event.message) || isBeforePage) return state;
      return { ...state, messages: merged(state.messages, [event.message]) };
    }
    case 'draft':
      return { ...state, problem: undefined, drafts: { ...state.drafts, [keyOf(state.conversation)]: event.text } };
    case 'not-sent': {
      const key = keyOf(event.conversation);
      return {
        ...state,
        problem: event.problem,
        drafts: { ...state.drafts, [key]: [event.text, state.drafts[key]].filter(Boolean).join('\n') },
      };
    }
    case 'focus':
      return { ...state, focusRequests: state.focusRequests + 1 };
  }
}

function merged(known: Message[], newer: Message[]): Message[] {
  return [...new Map([...known, ...newer].map((message) => [message.id, message])).values()].sort(
    (a, b) => a.seq - b.seq,
  );
}
