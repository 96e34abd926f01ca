import type { Message, MessageState } from '../../protocol/model';
import { HUB, PERSON } from '../../protocol/names';
import { count, oneLine } from '../../common/text';
import { textOf } from '../../protocol/wire';
import { tellHost } from './host';
import { Icon, IconButton } from '../shared/icon';
import { Prose } from './prose';

const deliveryLooks: Record<MessageState, { label: string; icon: string }> = {
  queued: { label: 'Queued', icon: 'clock' },
  held: { label: 'Held', icon: 'debug-pause' },
  delivered: { label: 'Delivered', icon: 'check' },
  unconfirmed: { label: 'Unconfirmed', icon: 'question' },
  failed: { label: 'Failed', icon: 'error' },
  cancelled: { label: 'Cancelled', icon: 'circle-slash' },
};

const nameOf = (name: string) => (name === PERSON ? 'You' : name);

interface MessageProps {
  message: Message;
  /** Whose conversation this is, and who therefore need not be named as recipient. */
  agent: string | undefined;
  /** The message that it answers. */
  quoted: Message | undefined;
  /** Given if it is part of a thread. */
  onThread: ((id: string) => void) | undefined;
}

export function MessageView({ message, agent, quoted, onThread }: MessageProps) {
  const { id, from, to, kind, ts, source, from_agent, to_agent, tools } = message;
  const isPersons = from === PERSON;
  const namesRecipient = to !== PERSON && !(isPersons && to_agent === agent);
  const time = new Date(ts);
  return (
    <>
      <article class={`message${isPersons ? ' own' : ''}`} aria-label={`${nameOf(from)} to ${nameOf(to)}`}>
        <div class="byline">
          <Icon name={isPersons ? 'account' : from === HUB ? 'info' : from_agent ? 'hubot' : 'terminal'} />
          <strong>{nameOf(from)}</strong>
          {namesRecipient && <span class="recipient">to {to}</span>}
          {onThread && <IconButton icon="comment-discussion" label="Show Thread" onClick={() => onThread(id)} />}
          <time dateTime={time.toISOString()} title={time.toLocaleString()}>
            {time.toDateString() === new Date().toDateString()
              ? time.toLocaleTimeString([], { timeStyle: 'short' })
              : time.toLocaleString([], { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' })}
          </time>
        </div>
        {quoted && onThread && (
          <button type="button" class="quote" title="Show Thread" onClick={() => onThread(id)}>
            {nameOf(quoted.from)}: {oneLine(textOf(quoted.kind).slice(0, 400), 160)}
          </button>
        )}
        {kind.kind === 'error' ? (
          <p class="error-text">{kind.body.message}</p>
        ) : (
          <Prose text={textOf(kind)} agent={from_agent ?? to_agent} />
        )}
        {source === 'pane' && <div class="delivery">Typed in the pane</div>}
        {source === 'sent' && to !== PERSON && <Delivery message={message} />}
      </article>
      {tools && (
        <details class="tools">
          <summary>
            {to} used {count(tools.length, 'tool')}
          </summary>
          <ol>
            {tools.map(({ text }, index) => (
              <li key={index}>{text}</li>
            ))}
          </ol>
        </details>
      )}
    </>
  );
}

function Delivery({ message: { id, state, reason } }: { message: Message }) {
  const { label, icon } = deliveryLooks[state];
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
