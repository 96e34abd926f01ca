import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import type { Row } from '../../protocol/model';
import { tellHost } from './host';
import { Icon } from './icon';
import { MessageView } from './message';
import type { ChatState } from './state';

const NEAR_END_PX = 40;

export function Transcript({ state, agent }: { state: ChatState; agent: Row | undefined }) {
  const { messages, hasHistory, hasEarlier, conversation } = state;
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

  const [first] = messages;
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
        <button
          type="button"
          class="link earlier"
          onClick={() => tellHost({ type: 'load-earlier', before: first.seq })}
        >
          Show earlier messages
        </button>
      )}
      {hasHistory && !first && (
        <p class="empty">No messages yet. Write below, or select code and choose Send Selection to Agent.</p>
      )}
      {messages.map((message) => (
        <MessageView key={message.id} message={message} agent={conversation?.agent} />
      ))}
      {agent && <Activity agent={agent} />}
    </div>
  );
}

function Activity({ agent: { status, name, activity } }: { agent: Row }) {
  if (status === 'working') {
    return (
      <p class="activity">
        <Icon name="loading" spins /> <span>{activity ?? 'Working...'}</span>
      </p>
    );
  }
  if (status !== 'needs-input') return null;
  return (
    <p class="activity asking">
      <Icon name="bell-dot" color="list.warningForeground" />
      <span>
        {name} is asking you something{activity ? `: ${activity}` : '.'}
        <button type="button" class="link" onClick={() => tellHost({ type: 'attach' })}>
          Answer in the terminal
        </button>
      </span>
    </p>
  );
}
