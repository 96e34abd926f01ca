import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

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

export default defineConfig({
  root,
  test: {
    reporters: ['verbose', 'json'],
    projects: [
      tier('unit', 0, { testTimeout: 30_000 }),
      tier('zellij', 1, onRealPrograms(3)),
      // The delivery suite once more, through the bridge.
      tier('zellij-pipe', 1, {
        ...onRealPrograms(3),
        include: ['test/zellij/{crash,holding,programs}.test.ts'],
        env: { RZ_TEST_ROUTE: 'pipe' },
      }),
      tier('agents', 2, onRealPrograms(2)),
      tier('editor', 3, onRealPrograms(2)),
    ],
  },
});
