import { publishableKey, rsa, sessionClaims, signRsa } from '../support/tokens.js'
import { box, button, claimRow, expect, headline, region, secondsNow, test } from './app.ts'

test("a request's answer is the headline, over a token that is sound", async ({ page }) => {
  const cookies = `__session=${signRsa(sessionClaims(secondsNow()))}; __client_uat=1`
  await box(page, 'Token').fill(`curl http://localhost:3000/api -b '${cookies}'`)
  await box(page, 'Key').fill(`${rsa.pem}\n${publishableKey()}`)
  await expect(headline(page)).toHaveText(/Signed out.*dev-browser-missing/s)
  await expect(claimRow(page, 'signature').getByRole('img')).toHaveAccessibleName('passed')

  await box(page, 'Token').fill(`curl http://localhost:3000/api -b '${cookies}; __clerk_db_jwt=dvb_1'`)
  await expect(headline(page)).toContainText('Accepted')
})

test('a request with no token has an answer, which follows the satellite settings', async ({ page }) => {
  await box(page, 'Token').fill('GET /home HTTP/1.1\nHost: other.test\nSec-Fetch-Dest: document')
  await box(page, 'Key').fill(publishableKey('clerk.example.test', 'live'))
  await expect(headline(page)).toHaveText(/Signed out.*session-token-and-uat-missing/s)
  await button(page, 'More').click()
  await box(page, 'Satellite domain').fill('other.test')
  await page.getByLabel('It syncs on the first visit').check()
  await expect(headline(page)).toHaveText(/Handshake.*satellite-needs-syncing/s)
})

test('an error is explained alone, and sets the clock beside a token', async ({ page }) => {
  const issued = secondsNow() - 3600
  const date = (seconds) => new Date(seconds * 1000).toUTCString()
  const log = `JWT cannot be used prior to not before date claim (nbf). Not before date: ${date(issued - 5)}; Current date: ${date(issued - 120)}; (reason=token-not-active-yet, token-carrier=cookie)`
  await box(page, 'Token').fill(log)
  await expect(region(page, 'Verdict')).toContainText('behind')

  await box(page, 'Token').fill(`${log}\n${signRsa(sessionClaims(issued))}`)
  await expect(headline(page)).toContainText('token-not-active-yet')
})

test('a webhook request is offered to the Webhook panel', async ({ page }) => {
  await box(page, 'Token').fill('POST /hook HTTP/1.1\nsvix-id: msg_7\nsvix-timestamp: 1\nsvix-signature: v1,abc\n\n{}')
  await button(page, 'Check it in Webhook').click()
  await expect(headline(page)).toContainText('webhook-timestamp-stale')
})
