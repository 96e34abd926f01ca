import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const root = fileURLToPath(new URL('..', import.meta.url));

const tier = (name, groupOrder, options) => ({
  root,
  test: { name, include: [`test/${name}/**/*.test.ts`], sequence: { groupOrder }, ...options },
});

const onRealPrograms = (maxWorkers) => ({
  maxWorkers,
  testTimeout: 180_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 30_000, interval: 250 } },
});

const slowest = [
  'short-pass',
  'gemini',
  'opencode',
  'zellij/hub',
  'zellij/faults',
  'zellij/spawn',
  'zellij/bridge',
  'zellij/crash',
  'zellij/programs',
  'zellij/mcp',
  'zellij/runs',
  'claude',
  'editor/chat',
  'editor/dialogs',
  'editor/runs',
  'editor/sessions',
  'editor/review',
  'editor/set-up',
  'editor/log',
];

/** So that no worker is left with a long file at the end. */
class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => [...slowest, ''].findIndex((name) => moduleId.endsWith(`${name}.test.ts`));
    return files.toSorted((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  root,
  test: {
    sequence: { sequencer: SlowestFirst },
    reporters: ['verbose', 'json'],
    hideSkippedTests: true,
    // A hub that the hub tier has stopped is no process that ends, so what it had under way may still meet its closed store.
    onUnhandledError: ({ code, message }) =>
      !(code === 'store-failed' && /statement has been finalized|database is not open/.test(message)),
    projects: [
      tier('unit', 1, { maxWorkers: 3, testTimeout: 60_000 }),
      tier('hub', 1, {
        maxWorkers: 3,
        testTimeout: 60_000,
        isolate: false,
        expect: { poll: { timeout: 30_000, interval: 20 } },
      }),
      tier('zellij', 1, onRealPrograms(3)),
      // The delivery suite once more, through the bridge.
      tier('zellij-pipe', 1, {
        ...onRealPrograms(3),
        include: ['test/zellij/{crash,holding,programs}.test.ts'],
        env: { RZ_TEST_ROUTE: 'pipe' },
      }),
      tier('agents', 2, onRealPrograms(2)),
      tier('matrix', 2, onRealPrograms(2)),
      // A worker keeps its window from one file to the next, as long as no other tier's file comes between.
      tier('editor', 3, { ...onRealPrograms(2), isolate: false, expect: { poll: { timeout: 30_000, interval: 100 } } }),
      tier('bench', 4, { ...onRealPrograms(1), include: ['test/bench/*.measure.ts'], testTimeout: 900_000 }),
    ],
  },
});
