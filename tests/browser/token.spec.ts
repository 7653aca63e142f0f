import { ORIGIN, rsa, sessionClaims, signRsa } from '../support/tokens.js'
import {
  box,
  button,
  cause,
  chooseFromMenu,
  claimRow,
  expect,
  headline,
  openTab,
  region,
  secondsNow,
  test,
} from './app.ts'

const LONG_AGO = 1_700_000_000
const freshSession = () => signRsa(sessionClaims(secondsNow()))
const apiToken = () =>
  signRsa({ iss: 'https://id.example.test/', aud: 'orders', exp: secondsNow() + 600 }, { kid: 'k1' })
const refused = (token) =>
  `GET /orders HTTP/1.1\nHost: api.example.test\nAuthorization: Bearer ${token}\n\nHTTP/1.1 401 Unauthorized`
const markOf = (page, name) => claimRow(page, name).getByRole('img')

async function check(page, text) {
  await box(page, 'Token').fill(text)
  await box(page, 'Key').fill(rsa.pem)
}

test('the empty screen is one box, which keeps its focus and text as the layout changes', async ({ page }) => {
  await expect(page.getByRole('textbox')).toHaveCount(1)
  await expect(box(page, 'Token')).toBeFocused()
  await page.keyboard.type('abc')
  for (const name of ['Key', 'Audience', 'Issuer']) await expect(box(page, name)).toBeEditable()
  await expect(box(page, 'Token')).toHaveValue('abc')
  await page.keyboard.press('ControlOrMeta+a')
  await page.keyboard.press('Delete')
  await expect(box(page, 'Key')).toBeHidden()
  await expect(box(page, 'Token')).toBeFocused()
})

test('only what was checked is green, and a wrong origin is marked and fixed in one click', async ({ page }) => {
  await box(page, 'Token').fill(freshSession())
  await expect(headline(page)).toHaveText(/Unverified\s+Clerk session token/)
  await expect(markOf(page, 'signature')).toHaveAccessibleName('not checked')

  await box(page, 'Key').fill(rsa.pem)
  await expect(headline(page)).toContainText('Accepted')
  await expect(markOf(page, 'signature')).toHaveAccessibleName('passed')
  await expect(markOf(page, 'azp')).toHaveAccessibleName('not checked')

  await box(page, 'Authorized parties').fill(`${ORIGIN}/`)
  await expect(headline(page)).toContainText('token-invalid-authorized-parties')
  await expect(cause(page)).toContainText('trailing slash')
  await expect(region(page, 'Verdict').locator('mark')).toHaveText('/')
  await expect(markOf(page, 'azp')).toHaveAccessibleName('failed')
  await button(page, 'Remove the slash').click()
  await expect(box(page, 'Authorized parties')).toHaveValue(ORIGIN)
  await expect(markOf(page, 'azp')).toHaveAccessibleName('passed')
})

test('a 401 with no reason gets suspects, and a log line settles it', async ({ page }) => {
  await check(page, refused(apiToken()))
  await expect(headline(page)).toContainText('cause unknown')
  await expect(markOf(page, 'aud')).toHaveAccessibleName('suspect')
  await page.getByRole('button', { name: /^Add your server's log line/ }).click()
  await page.keyboard.insertText('JsonWebTokenError: jwt audience invalid. expected: billing')
  await expect(region(page, 'Verdict').getByRole('definition')).toHaveText([/orders/, /billing/])
  await expect(markOf(page, 'aud')).toHaveAccessibleName('failed')
})

test('pasted settings decide the verdict, and one click copies them to the form', async ({ page }) => {
  await check(page, `${apiToken()}\njwtVerify(token, key, { audience: 'billing', algorithms: ['RS256'] })`)
  await expect(markOf(page, 'aud')).toHaveAccessibleName('failed')
  await expect(box(page, 'Audience')).toHaveValue('')
  await page.getByRole('button', { name: /^Copy to/ }).click()
  await expect(box(page, 'Audience')).toHaveValue('billing')
  await button(page, 'More (1 set)').click()
  await expect(box(page, 'Algorithms')).toHaveValue('RS256')
})

test('a clock that was stopped for a token leaves with it', async ({ page }) => {
  const old = signRsa(sessionClaims(LONG_AGO))
  await check(page, old)
  await button(page, 'Check it as of when it was issued').click()
  await expect(headline(page)).toContainText('Accepted')
  await expect(region(page, 'Verdict')).toContainText('You set the clock to 2023-11-14 22:13:20 UTC')

  await openTab(page, 'Mint')
  await expect(region(page, 'Claims')).toContainText(/"iat": (?!1700000000)\d/)
  await openTab(page, 'Token')
  await expect(headline(page)).toContainText('Accepted')

  await box(page, 'Token').fill(signRsa({ ...sessionClaims(secondsNow()), sub: 'user_next' }))
  await expect(region(page, 'Claims')).toContainText('user_next')
  await expect(headline(page)).toContainText('Accepted')
  await expect(button(page, 'Clock: now')).toBeVisible()
  await box(page, 'Token').fill(old)
  await expect(headline(page)).toContainText('token-expired')
})

test('a clock that the user set stays, and the verdict names it', async ({ page }) => {
  await check(page, signRsa(sessionClaims(LONG_AGO)))
  await page.getByRole('slider', { name: 'Clock' }).click({ position: { x: 4, y: 12 } })
  await expect(headline(page)).toContainText('token-not-active-yet')

  await page.getByRole('button', { name: /^Clock: \d/ }).click()
  await box(page, 'Check tokens as if it were').fill('2023-11-14 22:13:50')
  await expect(claimRow(page, 'exp')).toContainText('30 s after the time you set')
  await page.keyboard.press('Escape')

  await box(page, 'Token').fill(freshSession())
  await expect(headline(page)).toContainText('token-not-active-yet')
  await expect(region(page, 'Verdict')).toContainText('You set the clock to 2023-11-14 22:13:50 UTC')
  await expect(region(page, 'Verdict')).not.toContainText('NTP')
  await button(page, 'Back to now').click()
  await expect(headline(page)).toContainText('Accepted')
})

test('a token expires while it is on screen', async ({ page }) => {
  await page.clock.install()
  await page.reload()
  await box(page, 'Token').fill(freshSession())
  await expect(headline(page)).toContainText('Unverified')
  await page.clock.fastForward('02:00')
  await expect(headline(page)).toContainText('token-expired')
})

test("each example shows its case, and gives way to the user's own token", async ({ page }) => {
  await box(page, 'Token').fill('mine')
  await box(page, 'Key').fill('my own secret')
  for (const [name, outcome] of [
    ['Valid session', /Accepted\s+Clerk session token/],
    ['Expired session', /token-expired/],
    ['Wrong origin', /token-invalid-authorized-parties/],
    ['Redirect loop', /Redirect loop/],
    ['Error from a log', /Refused\s+GET/],
    ['401 with no reason', /cause unknown/],
    ['Slow clock', /token-not-active-yet/],
    ['Wrong type of token', /Clerk M2M token\s+token-type-mismatch/],
    ['Tinybird JWT', /Accepted\s+Tinybird JWT/],
  ]) {
    await chooseFromMenu(page, 'Examples', name)
    await expect(headline(page)).toHaveText(outcome)
  }
  await box(page, 'Token').fill(freshSession())
  await expect(box(page, 'Authorized parties')).toHaveValue('')
  await expect(box(page, 'Key')).toHaveText('my own secret')
})
