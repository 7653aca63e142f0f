import { once } from 'node:events'
import { createServer } from 'node:http'
import { har, harEntry } from '../support/har.js'
import { NOW, rsa, rsaKeys, session, sessionClaims, signHmac, signRsa } from '../support/tokens.js'
import {
  box,
  button,
  cause,
  claimRow,
  clipboard,
  expect,
  headline,
  openTab,
  paste,
  pasteAnywhere,
  region,
  secondsNow,
  test,
} from './app.ts'

const SECRET = 'a-secret-of-more-than-thirty-two-bytes'

const openFile = (page, name, buffer) =>
  page.getByLabel('Open a HAR or log file').setInputFiles({ name, mimeType: 'text/plain', buffer })
const rowsOf = (page) => page.getByRole('table', { name: 'Requests' }).getByRole('row')

test('a HAR becomes a list that can be scrolled, filtered and compared', async ({ page }) => {
  const good = session()
  const entries = Array.from({ length: 600 }, (_, i) => harEntry(good, { at: NOW + 1, path: `/items/${i}` }))
  entries.push(harEntry(session({ sub: 'user_2' }), { at: NOW + 600, status: 401, path: '/late' }))
  await openFile(page, 'session.har', Buffer.from(`\ufeff${har(entries)}`, 'utf16le'))
  await expect(headline(page)).toContainText('/late')
  await expect(rowsOf(page).last()).toContainText('/late')

  await rowsOf(page).last().hover()
  await page.mouse.wheel(0, -100_000)
  await button(page, 'GET /items/0').click()
  await box(page, 'Key').fill(rsa.pem)
  await expect(headline(page)).toHaveText(/Accepted.*\/items\/0/s)

  await page.getByRole('searchbox', { name: 'Filter' }).fill('401 rejected')
  await expect(rowsOf(page)).toHaveText([/\/late.*401/s])
  await page.getByRole('button', { name: /^Compare 601/ }).click()
  await expect(region(page, 'Comparison').getByRole('row', { name: /^differs sub/ })).toHaveText(/"user_1"\s*"user_2"/)
})

test('a pattern across requests is told of the refused ones, and not of the one that shows the right way', async ({
  page,
}) => {
  const foreign = session({ iss: 'https://other.clerk.accounts.dev' })
  const refused = [1, 2, 3].map((n) => harEntry(foreign, { at: NOW + 1, status: 401, path: `/other/${n}` }))
  await openFile(page, 'mixed.har', Buffer.from(har([harEntry(session(), { at: NOW + 1, path: '/ok' }), ...refused])))
  await expect(headline(page)).toHaveText(/Refused.*\/other\/1/s)
  await button(page, 'GET /other/3').click()
  await expect(region(page, 'Verdict')).toContainText(/\/other\/3.*different Clerk instances/s)
  await button(page, 'GET /ok').click()
  await expect(headline(page)).toHaveText(/Unverified.*\/ok/s)
})

test('a request has one row whatever its tokens, and a 403 with a sound token is not green', async ({ page }) => {
  const fine = harEntry(session(), { at: NOW + 1, path: '/fine' })
  fine.request.headers.push({ name: 'cookie', value: `other=${session({ sub: 'user_2' })}` })
  const forbidden = harEntry(session(), { at: NOW + 1, status: 403, path: '/admin' })
  await openFile(page, 'two.har', Buffer.from(har([fine, forbidden])))
  await box(page, 'Key').fill(rsa.pem)
  await expect(rowsOf(page)).toHaveText([/\/fine\s*200/, /\/admin\s*403/])
  await expect(rowsOf(page).first().getByRole('img')).toHaveAccessibleName('fine')
  await expect(rowsOf(page).last().getByRole('img')).toHaveAccessibleName('failed')
  await expect(cause(page)).toContainText('403')

  await button(page, 'GET /fine').click()
  await page.getByLabel('Which token').selectOption('cookie other')
  await expect(claimRow(page, 'sub')).toContainText('user_2')
})

