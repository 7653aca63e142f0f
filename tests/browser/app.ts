import { test as base, expect } from '@playwright/test'
import { startServer } from '../../scripts/server.js'

/** Each test gets the production build, already open, and fails on any uncaught error. */
export const test = base.extend({
  server: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to learn a fixture's needs.
    async ({}, use) => {
      const server = await startServer()
      await use(server)
      await server.stop()
    },
    { scope: 'worker' },
  ],
  page: async ({ page, server }, use) => {
    const errors = []
    page.on('pageerror', (error) => errors.push(error.message))
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write'])
    await page.goto(server.url)
    await use(page)
    expect(errors).toEqual([])
  },
})

export { expect }

export const box = (page, name) => page.getByRole('textbox', { name, exact: true })
export const region = (page, name) => page.getByRole('region', { name, exact: true })
export const button = (page, name) => page.getByRole('button', { name, exact: true })
export const openTab = (page, name) => page.getByRole('tab', { name, exact: true }).click()
export const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText())
export const headline = (page) => region(page, 'Verdict').getByRole('status')
export const secondsNow = () => Math.floor(Date.now() / 1000)

export async function openFolder(page, folder) {
  await openTab(page, 'Pipes')
  await page.getByLabel('Open project folder').setInputFiles(folder)
  await page.getByRole('list', { name: 'Files' }).waitFor()
}

export const saved = (page) => page.locator('[data-saving=false]').waitFor()
