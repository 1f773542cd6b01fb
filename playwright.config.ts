import { defineConfig } from 'playwright/test';
import { testBrowser } from './scripts/browser.mjs';

const { executablePath, args } = await testBrowser();
// The commands that tests run use the same adapter as the pages.
process.env.TANGENTRY_ADAPTER = 'software';

export default defineConfig({
  testDir: 'e2e',
  // scripts/test-wgpu.mjs runs those.
  testIgnore: '**/e2e/firefox/**',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions: { executablePath, args }, viewport: { width: 960, height: 640 } },
});
