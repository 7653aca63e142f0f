import { rsa, session } from '../support/tokens.js'
import { box, button, chooseFromMenu, expect, openTab, pasteAnywhere, region, test } from './app.ts'
import { saved, setQuery } from './pipes.ts'

const isOn = (page, name) => expect(page.getByRole('tab', { name, exact: true, selected: true })).toBeVisible()

/** Writes `records` to the projects store, and gives all that the browser has stored. */
const stored = (page, records = {}) =>
  page.evaluate(async (records) => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const opening = indexedDB.open('tokenscope')
    opening.onupgradeneeded = () => opening.result.createObjectStore('projects')
    const store = (await result(opening)).transaction('projects', 'readwrite').objectStore('projects')
    for (const [key, value] of Object.entries(records)) store.put(value, key)
    return JSON.stringify([{ ...localStorage }, await result(store.getAll())])
  }, records)

test('Back, Forward and reload keep the place, and Back keeps the paste', async ({ page, server }) => {
  const token = session()
  await pasteAnywhere(page, token)
  await expect.poll(() => page.evaluate(() => history.state)).toBe('later')
  await page.goBack()
  await expect(page.getByText('If you go back again')).toBeVisible()
  await openTab(page, 'Pipes')
  await openTab(page, 'Lineage')
  await expect(page).toHaveURL(/#pipes\/lineage$/)
  await page.goBack()
  await expect(region(page, 'Rendered SQL')).toBeVisible()
  await page.goBack()
  await expect(box(page, 'Token')).toContainText(token.slice(-20))
  await page.goForward()
  await page.goForward()
  await page.reload()
  await isOn(page, 'Lineage')
  await page.goto(`${server.url}#%E0/nothing`)
  await expect(page).toHaveURL(/#pipes\/lineage$/)
  await page.goto(`${server.url}#pipes/nothing`)
  await expect(region(page, 'Rendered SQL')).toBeVisible()
})

test('the template, test user and request survive a reload, without secrets', async ({ page }) => {
  await pasteAnywhere(page, '{"mine": "{{user.first_name}}", "api_key": "hidden-1"}')
  await isOn(page, 'Mint')
  await pasteAnywhere(
    page,
    "createUser({ firstName: 'Kept', password: 'hidden-2', privateMetadata: { a: 'hidden-3' } })",
  )
  await expect(box(page, 'User JSON')).toContainText('Kept')
  await openTab(page, 'Pipes')
  await box(page, 'Pipe').fill('SELECT {{String(a)}}')
  await saved(page)
  await setQuery(page, 'a=remembered&password=hidden-4&token=hidden-5')
  await expect.poll(() => stored(page)).toContain('remembered')
  expect(await stored(page)).not.toContain('hidden')
  await page.reload()
  await expect(region(page, 'Rendered SQL')).toContainText("SELECT 'remembered'")
  await openTab(page, 'Mint')
  await expect(box(page, 'Template')).toHaveText('{"mine": "{{user.first_name}}", "api_key": null}')
  await expect(box(page, 'User JSON')).toContainText("firstName: 'Kept', password: null")
})

test('what the first release stored opens whole', async ({ page }) => {
  const expected = {
    profile: 'auto',
    authorizedParties: '',
    audience: 'api',
    issuer: '',
    acceptsToken: [],
    skewSeconds: null,
  }
  const settings = { format: 1, layout: { theme: 'dark', splits: { files: 22 } }, expected, publicKeys: rsa.pem }
  const [file, edits] = ['a.pipe', { 'a.pipe': 'NODE a\nSQL >\n    SELECT 42' }]
  await stored(page, {
    current: 'old',
    'state:old': { format: 1, id: 'old', name: 'shop', edits, redacted: [], file, pipe: file },
    'files:old': { format: 1, files: { [file]: 'NODE a\nSQL >\n    SELECT 1', 'other.pipe': '' }, redacted: [] },
  })
  await page.evaluate((settings) => localStorage.setItem('tokenscope', JSON.stringify(settings)), settings)
  await page.reload()
  await expect(button(page, 'Theme: dark')).toBeVisible()
  await box(page, 'Token').fill('any')
  await expect(box(page, 'Audience')).toHaveValue('api')
  await expect(box(page, 'Key')).toHaveValue(rsa.pem)
  await openTab(page, 'Pipes')
  await expect(region(page, 'Rendered SQL')).toContainText('SELECT 42')
  await expect(page.getByRole('list', { name: 'Files' })).toContainText('other')
  await expect(page.getByRole('separator', { name: 'Resize files' })).toHaveAttribute('aria-valuenow', '22')
})

test('a stored project of format 2 opens without its deleted file', async ({ page }) => {
  const [file, edits] = ['new.pipe', { 'gone.pipe': null, 'new.pipe': 'NODE a\nSQL >\n    SELECT 42' }]
  await stored(page, {
    current: 'two',
    'state:two': { format: 2, id: 'two', name: 'shop', edits, redacted: [], file, pipe: file },
    'files:two': { format: 1, files: { 'gone.pipe': '', 'kept.pipe': '' }, redacted: [] },
  })
  await page.reload()
  await openTab(page, 'Pipes')
  await expect(region(page, 'Rendered SQL')).toContainText('SELECT 42')
  await expect(page.getByRole('list', { name: 'Files' }).getByRole('button')).toHaveText([/kept/, /new/])
})

test('a notice covers nothing, stays while hovered, and then goes', async ({ page }) => {
  await page.clock.install()
  await box(page, 'Token').fill(session())
  await chooseFromMenu(page, 'Examples', 'Expired session')
  await expect(button(page, 'Undo')).toBeVisible()
  for (const width of [1280, 420]) {
    await page.setViewportSize({ width, height: 720 })
    const main = await page.getByRole('main').boundingBox()
    const bar = await page.getByRole('complementary', { name: 'Notices' }).boundingBox()
    expect(bar.y).toBeGreaterThanOrEqual(main.y + main.height)
    expect(bar.y + bar.height).toBeLessThanOrEqual(720)
  }
  await button(page, 'Undo').hover()
  await page.clock.fastForward(20_000)
  await expect(button(page, 'Undo')).toBeVisible()
  await page.mouse.move(0, 0)
  await page.clock.fastForward(2000)
  await expect(button(page, 'Undo')).toBeHidden()
})