test('a redirect loop has one cause, and is drawn as a sequence', async ({ page }) => {
  await button(page, 'Redirect loop').click()
  await expect(cause(page)).toContainText(/clock is 3 min\w* fast/)
  await expect(page.locator('[data-headline]')).toHaveCount(1)
  await expect(rowsOf(page)).toHaveCount(7)
  const sequence = page.getByRole('group', { name: 'Redirect loop, step by step' })
  await expect(sequence).toContainText(/GET \/dashboard.*307.*Handshake.*New token.*× 3.*401/s)
  await sequence.getByRole('button', { name: /^401/ }).click()
  await expect(page.getByRole('heading', { name: 'Request 7' })).toBeVisible()
  await expect(cause(page)).toContainText(/clock is 3 min\w* fast/)
})

test('a secret or a PEM that is pasted after its token goes to Key', async ({ page }) => {
  const token = signHmac({ sub: 'a' }, SECRET)
  await paste(page, token)
  await paste(page, SECRET)
  await expect(headline(page)).toContainText('Accepted')
  await expect(box(page, 'Token')).toHaveText(token)

  await button(page, 'Replace').click()
  await expect(headline(page)).toContainText('Unverified')
  await pasteAnywhere(page, SECRET)
  await expect(headline(page)).toContainText('Accepted')

  const other = signRsa(sessionClaims(secondsNow()))
  await box(page, 'Token').fill(other)
  await paste(page, rsa.pem)
  await expect(headline(page)).toHaveText(/Accepted\s+Clerk/)
  await expect(box(page, 'Token')).toHaveText(other)
})

test('a word that only looked like a secret goes to the Token box on Undo', async ({ page }) => {
  await paste(page, signHmac({ sub: 'a' }, SECRET))
  await paste(page, 'kid_mismatch')
  await button(page, 'Undo').click()
  await expect(box(page, 'Key')).not.toContainText('kid_mismatch')
  await expect.poll(() => box(page, 'Token').evaluate((box) => box.value ?? box.innerText)).toMatch(/\nkid_mismatch/)
})

test('a webhook in the Token box leads to its own panel', async ({ page }) => {
  const webhook = 'POST /hook HTTP/1.1\nsvix-id: msg_1\nsvix-timestamp: 1\nsvix-signature: v1,abc\n\n{}'
  await paste(page, webhook)
  await expect(box(page, 'Request')).toContainText('msg_1')
  await openTab(page, 'Token')
  await box(page, 'Token').fill(webhook.replace('msg_1', 'msg_2'))
  await region(page, 'Verdict').getByRole('button').click()
  await expect(box(page, 'Request')).toContainText('msg_2')
})

test('a secret that is pasted into a PEM lands after it', async ({ page }) => {
  await box(page, 'Token').fill(signHmac({ sub: 'a' }, SECRET))
  await box(page, 'Key').fill(rsa.pem)
  await page.locator('.cm-content[aria-label=Key]').waitFor()
  await box(page, 'Key').press('ControlOrMeta+Home')
  await page.keyboard.press('ArrowDown')
  await paste(page, SECRET)
  await expect(headline(page)).toContainText('Accepted')
  await expect(box(page, 'Key')).toHaveText(rsa.pem.replaceAll('\n', '') + SECRET)

  await page.keyboard.press('ControlOrMeta+a')
  await paste(page, 'another secret')
  await expect(box(page, 'Key')).toHaveText('another secret')
})

test('a request says where its token was, and the report leaves the signature out', async ({ page }) => {
  const token = signRsa(sessionClaims(secondsNow()))
  await box(page, 'Token').fill(
    `curl https://a.test -b '__clerk_db_jwt=dvb_1; __client_uat=${secondsNow() + 30}; __session=${token}'`,
  )
  await expect(headline(page)).toContainText('session-token-iat-before-client-uat')
  await expect(page.getByText('from cookie __session')).toBeVisible()
  await button(page, 'Copy report').click()
  await expect.poll(() => clipboard(page)).toContain('"sub": "user_1"')
  expect(await clipboard(page)).not.toContain(token.slice(-30))
})

