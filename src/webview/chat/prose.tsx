import { useMemo } from 'preact/hooks';
import { tellHost } from './host';
import { renderMarkdown } from './markdown';

const SHOW_COPIED_MS = 1500;

/** Markdown, with its file links and the buttons of its code blocks. Paths are resolved in the folder of `agent`. */
export function Prose({ text, agent }: { text: string; agent: string | null }) {
  const html = useMemo(() => renderMarkdown(text), [text]);
  const activate = ({ target }: Event) => {
    const element = target instanceof Element ? target.closest<HTMLElement>('[data-path], [data-action]') : null;
    if (!element) return;
    const { path, line, column, action } = element.dataset;
    if (path !== undefined)
      return tellHost({ type: 'open-file', path, line: Number(line), column: Number(column), agent });
    const code = element.closest('.code-block')?.querySelector('code')?.textContent ?? '';
    tellHost({ type: action === 'copy' ? 'copy' : 'insert', text: code });
    if (action !== 'copy') return;
    const icon = element.firstElementChild?.classList;
    icon?.replace('codicon-copy', 'codicon-check');
    setTimeout(() => icon?.replace('codicon-check', 'codicon-copy'), SHOW_COPIED_MS);
  };
  return (
    <div
      class="markdown"
      dangerouslySetInnerHTML={{ __html: html }}
      onClick={activate}
      onKeyDown={(event) => event.key === 'Enter' && event.target instanceof HTMLAnchorElement && activate(event)}
    />
  );
}
