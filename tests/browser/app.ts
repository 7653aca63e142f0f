import { test as base, expect } from '@playwright/test'
import { withoutAddressBar } from '../../scripts/browser.js'
import { startServer } from '../../scripts/server.js'

/** Each test gets the production build, already open, and fails on any uncaught error. */
export const test = base.extend({
  launchOptions: [async ({ launchOptions }, use) => use(await withoutAddressBar(launchOptions)), { scope: 'worker' }],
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
export const headline = (page) => region(page, 'Verdict').locator('[data-headline]')
export const cause = (page) => region(page, 'Verdict').getByRole('heading', { level: 1 })
export const claimRow = (page, name) =>
  region(page, 'Claims')
    .getByRole('row')
    .filter({ has: page.getByRole('rowheader', { name, exact: true }) })
export const secondsNow = () => Math.floor(Date.now() / 1000)

/** A real paste, wherever the focus is. */
export async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text)
  await page.keyboard.press('ControlOrMeta+v')
}

/** A paste with the focus on no text box. */
export async function pasteAnywhere(page, text) {
  await page.getByRole('banner').getByText('Tokenscope', { exact: true }).click()
  await paste(page, text)
}

export async function chooseFromMenu(page, menu, item) {
  await button(page, menu).click()
  await button(page.getByRole('banner'), item).click()
}

/** Puts every panel into a state with results, and calls `atEach` there. */
export async function tour(page, atEach = () => {}) {
  const stops = [
    async () => {
      await chooseFromMenu(page, 'Examples', 'Wrong origin')
      await expect(headline(page)).toContainText('Rejected')
    },
    async () => {
      await openTab(page, 'Keys')
      await expect(region(page, 'Keyring')).toContainText('RSA 2048')
    },
    async () => {
      await chooseFromMenu(page, 'Examples', 'A multi-tenant project')
      await expect(region(page, 'Rendered SQL')).toContainText("'org_acme'")
    },
    async () => {
      await openTab(page, 'Trace')
      await expect(region(page, 'Trace')).toContainText('Scope')
    },
    async () => {
      await openTab(page, 'Isolation')
      await expect(region(page, 'Isolation')).toContainText('1 leak')
    },
    async () => {
      await openTab(page, 'Lineage')
      await expect(region(page, 'Lineage')).toContainText('page_views')
    },
    async () => {
      await openTab(page, 'Mint')
      await expect(region(page, 'Signed token')).toContainText('eyJ')
    },
    async () => {
      await openTab(page, 'Webhook')
      await button(page, 'Stale timestamp').click()
      await expect(headline(page)).toContainText('stale')
    },
  ]
  for (const stop of stops) {
    await stop()
    await atEach()
  }
}
