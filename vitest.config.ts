import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['src/**/*.test.ts', 'test/**/*.test.ts'],
    globalSetup: 'test/skips.ts',
    // The end-to-end suites mostly wait, so even two cores can run two at once.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Generous on purpose: a time-out here means a hang. Speed is the benchmarks' business.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
