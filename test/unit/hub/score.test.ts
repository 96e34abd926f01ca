import { expect, test } from 'vitest';
import { gradeOf, ranked } from '../../../src/hub/features/runs/contests/score';

const noScore = { problem: expect.stringContaining('no score') };

test.each([
  ['0', { score: 0, feedback: '' }],
  ['3 of 4 pass\n  -1.5e2', { score: -150, feedback: '3 of 4 pass' }],
  ['Score: .5', { score: 0.5 }],
  ['noise\n{"score": 2, "feedback": "Closer"}', { score: 2, feedback: 'Closer' }],
  ['{\n  "score": 2\n}', { score: 2, feedback: '' }],
  ['', noScore],
  ['7\nall done', noScore],
  ['12 tests', noScore],
  ['1e999', noScore],
  ['{"score": "NaN"}', noScore],
])('a grader that prints %j', (stdout, expected) => {
  expect(gradeOf({ stdout, output: stdout })).toMatchObject(expected);
});

test('of equal scores the earlier wins, and attempts with none come last', () => {
  const attempts = [undefined, 2, 1, undefined, 2].map((score, index) => ({ number: index + 1, score }));
  const order = (lower_is_better) => ranked({ attempts, lower_is_better }).map(({ number }) => number);
  expect([order(false), order(true)]).toEqual([
    [2, 5, 3, 1, 4],
    [3, 2, 5, 1, 4],
  ]);
});
