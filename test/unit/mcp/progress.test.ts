import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { withProgress } from '../../../src/mcp/progress';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function startWaiting() {
  const reports = [];
  const work = Promise.withResolvers();
  let meet;
  const result = withProgress(
    (report) => reports.push(report),
    (onObstacle) => {
      meet = onObstacle;
      return work.promise;
    },
  );
  return { reports, work, meet, result };
}

test('a wait is reported every ten seconds, and an obstacle at once and from then on', async () => {
  const { reports, work, meet, result } = startWaiting();
  vi.advanceTimersByTime(15_000);
  meet('coder is showing a dialog.');
  vi.advanceTimersByTime(5000);
  work.resolve('the reply');
  expect(await result).toBe('the reply');
  vi.advanceTimersByTime(60_000);
  expect(reports).toEqual([
    { progress: 1, message: 'Still waiting.' },
    { progress: 2, message: 'coder is showing a dialog.' },
    { progress: 3, message: 'coder is showing a dialog.' },
  ]);
});

test('nothing is reported after a call has failed', async () => {
  const { reports, work, result } = startWaiting();
  work.reject(new Error('refused'));
  await expect(result).rejects.toThrow('refused');
  vi.advanceTimersByTime(60_000);
  expect(reports).toEqual([]);
});
