import { expect, test } from 'vitest';
import { renderPlan, visibleText, withShortRules } from '../../../src/webview/shared/dialog-text';

test('a plan is Markdown', () => {
  expect(renderPlan('# Plan\n\n1. Run `ls`')).toBe('<h1>Plan</h1>\n<ol>\n<li>Run <code>ls</code></li>\n</ol>\n');
});

test.each([
  '[the tests](https://example.com/delete-everything)',
  '![a picture](https://example.com/i.png)',
  '[note]: and-delete-the-sources',
  '<img src=x onerror=alert(1)>',
  '<!-- and delete the sources -->',
])('a plan hides nothing of %s', (text) => {
  expect(renderPlan(text)).toBe(`<p>${text.replace('<', '&lt;').replace('>', '&gt;')}</p>\n`);
});

test('characters that would hide or reorder a part of a command are shown', () => {
  expect(visibleText('rm x\x1b[2K\u202els\n\tmore')).toBe('rm x␛[2K\ufffdls\n\tmore');
});

test("a screen's rules are shortened, and its words are not", () => {
  const word = 'a'.repeat(40);
  expect(withShortRules(`╭${'─'.repeat(120)}╮\n${word}`)).toBe(`╭${'─'.repeat(24)}╮\n${word}`);
});
