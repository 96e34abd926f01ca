import { useEffect, useRef, useState } from 'preact/hooks';
import type { Row } from '../../protocol/model';
import { IconButton } from './icon';

interface ComposerProps {
  /** Who can be written to. With several, the person chooses. */
  recipients: Row[];
  draft: string;
  problem: string | undefined;
  focusRequests: number;
  onDraft: (text: string) => void;
  onSend: (agentId: string) => void;
}

export function Composer({ recipients, draft, problem, focusRequests, onDraft, onSend }: ComposerProps) {
  const input = useRef<HTMLTextAreaElement>(null);
  const [chosen, choose] = useState<string>();
  useEffect(() => {
    if (focusRequests > 0) input.current?.focus();
  }, [focusRequests]);

  const to = recipients.find(({ id }) => id === chosen) ?? recipients[0];
  const canSend = to !== undefined && draft.trim() !== '';
  const send = () => canSend && to.id !== null && onSend(to.id);
  const onKeyDown = (event: KeyboardEvent) => {
    // In an input method, Enter picks a candidate.
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    send();
  };
  return (
    <footer>
      {problem && (
        <p class="error-text" role="alert">
          {problem}
        </p>
      )}
      {recipients.length > 1 && (
        <label class="to">
          To
          <select value={to?.id ?? ''} onChange={(event) => choose(event.currentTarget.value)}>
            {recipients.map(({ id, name }) => (
              <option key={id} value={id ?? ''}>
                {name}
              </option>
            ))}
          </select>
        </label>
      )}
      <div class="composer">
        <textarea
          ref={input}
          rows={1}
          aria-label="Message"
          placeholder={to ? `Message ${to.name}` : 'This session has no agent'}
          disabled={!to}
          value={draft}
          onInput={(event) => onDraft(event.currentTarget.value)}
          onKeyDown={onKeyDown}
        />
        <IconButton icon="send" label="Send (Enter)" disabled={!canSend} onClick={send} />
      </div>
    </footer>
  );
}
