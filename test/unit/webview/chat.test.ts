import { expect, test } from 'vitest';
import { renderMarkdown } from '../../../src/webview/chat/markdown';
import { completionsFor, readMentions } from '../../../src/webview/chat/mentions';
import { initialState, reduce } from '../../../src/webview/chat/state';

const [coder, reviewer] = [
  { session: 's', agent: 'coder' },
  { session: 's', agent: 'reviewer' },
];
const message = (seq, fields) => ({
  id: `m${seq}`,
  seq,
  session_id: 's',
  from_agent: null,
  to_agent: 'coder',
  state: 'queued',
  ...fields,
});
const after = (...events) => [{ type: 'conversation', conversation: coder }, ...events].reduce(reduce, initialState);

test("messages are kept in order, once each, and only this conversation's", () => {
  const { messages } = after(
    { type: 'message', message: message(3) },
    { type: 'history', conversation: coder, filter: {}, messages: [message(1), message(3)], hasEarlier: false },
    { type: 'history', conversation: reviewer, filter: {}, messages: [message(2)], hasEarlier: false },
    { type: 'message', message: message(4, { to_agent: 'reviewer' }) },
    { type: 'message', message: message(1, { state: 'delivered' }) },
  );
  expect(messages).toMatchObject([{ id: 'm1', state: 'delivered' }, { id: 'm3' }]);
});

test('a text that the hub refuses goes back into its draft, beside what was typed since', () => {
  const state = after(
    { type: 'draft', draft: { text: 'more', files: [] } },
    { type: 'not-sent', conversation: coder, draft: { text: 'refused', files: ['/a'] }, problem: 'Too long.' },
  );
  expect(state).toMatchObject({ draft: { text: 'refused\nmore', files: ['/a'] }, problem: 'Too long.' });
});

test.each([
  '<script>alert(1)</script>',
  '[a](javascript:alert(1))',
  '[a](command:quit)',
  '[a](vscode://x)',
  '<file:///etc>',
  'see main.rs at 10:30, or localhost:3000',
  '[a](COMMAND:x.y)',
  '[a](//example.com/a.js)',
  '[a](data:text/html,a.b)',
])('%s renders as text', (text) => {
  expect(renderMarkdown(text).replace(/<\/?p>/g, '')).not.toContain('<');
});

test('a web link is a link, and an image is not fetched', () => {
  expect(renderMarkdown('![a](https://example.com/a.png)')).toBe(
    '<p>!<a href="https://example.com/a.png" title="https://example.com/a.png">a</a></p>\n',
  );
});

test.each([
  ['see src/a.ts:12.', 'src/a.ts 12 1'],
  ['(`/app/größe.py:3:7`)', '/app/größe.py 3 7'],
  ['bin/run:4-9', 'bin/run 4 1'],
  ['[the loop](src/my%20file.ts#L5)', 'src/my file.ts 5 1'],
  ['[a.ts:2](a.ts:2)', 'a.ts 2 1'],
])('%s links to a place in a file', (text, place) => {
  const links = [...renderMarkdown(text).matchAll(/data-path="(.*?)" data-line="(\d+)" data-column="(\d+)"/g)];
  expect(links.map((link) => link.slice(1).join(' '))).toEqual([place]);
});

test('code is highlighted, and nothing in a block or its language becomes markup', () => {
  expect(renderMarkdown('```js\nconst a = "<b>";\n```')).toContain(
    '<span class="hljs-string">&quot;&lt;b&gt;&quot;</span>',
  );
  expect(renderMarkdown('```"><img src=x>\n</code><img>\n```')).not.toContain('<img');
});

const team = [
  { id: '1', name: 'coder' },
  { id: '2', name: 'coder two' },
];

test.each([
  ['@coder two @coder: hi', { to: ['2', '1'], text: 'hi' }],
  ['@all\n  indented', { to: 'all', text: '  indented' }],
  ['@coders and @coder', { to: undefined, text: '@coders and @coder' }],
])('the mentions in %j', (draft, addressed) => {
  expect(readMentions(draft, team)).toEqual(addressed);
});

test.each([
  ['@c', ['@coder ', '@coder two ']],
  ['@coder @a', ['@coder @all ']],
  ['/cl', ['/clear ']],
  ['/clear', []],
  ['mail @c', []],
])('what completes %j', (typed, texts) => {
  expect(completionsFor(typed, team, ['clear']).map(({ text }) => text)).toEqual(texts);
});
