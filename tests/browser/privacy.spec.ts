import { pipe } from '../support/project.js'
import { adminToken, rsa, session, sessionClaims, signRsa, tinybirdJwt } from '../support/tokens.js'
import { box, button, chooseFromMenu, expect, headline, openTab, region, secondsNow, test, tour } from './app.ts'
import { saved, setQuery } from './pipes.ts'

test.use({ serviceWorkers: 'allow' })

const privatePem = rsa.privateKey.export({ type: 'pkcs8', format: 'pem' })

const everythingStored = (page) =>
  page.evaluate(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const records = []
    for (const { name } of await indexedDB.databases()) {
      const database = await result(indexedDB.open(name))
      for (const store of database.objectStoreNames)
        records.push(...(await result(database.transaction(store).objectStore(store).getAll())))
      database.close()
    }
    return JSON.stringify([{ ...localStorage }, { ...sessionStorage }, document.cookie, records])
  })

test('using every panel asks no other origin, and leaves no token or secret behind', async ({
  page,
  context,
  server,
}) => {
  const [requests, logged] = [[], []]
  context.on('request', (request) => requests.push(request.url()))
  context.on('console', (message) => logged.push(message.text()))
  await tour(page)

  const [token, jwt, webhookSecret] = [session(), tinybirdJwt(), `whsec_${btoa('a webhook secret of ours')}`]
  await box(page, 'Signing secret').fill(webhookSecret)
  await openTab(page, 'Mint')
  await button(page, 'JSON').click()
  await box(page, 'User JSON').fill('{"password": "correct horse"}')
  await box(page, 'Sign with').fill(privatePem)
  await openTab(page, 'Token')
  await box(page, 'Token').fill(token)
  await box(page, 'Key').fill(`${privatePem}\nhmac-secret-of-ours\n${adminToken()}`)
  await box(page, 'Audience').fill(token)
  await openTab(page, 'Pipes')
  await button(page, 'Back to the editor').click()
  await setQuery(page, `https://api.example.test/v0/pipes/top_pages.json?token=${jwt}`)
  await box(page, 'Pipe').fill(
    `DESCRIPTION Call it with ?token=${adminToken()}\n${pipe('SELECT 1')}KAFKA_SECRET kafka-secret-of-ours`,
  )
  await saved(page)
  await expect.poll(() => everythingStored(page)).toContain(rsa.pem.split('\n')[2])

  const traces = [await everythingStored(page), page.url(), ...requests].join()
  const secrets = [
    token.slice(-40),
    jwt.slice(-40),
    adminToken().slice(-40),
    webhookSecret,
    privatePem.split('\n')[12],
    'correct horse',
    'secret-of-ours',
  ]
  expect(secrets.filter((secret) => traces.includes(secret))).toEqual([])
  expect(requests.filter((url) => !url.startsWith(server.url))).toEqual([])
  expect(logged).toEqual([])
})

test('neither the page nor a worker may run text as code, and a worker may connect to nothing', async ({
  page,
  server,
}) => {
  const injected = await page.evaluate(() => {
    document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }))
    return window.ran
  })
  expect(injected).toBeUndefined()
  await expect.poll(() => page.workers().length).toBe(1)
  const [worker] = page.workers()
  expect(
    await worker.evaluate(
      (url) =>
        fetch(url).then(
          () => 'connected',
          () => 'refused',
        ),
      server.url,
    ),
  ).toBe('refused')
  for (const url of [server.url, worker.url()]) {
    expect((await fetch(url)).headers.get('content-security-policy')).toMatch(
      /^default-src 'none'; script-src 'self'(;|$)/,
    )
  }
})

test('markup in claims, key ids, file names and descriptions stays text', async ({ page }) => {
  const markup = '<img src=x onerror=alert(1)>'
  const staysText = async (where) => {
    await expect(where).toContainText(markup)
    await expect(page.locator('img[src=x]')).toHaveCount(0)
  }
  await box(page, 'Token').fill(session({ [markup]: markup }, { kid: markup }))
  await staysText(region(page, 'Claims'))
  await openTab(page, 'Keys')
  await box(page, 'Key').fill(JSON.stringify({ ...rsa.jwk, kid: markup }))
  await staysText(region(page, 'Keyring'))
  await openTab(page, 'Pipes')
  const buffer = Buffer.from(pipe(`SELECT {{String(a, '${markup}', description="${markup}")}}`))
  await page.getByLabel('Open a zip or files').setInputFiles({ name: `${markup}.pipe`, mimeType: 'text/plain', buffer })
  await staysText(page.getByRole('list', { name: 'Files' }))
  await staysText(region(page, 'Rendered SQL'))
})

