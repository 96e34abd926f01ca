import { expect, test } from 'vitest';
import { renderMarkdown } from '../../../src/webview/chat/markdown';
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
const after = (...events) =>
  [{ type: 'conversation', conversation: coder }, ...events].reduce(reduce, initialState({}));

test("messages are kept in order, once each, and only this conversation's", () => {
  const { messages } = after(
    { type: 'message', message: message(3) },
    { type: 'history', conversation: coder, messages: [message(1), message(3)], hasEarlier: false },
    { type: 'history', conversation: reviewer, messages: [message(2)], hasEarlier: false },
    { type: 'message', message: message(4, { to_agent: 'reviewer' }) },
    { type: 'message', message: message(1, { state: 'delivered' }) },
  );
  expect(messages).toMatchObject([{ id: 'm1', state: 'delivered' }, { id: 'm3' }]);
});

test('a text that the hub refuses goes back into its draft, beside what was typed since', () => {
  const state = after(
    { type: 'draft', text: 'more' },
    { type: 'not-sent', conversation: coder, text: 'refused', problem: 'Too long.' },
  );
  expect(state).toMatchObject({ drafts: { 's/coder': 'refused\nmore' }, problem: 'Too long.' });
});

test.each([
  '<script>alert(1)</script>',
  '[a](javascript:alert(1))',
  '[a](command:quit)',
  '[a](vscode://x)',
  '<file:///etc>',
  'see main.rs',
])('%s renders as text', (text) => {
  expect(renderMarkdown(text).replace(/<\/?p>/g, '')).not.toContain('<');
});

test('a web link is a link, and an image is not fetched', () => {
  expect(renderMarkdown('![a](https://example.com/a.png)')).toBe('<p>!<a href="https://example.com/a.png">a</a></p>\n');
});
