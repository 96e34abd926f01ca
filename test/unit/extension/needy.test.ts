import { expect, test } from 'vitest';
import { needyOf, nextNeedy } from '../../../src/extension/attention/needy';

const agent = (id, facts) => ({ row: { id, status: 'idle', unread: 0, problem: null, ...facts } });
const agents = [
  agent('quiet', {}),
  agent('replied', { unread: 1 }),
  agent('refused', { unread: 1, problem: 'Its login or key was refused.' }),
  agent('asking', { unread: 1, status: 'needs-input' }),
];

test('dialogs come first, then problems, then replies, and each agent once', () => {
  expect(needyOf(agents).map(({ row }) => row.id)).toEqual(['asking', 'refused', 'replied']);
});

test.each([
  [undefined, 'asking'],
  ['asking', 'refused'],
  ['replied', 'asking'],
])('after %s comes %s', (last, next) => {
  expect(nextNeedy(agents, last).row.id).toBe(next);
});