test('settings, layout and public keys persist until everything is cleared', async ({ page }) => {
  await box(page, 'Token').fill('any')
  await box(page, 'Key').fill(`${rsa.pem}\nhmac-secret`)
  await box(page, 'Issuer').fill('https://issuer.example.test')
  await button(page, 'Theme: system').click()
  const divider = page.getByRole('separator', { name: 'Resize input and answer' })
  const moved = Number(await divider.getAttribute('aria-valuenow')) + 2
  await divider.press('ArrowRight')
  await expect.poll(() => everythingStored(page)).toContain('PUBLIC KEY')
  await chooseFromMenu(page, 'Examples', 'Expired session')
  await expect(headline(page)).toContainText('token-expired')
  await openTab(page, 'Pipes')
  await box(page, 'Pipe').fill('SELECT 1')
  await saved(page)

  await openTab(page, 'Mint')
  await box(page, 'First name').fill('Changed')
  await openTab(page, 'Token')

  await page.reload()
  await box(page, 'Token').fill('any')
  await expect(box(page, 'Key')).toHaveValue(rsa.pem.trim())
  await expect(box(page, 'Issuer')).toHaveValue('https://issuer.example.test')
  await expect(button(page, 'Theme: light')).toBeVisible()
  await expect(divider).toHaveAttribute('aria-valuenow', String(moved))

  await chooseFromMenu(page, 'App', 'Clear everything…')
  await Promise.all([page.waitForEvent('load'), button(page, 'Delete it all').click()])
  await box(page, 'Token').fill('any')
  await expect(box(page, 'Issuer')).toHaveValue('')
  expect(await everythingStored(page)).toBe('[{},{},"",[]]')
})

test('settings of a later format are left as they are', async ({ page }) => {
  await page.evaluate(() => localStorage.setItem('tokenscope', '{"format":99}'))
  await page.reload()
  await box(page, 'Token').fill('any')
  await box(page, 'Issuer').fill('a')
  expect(await page.evaluate(() => localStorage.getItem('tokenscope'))).toBe('{"format":99}')
})

test('a share link holds what it says, and the signature only if asked', async ({ page, browser }) => {
  const token = signRsa(sessionClaims(secondsNow()))
  await box(page, 'Token').fill(token)
  await box(page, 'Key').fill(`${privatePem}\nhmac-secret`)
  await expect(headline(page)).toContainText('Accepted')
  await chooseFromMenu(page, 'App', 'Share a link…')
  await expect(page.getByRole('dialog')).toContainText('your public keys')
  const unsigned = await box(page, 'Link').inputValue()
  await page.getByLabel('Include the signature').check()
  await expect(box(page, 'Link')).not.toHaveValue(unsigned)
  const signed = await box(page, 'Link').inputValue()

  const other = await browser.newPage()
  await other.goto(unsigned)
  await expect(region(other, 'Verdict')).toContainText(/Unverified.*signature was left out/s)
  await expect(box(other, 'Token')).not.toContainText(token.slice(-20))
  await expect(box(other, 'Key')).toHaveText(rsa.pem.replaceAll('\n', ''))
  expect(other.url()).not.toContain('#')
  await other.goto(signed)
  await expect(headline(other)).toContainText('Accepted')
  await other.goto(signed.slice(0, -40))
  await expect(other.getByText('cut short or damaged')).toBeVisible()
  await other.close()
})

test('a share link of a pipe holds its text and parameters', async ({ page }) => {
  await openTab(page, 'Pipes')
  await box(page, 'Pipe').fill('SELECT {{String(a)}}')
  await box(page, 'a').fill('shared')
  await chooseFromMenu(page, 'App', 'Share a link…')
  const link = await box(page, 'Link').inputValue()
  await button(page, 'Close').click()
  await box(page, 'a').fill('changed')
  await page.goto(link)
  await expect(region(page, 'Rendered SQL')).toContainText("SELECT 'shared'")
})
