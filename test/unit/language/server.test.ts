// The built language server, over its own protocol.
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { createMessageConnection } from 'vscode-jsonrpc/node';
import { LogIndex } from '../../../src/language/log-index';
import { chat, toWire } from '../../../src/protocol/wire';

const bundle = fileURLToPath(new URL('../../../dist/language-server.js', import.meta.url));
const server = spawn(process.execPath, [bundle, '--stdio']);
const rpc = createMessageConnection(server.stdout, server.stdin);
const diagnostics = new Map();
rpc.onNotification('textDocument/publishDiagnostics', (found) => diagnostics.set(found.uri, found.diagnostics));
rpc.listen();
await rpc.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
afterAll(() => server.kill());

const line = (id, from, text, more) => toWire({ id, from, kind: chat(text), ts: 0, ...more });

async function open(uri, lines) {
  const textDocument = { uri, languageId: 'rz-log', version: 1, text: lines.join('\n') };
  await rpc.sendNotification('textDocument/didOpen', { textDocument });
  return (method, at, more) =>
    rpc.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position: { line: at, character: 9 }, ...more });
}

const ask = await open('file:///team.rzlog', [
  line('q', 'user', 'Is it **ready**? ![x](https://example.com/x.png)', { to: 'coder', state: 'delivered' }),
  line('n', 'reviewer', 'News', { state: 'failed' }),
  `❯ ${line('a', 'coder', 'It is', { ref: 'q' }).replace('"kind":{', '"kind":\n  {')}`,
  line('t', 'user', 'Thanks', { ref: 'a' }),
  line('d', 'coder', 'Lost', { ref: 'gone' }),
  '@@RZ:{"id":"m"}',
  '@@RZ:{"id":"cut',
]);
const linesOf = (found) => [found].flat().map(({ range }) => range.start.line);

test('malformed envelopes and dangling refs are reported, until they are put right', async () => {
  const problems = () =>
    diagnostics.get('file:///team.rzlog')?.map(({ range, message }) => [range.start.line, message]);
  await expect.poll(problems, { timeout: 10_000 }).toEqual([
    [6, expect.stringMatching(/^from: /)],
    [7, expect.stringMatching(/cut off/)],
    [5, expect.stringMatching(/answers the message gone/)],
  ]);
  const range = { start: { line: 6, character: 0 }, end: { line: 8, character: 0 } };
  await rpc.sendNotification('textDocument/didChange', {
    textDocument: { uri: 'file:///team.rzlog', version: 2 },
    contentChanges: [{ range, text: line('gone', 'user', 'Found') }],
  });
  await expect.poll(problems, { timeout: 10_000 }).toEqual([]);
});

test('a hover renders the message, with no image, also from a wrapped line', async () => {
  const { kind, value } = (await ask('hover', 0)).contents;
  expect([kind, value]).toEqual(['markdown', expect.stringMatching(/user → coder.*delivered\n\n> Is it \*\*ready/)]);
  expect(value).not.toContain('![');
  expect((await ask('hover', 3)).contents.value).toMatch(/> It is\n\nIn reply to user: Is it/);
});

test('a ref leads to its message, and a message to its replies', async () => {
  expect(linesOf(await ask('definition', 4))).toEqual([2]);
  expect(await ask('definition', 0)).toBeNull();
  expect(linesOf(await ask('references', 0, { context: { includeDeclaration: false } }))).toEqual([2]);
});

test('the outline and the lenses go by thread', async () => {
  const [first, second] = await ask('documentSymbol');
  expect([first.children.map(({ name }) => name), second.name]).toEqual([
    ['coder: It is', 'user: Thanks'],
    'reviewer: News',
  ]);
  expect((await ask('codeLens')).slice(0, 2).map(({ command }) => command)).toEqual([
    { title: 'Reply to coder', command: 'zellijAgents.replyToMessage', arguments: [{ id: 'a' }] },
    { title: 'Open in Chat', command: 'zellijAgents.showMessage', arguments: [{ id: 'q' }] },
  ]);
});

const logs = {
  'one long thread': (index) => line(`m${index}`, 'coder', `Message ${index}`, { ref: `m${index - 1}` }),
  'envelopes that are all cut off': (index) => `@@RZ:{"id":"m${index}","from":"cod`,
  'one envelope that never ends': (index) => (index === 0 ? '@@RZ:{"text":"' : '  more and more words'),
};

test('50,000 lines get answers of a size that the editor can draw', async () => {
  const askLong = await open(
    'file:///long.rzlog',
    Array.from({ length: 50_000 }, (_, index) => line(`m${index}`, 'a', 'b', { ref: 'x' })),
  );
  expect(await askLong('documentSymbol')).toHaveLength(1000);
  expect(await askLong('codeLens')).toHaveLength(200);
  expect(linesOf(await askLong('hover', 49_999))).toEqual([49_999]);
  await expect.poll(() => diagnostics.get('file:///long.rzlog'), { timeout: 10_000 }).toHaveLength(500);
});

test.each(Object.entries(logs))('ten times the lines take about ten times the work: %s', (_, lineAt) => {
  // Processor time, and the best of three, so that a busy machine does not count. Quadratic would be a hundred times.
  const cost = (length) => {
    const text = Array.from({ length }, (_, index) => lineAt(index)).join('\n');
    const runs = [1, 2, 3].map(() => {
      const before = process.cpuUsage();
      new LogIndex(text);
      const { user, system } = process.cpuUsage(before);
      return user + system;
    });
    return Math.max(Math.min(...runs), 4000);
  };
  expect(cost(50_000) / cost(5000)).toBeLessThan(40);
});
