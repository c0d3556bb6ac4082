import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{app,workers,main,renderer,projects}/**/*.test.ts'],
    // A guard against hangs on a busy machine, never a measure of speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
