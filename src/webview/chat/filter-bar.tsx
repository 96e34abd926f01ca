import { useEffect, useRef, useState } from 'preact/hooks';
import type { Filter } from '../../pages/chat';
import { count } from '../../common/text';
import { Icon, IconButton } from '../shared/icon';

const TYPING_PAUSE_MS = 200;

interface FilterBarProps {
  filter: Filter;
  /** Undefined while they load. */
  found: { amount: number; hasMore: boolean } | undefined;
  onFilter: (filter: Filter) => void;
  onClose: () => void;
}

export function FilterBar({ filter, found, onFilter, onClose }: FilterBarProps) {
  const bar = useRef<HTMLDivElement>(null);
  const [text, setText] = useState(filter.search ?? '');
  const isThread = filter.thread !== undefined;
  useEffect(() => bar.current?.querySelector<HTMLElement>('input, button')?.focus(), [isThread]);
  useEffect(() => {
    const timer = isThread
      ? undefined
      : setTimeout(() => onFilter(text === '' ? {} : { search: text }), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text]);

  const isFiltered = isThread || filter.search !== undefined;
  return (
    <div class="filter-bar" role="search" ref={bar} onKeyDown={({ key }) => key === 'Escape' && onClose()}>
      {isThread ? (
        <span class="thread-title">
          <Icon name="comment-discussion" /> Thread
        </span>
      ) : (
        <input
          type="text"
          aria-label="Search messages"
          placeholder="Search"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
      )}
      <span class="found" role="status">
        {isFiltered && found && `${found.hasMore ? 'Over ' : ''}${count(found.amount, 'message')}`}
      </span>
      <IconButton icon="close" label="Show All Messages" onClick={onClose} />
    </div>
  );
}
