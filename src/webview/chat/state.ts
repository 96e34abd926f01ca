import type { Abilities, Conversation, Draft, Filter, ToChat } from '../../pages/chat';
import { belongsTo, joinDrafts, keyOf } from '../../pages/conversation';
import type { Message, Session } from '../../protocol/model';
import { textOf } from '../../protocol/wire';

export interface ChatState {
  sessions: Session[] | undefined;
  conversation: Conversation | undefined;
  filter: Filter;
  /** Oldest first. */
  messages: Message[];
  hasHistory: boolean;
  hasEarlier: boolean;
  draft: Draft;
  abilities: Abilities | undefined;
  screen: string[] | undefined;
  problem: string | undefined;
  /** Goes up each time the chat should take the focus. */
  focusRequests: number;
}

export type ChatEvent = ToChat | { type: 'draft'; draft: Draft } | { type: 'dismiss' };

export const emptyDraft: Draft = { text: '', files: [] };

const noMessages = { messages: [], hasHistory: false, hasEarlier: false };
const nothingLoaded = { ...noMessages, filter: {}, abilities: undefined, screen: undefined, problem: undefined };

export const initialState: ChatState = {
  ...nothingLoaded,
  sessions: undefined,
  conversation: undefined,
  draft: emptyDraft,
  focusRequests: 0,
};

export function reduce(state: ChatState, event: ChatEvent): ChatState {
  const isCurrent = 'conversation' in event && keyOf(event.conversation) === keyOf(state.conversation);
  switch (event.type) {
    case 'sessions':
      return { ...state, sessions: event.sessions };
    case 'conversation':
      if (isCurrent) return state;
      return { ...state, ...nothingLoaded, conversation: event.conversation, draft: event.draft ?? emptyDraft };
    case 'filter':
      return isSameFilter(event.filter, state.filter) ? state : { ...state, ...noMessages, filter: event.filter };
    case 'history':
      if (!isCurrent || !isSameFilter(event.filter, state.filter)) return state;
      return {
        ...state,
        hasHistory: true,
        hasEarlier: event.hasEarlier,
        messages: merged(state.messages, event.messages),
      };
    case 'message':
      return isShown(event.message, state) ? { ...state, messages: merged(state.messages, [event.message]) } : state;
    case 'abilities':
      return isCurrent ? { ...state, abilities: event.abilities } : state;
    case 'screen':
      return isCurrent ? { ...state, screen: event.lines } : state;
    case 'draft':
      return { ...state, problem: undefined, draft: event.draft };
    case 'files':
      return { ...state, draft: joinDrafts(state.draft, { text: '', files: event.files }) };
    case 'not-sent':
      return {
        ...state,
        problem: event.problem,
        draft: isCurrent ? joinDrafts(event.draft, state.draft) : state.draft,
      };
    case 'problem':
      return { ...state, problem: event.problem };
    case 'dismiss':
      return { ...state, problem: undefined };
    case 'focus':
      return { ...state, focusRequests: state.focusRequests + 1 };
  }
}

const isSameFilter = (a: Filter, b: Filter) => a.search === b.search && a.thread === b.thread;

function isShown(message: Message, { conversation, filter, messages, hasEarlier }: ChatState): boolean {
  // A change to a message from before the loaded page would leave a gap above the page.
  const isBeforePage = hasEarlier && message.seq < (messages[0]?.seq ?? 0);
  if (!conversation || !belongsTo(conversation, message) || isBeforePage) return false;
  if (filter.thread !== undefined) return messages.some(({ id }) => id === message.id || id === message.ref);
  return filter.search === undefined || textOf(message.kind).toLowerCase().includes(filter.search.toLowerCase());
}

function merged(known: Message[], newer: Message[]): Message[] {
  return [...new Map([...known, ...newer].map((message) => [message.id, message])).values()].sort(
    (a, b) => a.seq - b.seq,
  );
}
