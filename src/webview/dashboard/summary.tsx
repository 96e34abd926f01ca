import type { ComponentChildren } from 'preact';
import type { Usage } from '../../protocol/activity';
import type { Session } from '../../protocol/model';
import { describeTokens, looks, standingOf, type Standing } from '../../wording/presentation';
import { Icon, IconButton } from '../shared/icon';
import { tellHost } from './host';
import { agentsOf, neediestFirst } from './state';

const plurals: Partial<Record<Standing, string>> = { 'needs-input': 'need input', problem: 'problems' };

interface SummaryProps {
  sessions: Session[];
  session: Session;
  usage: Usage | undefined;
  onShow: (session: string) => void;
  children: ComponentChildren;
}

export function Summary({ sessions, session, usage, onShow, children }: SummaryProps) {
  const standings = Map.groupBy(neediestFirst(agentsOf(session)), standingOf);
  const isPartial = usage?.tokens && usage.agents.some(({ tokens }) => tokens === null);
  return (
    <header class="summary">
      {sessions.length > 1 ? (
        <select aria-label="Session" value={session.id} onChange={(event) => onShow(event.currentTarget.value)}>
          {sessions.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      ) : (
        <h1>{session.name}</h1>
      )}
      {children}
      {[...standings].map(([standing, { length }]) => (
        <span key={standing} class="with-icon">
          <Icon name={looks[standing].icon} color={looks[standing].color} />
          {length} {(length > 1 && plurals[standing]) || looks[standing].label}
        </span>
      ))}
      <span class="total quiet">
        {usage && `${isPartial ? 'Known tokens' : 'Tokens'}: ${describeTokens(usage.tokens)}`}
      </span>
      <IconButton icon="add" label="New Agent" onClick={() => tellHost({ type: 'command', command: 'newAgent' })} />
    </header>
  );
}
