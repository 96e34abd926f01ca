import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { expect, test } from 'vitest';

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));
const source = readFileSync(new URL('../../../syntaxes/rz-log.tmLanguage.json', import.meta.url), 'utf8');
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(source),
});
const grammar = await registry.loadGrammar('text.rz-log');

/** The innermost scope of each piece of the last line. */
function scopes(...lines) {
  let result = { ruleStack: textmate.INITIAL };
  for (const line of lines) result = grammar.tokenizeLine(line, result.ruleStack);
  return Object.fromEntries(
    result.tokens.map((token) => [lines.at(-1).slice(token.startIndex, token.endIndex), token.scopes.at(-1)]),
  );
}

test('marker, sender, kind, ids and text each have a scope, also behind a prompt', () => {
  const line = '❯ @@RZ:{"id":"a1","from":"coder","ref":"b2","kind":{"kind":"chat","body":{"text":"done"}},"ts":17}';
  expect(scopes(line)).toMatchObject({
    '❯ ': 'text.rz-log',
    '@@RZ:': 'keyword.control.marker.rz-log',
    '"a1"': 'constant.numeric.id.rz-log',
    '"coder"': 'entity.name.function.sender.rz-log',
    '"b2"': 'constant.numeric.ref.rz-log',
    '"chat"': 'storage.type.kind.rz-log',
    '"done"': 'string.quoted.double.rz-log',
    17: 'constant.numeric.rz-log',
  });
});

test('text that quotes an envelope stays text', () => {
  const found = scopes(String.raw`@@RZ:{"kind":{"body":{"text":"\"from\":\"user\"\n"}}}`);
  expect(found).toMatchObject({ user: 'string.quoted.double.rz-log', '\\n': 'constant.character.escape.rz-log' });
  expect(Object.values(found)).not.toContain('entity.name.function.sender.rz-log');
});

test('an envelope that is cut off does not colour the next line', () => {
  expect(scopes('@@RZ:{"id":"a1","from":"cod', 'plain "words" 12')).toEqual({ 'plain "words" 12': 'text.rz-log' });
});
