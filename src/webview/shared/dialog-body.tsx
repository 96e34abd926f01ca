import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Dialog } from '../../protocol/model';
import { renderPlan, visibleText, withShortRules } from './dialog-text';

interface BodyProps extends Pick<Dialog, 'kind' | 'text'> {
  /** Given where the card can be shown with more room. */
  onEnlarge: (() => void) | undefined;
}

/** All of a dialog's text, in the room that its choices leave. Only a plan is Markdown. */
export function DialogBody({ kind, text, onEnlarge }: BodyProps) {
  const box = useRef<HTMLDivElement>(null);
  const [overflows, setOverflows] = useState(false);
  const plan = useMemo(() => (kind === 'plan' ? renderPlan(text) : undefined), [kind, text]);

  useLayoutEffect(() => {
    const element = box.current;
    if (!element) return undefined;
    const observer = new ResizeObserver(() => setOverflows(element.scrollHeight > element.clientHeight + 1));
    observer.observe(element);
    return () => observer.disconnect();
  }, [kind, text]);
  // On a screen, what is newest is at the end.
  useLayoutEffect(() => {
    if (kind === 'other') box.current?.scrollTo({ top: box.current.scrollHeight });
  }, [kind, overflows]);

  return (
    <>
      <div
        ref={box}
        class={`card-text ${kind}`}
        role="document"
        aria-label="What it asks"
        tabIndex={overflows ? 0 : -1}
      >
        {plan === undefined ? (
          <pre>{visibleText(kind === 'other' ? withShortRules(text) : text)}</pre>
        ) : (
          <div class="markdown" dangerouslySetInnerHTML={{ __html: plan }} />
        )}
      </div>
      {overflows && (
        <p class="more">
          Scroll to read it all.{' '}
          {onEnlarge && (
            <button type="button" class="link" onClick={onEnlarge}>
              Open in Editor
            </button>
          )}
        </p>
      )}
    </>
  );
}
