import { defineConfig } from '@playwright/test'
import { launchOptions } from './scripts/browser.js'

export default defineConfig({
  testDir: 'tests/browser',
  reporter: 'list',
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  forbidOnly: !!process.env.CI,
  projects: [
    { name: 'quick', testIgnore: '*.slow.spec.ts' },
    { name: 'slow', testMatch: '*.slow.spec.ts' },
  ],
  use: {
    launchOptions: launchOptions(),
    viewport: { width: 1440, height: 900 },
    // Storing the whole app for offline use would slow every test. The specs that need it allow it.
    serviceWorkers: 'block',
  },
})