test('the keyring shows which key verified the token, and copies it out', async ({ page }) => {
  await box(page, 'Token').fill(session())
  await openTab(page, 'Keys')
  await box(page, 'Key').fill(JSON.stringify({ keys: [rsaKeys('ins_other').jwk] }))
  const buffer = rsa.publicKey.export({ type: 'pkcs1', format: 'der' })
  await page
    .getByLabel('Open key files')
    .setInputFiles({ name: 'key.der', mimeType: 'application/octet-stream', buffer })
  const keys = region(page, 'Keyring').getByRole('listitem')
  await expect(keys).toHaveText([
    /RSA 2048.*ins_other.*None of your tokens/s,
    /RSA 2048.*PKCS#1.*Clerk session token user_1/s,
  ])
  await button(keys.last(), 'Copy PEM').click()
  await expect.poll(() => clipboard(page)).toBe(rsa.pem.trim())
})

test('a JWKS is fetched only on a click, bare, and a CORS failure says what to do', async ({ page }) => {
  const requests = []
  const issuer = createServer(({ url, headers }, response) => {
    requests.push(headers)
    response
      .writeHead(200, url === '/open' ? { 'access-control-allow-origin': '*' } : {})
      .end(JSON.stringify({ keys: [rsa.jwk] }))
  })
  await once(issuer.listen(0, '127.0.0.1'), 'listening')
  const origin = `http://127.0.0.1:${issuer.address().port}`
  await page.context().addCookies([{ name: 'private', value: '1', url: origin }])

  await box(page, 'Token').fill(session())
  await button(page, 'Fetch…').click()
  await expect(box(page, 'JWKS URL')).toHaveValue('https://demo.clerk.accounts.dev/.well-known/jwks.json')
  await box(page, 'JWKS URL').fill(`${origin}/closed`)
  expect(requests).toEqual([])
  await button(page, 'Fetch').click()
  await expect(page.getByText(/CORS.*paste the JSON/)).toBeVisible()

  await box(page, 'JWKS URL').fill(`${origin}/open`)
  await button(page, 'Fetch').click()
  await expect(region(page, 'Keyring')).toContainText('Clerk session token user_1')
  expect(requests.map(({ cookie, referer }) => cookie ?? referer)).toEqual([undefined, undefined])
  issuer.close()
})

test("a HAR's list counts the requests that get no row", async ({ page }) => {
  const entries = [200, 403].map((status) => harEntry(session(), { at: NOW + 1, status }))
  const logo = { request: { method: 'GET', url: 'https://example.test/logo.svg' }, response: { status: 200 } }
  await openFile(page, 'mixed.har', Buffer.from(har([logo, ...entries])))
  await expect(rowsOf(page).filter({ hasText: '/me' })).toHaveText([/200/, /403/])
  await expect(page.getByText('We left out 1 more')).toBeVisible()
})

test('a sound token does not hide that its request failed', async ({ page }) => {
  const entries = [200, 500].map((status) => harEntry(session(), { at: NOW + 1, status, path: `/${status}` }))
  await openFile(page, 'broken.har', Buffer.from(har(entries)))
  await box(page, 'Key').fill(rsa.pem)
  await button(page, 'GET /500').click()
  await expect(region(page, 'Verdict')).toContainText('The request failed with 500.')
})

test('typing straight after a paste keeps both, even while the answer is late', async ({ page }) => {
  await box(page, 'Token').fill(session())
  const editor = page.locator('.cm-content[aria-label=Token]')
  await editor.press('ControlOrMeta+a')
  await editor.evaluate((element) => {
    const clipboardData = new DataTransfer()
    clipboardData.setData('text/plain', 'two words')
    element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }))
    element.dispatchEvent(new KeyboardEvent('keydown', { key: 'Backspace', bubbles: true, cancelable: true }))
  })
  await expect(editor).toHaveText('two word')
})

test('a key that is pasted with its token takes one click to trust', async ({ page }) => {
  await paste(page, `${signRsa({ exp: secondsNow() + 600 }, { kid: 'k1' })}\n\n${rsa.pem}`)
  await expect(cause(page)).toHaveText('The key in the paste verifies the signature.')
  await expect(headline(page)).toContainText('Unverified')
  await button(page, 'Put it in Key').click()
  await expect(headline(page)).toContainText('Accepted')
})
