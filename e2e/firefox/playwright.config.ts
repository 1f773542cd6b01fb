import { defineConfig } from 'playwright/test';

export default defineConfig({
  outputDir: '../../test-results/firefox',
  timeout: 120_000,
  expect: { timeout: 60_000 },
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
});
