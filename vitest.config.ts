import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{app,workers,main,renderer,projects,testing}/**/*.test.ts', 'scripts/*.test.ts'],
    // Keeps the tests out of the user's own cache.
    env: { SLACKLINE_HOME: join(tmpdir(), 'slackline-tests') },
    // The default leaves one core idle, which on two cores is half of them.
    maxWorkers: '100%',
    // Node runs the source itself. Vite's runner turns every import into a getter, which slows the engine severalfold.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    // A guard against hangs on a busy machine, never a measure of speed.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
