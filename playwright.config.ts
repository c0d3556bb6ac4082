import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'e2e',
  // Each test runs a host with its own threads beside a browser that draws in software.
  workers: 1,
  // Guards against hangs on a busy machine, never measures of speed.
  timeout: 240_000,
  expect: { timeout: 90_000 },
  forbidOnly: Boolean(process.env.CI),
  // A test that passes only when it is run again is reported as flaky.
  retries: process.env.CI ? 2 : 0,
  reporter: 'list',
  use: { viewport: { width: 1280, height: 720 }, colorScheme: 'dark' },
});
