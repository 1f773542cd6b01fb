import { defineConfig } from 'playwright/test';
import { testBrowser } from './scripts/browser.mjs';

const { executablePath, args } = await testBrowser();
// The commands that tests run use the same adapter as the pages.
process.env.TANGENTRY_ADAPTER = 'software';

/** These start many browsers, or install the package. `npm test` leaves them to `npm run test:slow`. */
const SLOW = [
  'content-security',
  'decoders',
  'doctor',
  'install',
  'lit-ranking',
  'startup',
  'three',
  'udim',
  'viewer-files',
  'viewer-formats',
  'viewer-gpu',
  'viewer-motion',
].map((name) => `**/e2e/${name}.spec.ts`);

export default defineConfig({
  testDir: 'e2e',
  projects: [
    // scripts/test-wgpu.mjs runs Firefox's.
    { name: 'quick', testIgnore: [...SLOW, '**/e2e/firefox/**'] },
    { name: 'slow', testMatch: SLOW },
  ],
  timeout: 180_000,
  expect: { timeout: 30_000 },
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions: { executablePath, args }, viewport: { width: 960, height: 640 } },
});
