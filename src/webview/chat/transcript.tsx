import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { Message, Row } from '../../protocol/model';
import { tellHost } from './host';
import { Icon } from '../shared/icon';
import { MessageView } from './message';
import type { ChatState } from './state';

const NEAR_END_PX = 40;

interface TranscriptProps {
  state: ChatState;
  agent: Row | undefined;
  onThread: (id: string) => void;
}

export function Transcript({ state, agent, onThread }: TranscriptProps) {
  const { messages, hasHistory, hasEarlier, conversation, filter } = state;
  const list = useRef<HTMLDivElement>(null);
  // It follows new messages only while the person has not scrolled away.
  const follows = useRef(true);
  const follow = () => follows.current && list.current?.scrollTo({ top: list.current.scrollHeight });
  useLayoutEffect(() => void follow());
  useEffect(() => {
    const observer = new ResizeObserver(() => void follow());
    if (list.current) observer.observe(list.current);
    return () => observer.disconnect();
  }, []);

  // Earlier messages go in above, and what the person was reading stays where it is.
  const fromEnd = useRef<number>(undefined);
  const [first] = messages;
  useLayoutEffect(() => {
    if (fromEnd.current !== undefined) list.current?.scrollTo({ top: list.current.scrollHeight - fromEnd.current });
    fromEnd.current = undefined;
  }, [first?.id]);
  const loadEarlier = () => {
    follows.current = false;
    fromEnd.current = list.current ? list.current.scrollHeight - list.current.scrollTop : undefined;
    list.current?.focus({ preventScroll: true });
    tellHost({ type: 'load', filter, before: first?.seq });
  };

  const isFiltered = filter.search !== undefined || filter.thread !== undefined;
  const byId = new Map<string | undefined, Message>(messages.map((message) => [message.id, message]));
  const answered = new Set(messages.map(({ ref }) => ref));
  return (
    <div
      class="transcript"
      role="log"
      aria-label="Messages"
      tabIndex={0}
      ref={list}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
        follows.current = scrollHeight - scrollTop - clientHeight < NEAR_END_PX;
      }}
    >
      {hasEarlier && first && (
        <button type="button" class="link earlier" onClick={loadEarlier}>
          Show earlier messages
        </button>
      )}
      {hasHistory && !first && (
        <p class="empty">
          {isFiltered
            ? 'No message holds that text.'
            : 'No messages yet. Write below, or select code and choose Send Selection to Agent.'}
        </p>
      )}
      {messages.map((message, index) => (
        <MessageView
          key={message.id}
          message={message}
          agent={conversation?.agent}
          // In one agent's conversation, a reply right below its question needs no quote.
          quoted={message.ref === messages[index - 1]?.id && agent ? undefined : byId.get(message.ref)}
          onThread={filter.thread === undefined && (message.ref || answered.has(message.id)) ? onThread : undefined}
        />
      ))}
      {agent?.status === 'working' && !isFiltered && (
        <p class="activity">
          <Icon name="loading" spins /> <span>{agent.activity ?? 'Working...'}</span>
        </p>
      )}
    </div>
  );
}
