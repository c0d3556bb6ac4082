import { defineConfig } from 'vitest/config';

/** Apart from the unit tests, because these need a build, and installing needs npm's registry or its cache. */
export default defineConfig({
  test: {
    include: ['scripts/packaging/*.test.ts'],
    experimental: { viteModuleRunner: false, nodeLoader: false },
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
