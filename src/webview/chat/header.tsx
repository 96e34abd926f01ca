import type { ComponentChildren } from 'preact';
import type { Conversation } from '../../pages/chat';
import { conversationWithKey, keyOf } from '../../pages/conversation';
import type { Row, Session } from '../../protocol/model';
import { looks, standingOf } from '../../wording/presentation';
import { tellHost } from './host';
import { Icon } from '../shared/icon';

interface HeaderProps {
  sessions: Session[];
  conversation: Conversation;
  agent: Row | undefined;
  children: ComponentChildren;
}

export function Header({ sessions, conversation, agent, children }: HeaderProps) {
  const look = agent && looks[standingOf(agent)];
  const open = (key: string) => tellHost({ type: 'open', conversation: conversationWithKey(key) });
  return (
    <header>
      <select
        aria-label="Conversation"
        value={keyOf(conversation)}
        onChange={(event) => open(event.currentTarget.value)}
      >
        {sessions.map((session) => (
          <optgroup key={session.id} label={session.name}>
            <option value={keyOf({ session: session.id })}>All of {session.name}</option>
            {session.rows.map(
              ({ id, name }) =>
                id && (
                  <option key={id} value={keyOf({ session: session.id, agent: id })}>
                    {name}
                  </option>
                ),
            )}
          </optgroup>
        ))}
      </select>
      <span class="standing" role="status">
        {look && <Icon name={look.icon} spins={look.spins} color={look.color} />}
        {look?.label}
      </span>
      {children}
    </header>
  );
}
