import { expect, test } from 'vitest';
import { cursorLineIn } from '../../../src/zellij/panes';

test.each([
  ['as tall as its dump', 8, 2, 2],
  ['whose dump has joined lines', 6, 2, 2],
  ['that has shrunk from 50 rows', 50, 2, 44],
  ['that hides it', 50, undefined, undefined],
])('the cursor of a pane %s', (_, dumped, cursorRow, expected) => {
  expect(cursorLineIn('row\n'.repeat(dumped), { cursorRow, contentRows: 8 })).toBe(expected);
});
