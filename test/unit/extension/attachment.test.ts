import { expect, test } from 'vitest';
import { composeMessage, excerptFrom } from '../../../src/extension/context/attachment';

const selectionMessage = (instruction, source, excerpts, cwd) =>
  composeMessage(
    instruction,
    excerpts.map((excerpt) => excerptFrom(source, excerpt)),
    cwd,
  );

const source = { file: '/app/src/a.ts', language: 'typescript' };
const excerpt = { text: 'let a;', firstLine: 3, lastLine: 3 };

test.each([
  ['/app', 'src/a.ts'],
  ['/app/other', '/app/src/a.ts'],
  ['/ap', '/app/src/a.ts'],
  [null, '/app/src/a.ts'],
])('an agent in %s is given the path %s', (cwd, place) => {
  expect(selectionMessage('', source, [excerpt], cwd)).toBe(`From ${place}, line 3:\n\`\`\`typescript\nlet a;\n\`\`\``);
});

test('the instruction comes first, and each selection has a block that its text cannot end', () => {
  const message = selectionMessage(
    ' Explain ',
    { ...source, remark: 'with unsaved changes' },
    [excerpt, { text: '````', firstLine: 7, lastLine: 9 }],
    '/app',
  );
  expect(message.split('\n\n')).toEqual([
    'Explain',
    'From src/a.ts, line 3 (with unsaved changes):\n```typescript\nlet a;\n```',
    'From src/a.ts, lines 7-9 (with unsaved changes):\n`````typescript\n````\n`````',
  ]);
});
