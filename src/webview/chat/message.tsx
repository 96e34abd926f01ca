import { useMemo } from 'preact/hooks';
import type { Message, MessageState } from '../../protocol/model';
import { HUB, PERSON } from '../../protocol/names';
import { textOf } from '../../protocol/wire';
import { tellHost } from './host';
import { Icon } from './icon';
import { renderMarkdown } from './markdown';

const stateLooks: Record<MessageState, { label: string; icon: string }> = {
  queued: { label: 'Queued', icon: 'clock' },
  held: { label: 'Held', icon: 'debug-pause' },
  delivered: { label: 'Delivered', icon: 'check' },
  unconfirmed: { label: 'Unconfirmed', icon: 'question' },
  failed: { label: 'Failed', icon: 'error' },
  cancelled: { label: 'Cancelled', icon: 'circle-slash' },
};

const nameOf = (name: string) => (name === PERSON ? 'You' : name);

/** `agent` is the one whose conversation this is, and who therefore need not be named as recipient. */
export function MessageView({ message, agent }: { message: Message; agent: string | undefined }) {
  const { from, to, kind, ts, source } = message;
  const text = kind.kind === 'error' ? kind.body.message : textOf(kind);
  const html = useMemo(() => renderMarkdown(text), [text]);
  const isPersons = from === PERSON;
  const namesRecipient = to !== PERSON && !(isPersons && message.to_agent === agent);
  const time = new Date(ts);
  return (
    <article class={`message${isPersons ? ' own' : ''}`} aria-label={`${nameOf(from)} to ${nameOf(to)}`}>
      <div class="byline">
        <Icon name={isPersons ? 'account' : from === HUB ? 'info' : message.from_agent ? 'hubot' : 'terminal'} />
        <strong>{nameOf(from)}</strong>
        {namesRecipient && <span class="recipient">to {to}</span>}
        <time dateTime={time.toISOString()} title={time.toLocaleString()}>
          {time.toLocaleTimeString([], { hour: 'numeric', minute: '2-digit' })}
        </time>
      </div>
      {kind.kind === 'error' ? (
        <p class="error-text">{text}</p>
      ) : (
        <div class="markdown" dangerouslySetInnerHTML={{ __html: html }} />
      )}
      {source === 'pane' && <div class="delivery">Typed in the pane</div>}
      {source === 'sent' && to !== PERSON && <Delivery message={message} />}
    </article>
  );
}

function Delivery({ message: { id, state, reason } }: { message: Message }) {
  const { label, icon } = stateLooks[state];
  const action = (type: 'cancel' | 'retry', name: string) => (
    <button type="button" class="link" onClick={() => tellHost({ type, id })}>
      {name}
    </button>
  );
  return (
    <div class={`delivery ${state}`}>
      <Icon name={icon} />
      <span>
        <span class="state">{label}</span>
        {reason && `. ${reason}`}
        {state !== 'delivered' && state !== 'queued' && action('retry', 'Retry')}
        {(state === 'queued' || state === 'held') && action('cancel', 'Cancel')}
      </span>
    </div>
  );
}
