import { readFileSync } from 'node:fs'
import { expect, test } from '@playwright/test'
import { launchWithDevTools } from '../../scripts/devtools.js'
import { sessionAged, startClerkApp } from '../support/clerk-app.js'
import { adminToken, rsa, tinybirdJwt } from '../support/tokens.js'
import { box, button, cause, chooseFromMenu, claimRow, headline, openTab, region, secondsNow } from './app.ts'

/** Gives a way to wait until the extension has dealt with the next request. */
async function watchRecording(devtools) {
  const recorder = devtools.frames().find((frame) => frame.url().endsWith('/devtools.html'))
  await recorder.evaluate(() => {
    window.recorded = new Promise((resolve) =>
      chrome.devtools.network.onRequestFinished.addListener((entry) => entry.getContent(() => setTimeout(resolve))),
    )
  })
  return () => recorder.evaluate(() => window.recorded)
}

test('the extension asks for nothing', () => {
  const manifest = JSON.parse(readFileSync('dist/extension/manifest.json', 'utf8'))
  expect(manifest.manifest_version).toBe(3)
  expect(Object.keys(manifest).filter((name) => /permissions|content_scripts|background/.test(name))).toEqual([])
})

test('the DevTools panel explains what a real Clerk backend refuses', async () => {
  const app = await startClerkApp()
  const { context, page, devtools, showPanel, dockAt } = await launchWithDevTools(app.origin)
  const call = (path, token) =>
    page.evaluate(
      async ([path, token]) => {
        const response = await fetch(path, { headers: { authorization: `Bearer ${token}` } })
        await response.text()
        return response.headers.get('x-clerk-auth-reason')
      },
      [path, token],
    )
  try {
    const expired = sessionAged(100)
    const reason = await call('/api/early', expired)
    const panel = await showPanel()
    const list = panel.getByRole('table', { name: 'Requests' })

    await test.step('a 401 from before the panel was shown stays selected over a later success', async () => {
      expect(reason).toMatch(/^session-token-expired/)
      await expect(headline(panel)).toContainText(reason)
      await call('/api/fine', sessionAged(1))
      await expect(list).toContainText('/api/fine')
      await expect(headline(panel)).toHaveText(/Refused.*\/api\/early/s)
    })

    await test.step('docked at the side, there is one toolbar row and the URLs are whole', async () => {
      expect((await panel.getByRole('banner').boundingBox()).height).toBeLessThan(40)
      const isCut = (element) => element.scrollWidth > element.clientWidth
      expect(await button(list, 'GET /api/early').evaluate(isCut)).toBe(false)
    })

    await test.step('at 300 px high, the cause and the failing claim are both in sight', async () => {
      await dockAt('bottom')
      await expect.poll(() => panel.evaluate(() => innerHeight)).toBeLessThanOrEqual(300)
      await expect(cause(panel)).toBeInViewport({ ratio: 1 })
      await expect(claimRow(panel, 'exp')).toBeInViewport({ ratio: 1 })
      await dockAt('right')
    })

    await test.step("what turns on a key shows the server's reason, and then our own", async () => {
      const forged = await call('/api/forged', `${sessionAged(1).slice(0, -20)}${'A'.repeat(20)}`)
      await expect(headline(panel)).toContainText(forged)
      await expect(claimRow(panel, 'signature')).not.toContainText('Not valid')
      await button(panel, 'Key and settings').click()
      await box(panel, 'Key').fill(`${rsa.pem}\n${adminToken()}`)
      await button(panel, '← Live requests').click()
      await expect(claimRow(panel, 'signature')).toContainText('Not valid')
    })

    await test.step('a chosen row stays, and Pause and Clear work', async () => {
      await list.getByText('/api/fine').click()
      await button(panel, 'Pause').click()
      const recorded = await watchRecording(devtools)
      await call('/api/unseen', expired)
      await recorded()
      await button(panel, 'Resume').click()
      await call('/api/later', expired)
      await expect(list).toContainText('/api/later')
      await expect(list).not.toContainText('/api/unseen')
      await expect(headline(panel)).toHaveText(/Accepted.*\/api\/fine/s)
      await button(panel, 'Clear').click()
      await expect(list.getByRole('row')).toHaveCount(0)
    })

    await test.step('a redirect loop is named, and outlasts the navigation that ends it', async () => {
      await call('/api/before', expired)
      await expect(list).toContainText('/api/before')
      await button(panel, 'More for the list').click()
      await panel.getByLabel('Keep the list when the page changes').uncheck()
      await button(panel, 'More for the list').click()
      await page.evaluate(() => (document.cookie = '__client_uat=1; Path=/'))
      await page.goto(`${app.origin}/dashboard`)
      await expect(headline(panel)).toHaveText(/Redirect loop.*\/dashboard/s)
      await expect(list).toContainText(/\/dashboard\s*401/)
      await button(panel, 'All checks').click()
      await expect(region(panel, 'Claims')).toContainText(app.reasons.at(-1))
      await button(panel, 'Table').click()
      await panel.getByRole('searchbox', { name: 'Filter' }).fill('/api/before')
      await expect(panel.getByText('Nothing matches the filter.')).toBeVisible()
      await panel.getByRole('searchbox', { name: 'Filter' }).fill('')
    })

    await test.step("the page's own tokens are listed on a click", async () => {
      await page.evaluate((token) => localStorage.setItem('<b>auth', JSON.stringify({ token })), expired)
      await button(panel, 'More for the list').click()
      await button(panel, 'Find tokens in cookies and storage').click()
      await expect(panel.getByText(/from localStorage\.<b>auth/)).toBeVisible()
      await button(panel, '← Live requests').click()
    })

    await test.step('a call to Tinybird opens in Pipes, where SQL does not run', async () => {
      await chooseFromMenu(panel, 'App', 'A multi-tenant project')
      await expect(region(panel, 'Rendered SQL')).toContainText('org_acme')
      await openTab(panel, 'Token')
      const scopes = [{ type: 'PIPES:READ', resource: 'top_pages', fixed_params: { org_id: 'org_chart' } }]
      await call('/v0/pipes/top_pages.json?limit=37', tinybirdJwt({ scopes, exp: secondsNow() + 600 }))
      await panel.getByRole('searchbox', { name: 'Filter' }).fill('top_pages')
      await list.getByRole('button', { name: /^GET.*top_pages/ }).click()
      await button(panel, 'Open in Pipes').click()
      await expect(region(panel, 'Rendered SQL')).toContainText(/37.*org_chart/s)
      await openTab(panel, 'Rows')
      await expect(panel.getByText("SQL can't run in DevTools")).toBeVisible()
    })

    expect(await panel.evaluate(() => JSON.stringify({ ...localStorage, ...sessionStorage }))).not.toMatch(
      /eyJ[\w-]+\.eyJ/,
    )
  } finally {
    await context.close()
    app.stop()
  }
})
