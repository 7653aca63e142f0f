import { har, harEntry } from '../support/har.js'
import { rsa, sessionClaims, signRsa } from '../support/tokens.js'
import { box, button, claimRow, expect, headline, region, secondsNow, test } from './app.ts'

test.use({ viewport: { width: 1280, height: 720 }, timezoneId: 'UTC' })

const issued = secondsNow() - 900
const token = signRsa({ ...sessionClaims(issued), aud: 'web' })
const twice = har([harEntry(token, { at: issued + 5 }), harEntry(token, { at: issued + 95, status: 401 })])

for (const [name, paste] of [
  ['alone', token],
  ['beside a list', har(Array.from({ length: 40 }, () => harEntry(token, { at: issued + 95, status: 401 })))],
]) {
  test(`three failures and the first claims are in sight, ${name}`, async ({ page }) => {
    await box(page, 'Token').fill(paste)
    await box(page, 'Key').fill(rsa.pem)
    await box(page, 'Audience').fill('api')
    await box(page, 'Authorized parties').fill('https://other.test')
    for (const failure of [
      /audience isn't one that you allow/,
      /origin isn't one that you allow/,
      /expired .* (ago|before)/,
    ]) {
      await expect(region(page, 'Verdict').getByText(failure)).toBeInViewport({ ratio: 1 })
    }
    await expect(region(page, 'Claims').getByRole('row').nth(2)).toBeInViewport({ ratio: 0.99 })
  })
}

test('the whole list of checks is a step away, and an empty Key box is small', async ({ page }) => {
  await box(page, 'Token').fill(token)
  await expect(headline(page)).toContainText('Rejected')
  await expect(region(page, 'Verdict').getByRole('table')).toBeHidden()
  await expect(claimRow(page, 'exp')).not.toContainText('local')
  await button(page, 'All checks').click()
  await expect(region(page, 'Claims').getByRole('row', { name: /alg/ })).toContainText('RS256')
  expect((await box(page, 'Key').boundingBox()).height).toBeLessThan(60)
})

test('Compare starts with why one token was taken and then refused', async ({ page }) => {
  await box(page, 'Token').fill(twice)
  await page.getByRole('button', { name: /^Compare/ }).click()
  await expect(region(page, 'Comparison')).toContainText(/same token, sent 90 s apart.*Only #2 fails exp/s)
  await button(page, 'Close').click()
  await expect(region(page, 'Verdict')).toBeVisible()
})
