import { expect, test } from 'vitest';
import { hasGrant, withGrant, withoutGrant } from '../../../src/zellij/bridge/grant';

const PLUGIN = '/home/zoë/a "b" {c}\\d/bridge.wasm';
const OTHER = '"/opt/other.wasm" {\n    RunCommands\n}\n';

test.each([
  ['no file', ''],
  ['other grants', OTHER + OTHER.replace('other', 'more')],
  ['a comment, CRLF and one line', '// mine\r\n"zellij:x" { ReadCliPipes; }\r\n'],
])('a grant is added once, and taking it away restores the file: %s', (_, before) => {
  const granted = withGrant(before, PLUGIN);
  expect([hasGrant(before, PLUGIN), hasGrant(granted, PLUGIN)]).toEqual([false, true]);
  expect(withGrant(granted, PLUGIN)).toBe(granted);
  expect(withoutGrant(granted, PLUGIN)).toBe(before);
});

test('our entry starts on a line of its own', () => {
  expect(withGrant(OTHER.trim(), '/b.wasm')).toMatch(/\}\n"\/b\.wasm" \{\n/);
});

test('an entry that Zellij has rewritten is still ours, and one that lacks a permission is no grant', () => {
  const rewritten = withGrant(OTHER, PLUGIN).replace('ë', '\\u{eb}').replaceAll('/bridge', '\\/bridge');
  expect([hasGrant(rewritten, PLUGIN), withoutGrant(rewritten, PLUGIN)]).toEqual([true, OTHER]);
  expect(hasGrant(rewritten.replace('WriteToStdin', ''), PLUGIN)).toBe(false);
});
