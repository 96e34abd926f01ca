import hljs from 'highlight.js/lib/common';
import MarkdownIt from 'markdown-it';

// Highlighting is slow on a huge block, and nobody reads one by its colours.
const MAX_HIGHLIGHTED = 30_000;

// A name with an extension, or a path with a folder, then a line and perhaps a column.
const PLACE =
  /(?<![\p{L}\p{N}_./:@~+-])([\p{L}\p{N}_./@~+-]{1,300}):(\d{1,7})(?::(\d{1,5})|-\d{1,7})?(?![\p{L}\p{N}])/gu;
const looksLikeFile = (name: string) => /\.\p{L}[\p{L}\p{N}]*$|\/[^/]+$/u.test(name) && !name.startsWith('//');
const FILE_TARGET = /^(?!\/\/)([^:#?]+)(?:(?::|#L)(\d{1,7})(?::(\d{1,5})|-L?\d+)?)?$/;

// Agents' text is untrusted: no HTML, no images, which would be fetched, and no link that is not to the web or a file.
const markdown = new MarkdownIt({ html: false, linkify: true, breaks: true }).disable('image');
const isWeb = (url: string) => /^(?:https?|mailto):/i.test(url);
const fileIn = (url: string) => {
  const match = FILE_TARGET.exec(markdown.normalizeLinkText(url));
  return match && looksLikeFile(match[1] ?? '') ? match : undefined;
};
markdown.validateLink = (url) => isWeb(url) || fileIn(url) !== undefined;
// Otherwise "main.rs" and "setup.py" are taken for web sites.
markdown.linkify.set({ fuzzyLink: false });

const { escapeHtml } = markdown.utils;
const { rules } = markdown.renderer;

// It has no href, so the webview follows nothing. The editor opens the file.
const fileLink = (file = '', line = '1', column = '1') =>
  `<a role="link" tabindex="0" data-path="${escapeHtml(file)}" data-line="${line}" data-column="${column}">`;

function withPlaces(text: string): string {
  let [html, end] = ['', 0];
  for (const { 0: place, 1: file = '', 2: line, 3: column, index } of text.matchAll(PLACE)) {
    if (!looksLikeFile(file)) continue;
    html += `${escapeHtml(text.slice(end, index))}${fileLink(file, line, column)}${escapeHtml(place)}</a>`;
    end = index + place.length;
  }
  return html + escapeHtml(text.slice(end));
}

let linkDepth = 0;
const inline = (text = '') => (linkDepth > 0 ? escapeHtml(text) : withPlaces(text));

rules.text = (tokens, index) => inline(tokens[index]?.content);
rules.code_inline = (tokens, index) => `<code>${inline(tokens[index]?.content)}</code>`;
rules.link_open = (tokens, index) => {
  linkDepth++;
  const url = String(tokens[index]?.attrGet('href') ?? '');
  const file = isWeb(url) ? undefined : fileIn(url);
  return file ? fileLink(file[1], file[2], file[3]) : `<a href="${escapeHtml(url)}" title="${escapeHtml(url)}">`;
};
rules.link_close = () => {
  linkDepth--;
  return '</a>';
};

const codeAction = (action: string, icon: string, label: string) =>
  `<button type="button" class="icon-button" data-action="${action}" title="${label}" aria-label="${label}">` +
  `<span class="codicon codicon-${icon}" aria-hidden="true"></span></button>`;

rules.fence = rules.code_block = (tokens, index) => {
  const code = tokens[index]?.content.replace(/\n$/, '') ?? '';
  const [language = ''] = tokens[index]?.info.trim().split(/\s/) ?? [];
  const canHighlight = code.length <= MAX_HIGHLIGHTED && hljs.getLanguage(language) !== undefined;
  const html = canHighlight ? hljs.highlight(code, { language, ignoreIllegals: true }).value : escapeHtml(code);
  const actions = codeAction('insert', 'insert', 'Insert at Cursor') + codeAction('copy', 'copy', 'Copy');
  return `<div class="code-block"><div class="code-actions">${actions}</div><pre><code>${html}</code></pre></div>\n`;
};

export const renderMarkdown = (text: string): string => markdown.render(text);
