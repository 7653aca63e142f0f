import { EXAMPLE_FOLDER, pipe } from '../support/project.js'
import { box, button, expect, openTab, test } from './app.ts'
import { openFolder, queryBox, saved, setQuery, sql, treeRow } from './pipes.ts'

const query = (page) => box(page, 'Query string')
const openFile = (page, name) => treeRow(page, `endpoints/${name}`).click()
const storedRequests = (page) =>
  page.evaluate(async () => {
    const resultOf = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const database = await resultOf(indexedDB.open('tokenscope'))
    const store = database.transaction('projects').objectStore('projects')
    return JSON.stringify(await resultOf(store.getAll(IDBKeyRange.bound('requests:', 'requests;'))))
  })

test('each pipe keeps its request, and a loaded one never replaces it', async ({ page }) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await openFile(page, 'top_pages.pipe')
  await setQuery(page, 'org_id=mine&countries=DE')
  await openFile(page, 'daily_totals.pipe')
  await expect(query(page)).toHaveValue('org_id=mine')
  await box(page, 'org_id').fill('other')
  await openFile(page, 'top_pages.pipe')
  await expect(query(page)).toHaveValue('org_id=mine&countries=DE')

  await button(page, 'Test cases').click()
  await button(page, 'one_organization').click()
  await expect(query(page)).toHaveValue('org_id=org_acme&limit=2')
  await button(page, 'Back to yours').click()
  await expect(query(page)).toHaveValue('org_id=mine&countries=DE')
  await button(page, 'Test cases').click()
  await button(page, 'one_organization').click()
  await box(page, 'limit').fill('3')
  await expect.poll(() => storedRequests(page)).toMatch(/"other".*"mine"/)
  await saved(page)

  await page.reload()
  await expect(await queryBox(page)).toHaveValue('org_id=mine&countries=DE')
  await setQuery(page, 'https://tb.example.test/v0/pipes/recent_visits.json?org_id=pasted')
  await expect(sql(page)).toContainText("'pasted'")
  await openFile(page, 'daily_totals.pipe')
  await expect(query(page)).toHaveValue('org_id=other')
  await openFile(page, 'top_pages.pipe')
  await expect(query(page)).toHaveValue('org_id=mine&countries=DE')
})

test('with many parameters the required and sent ones show, and no row moves while typing', async ({ page }) => {
  await openTab(page, 'Pipes')
  const optional = Array.from({ length: 11 }, (_, i) => `{{ Int32(p${i}, 1) }}`)
  await box(page, 'Pipe').fill(pipe(`SELECT ${optional.join()}, {{ String(tenant) }}`))
  const labels = page.locator('main label.mono')
  await setQuery(page, 'p7=2&typo=1')
  await expect(labels).toHaveText(['tenant', 'p7', 'typo'])
  await expect(box(page, 'typo')).toHaveAccessibleDescription("This pipe doesn't read it")
  await button(page, 'Show 10 optional parameters').click()
  const order = await labels.allTextContents()
  await box(page, 'p9').pressSequentially('12')
  await expect(query(page)).toHaveValue('p7=2&typo=1&p9=12')
  await expect(labels).toHaveText(order)
  await button(page, 'Show fewer parameters').click()
  await expect(labels).toHaveText(['tenant', 'p7', 'typo', 'p9'])
})

test('a UUID and a date are whole in their fields at 1280 px', async ({ page }) => {
  await page.setViewportSize({ width: 1280, height: 720 })
  await openTab(page, 'Pipes')
  const values = {
    external_customer_identifier_of_the_account: '0b9f3c1e-7a52-4d86-9e04-5c2d8f61ab37',
    since: '2026-12-01 00:00:00.000',
  }
  await box(page, 'Pipe').fill(pipe(`SELECT {{ String(${Object.keys(values)[0]}) }}, {{ DateTime64(since) }}`))
  for (const [name, value] of Object.entries(values)) {
    await box(page, name).fill(value)
    expect(await box(page, name).evaluate((input) => input.scrollWidth - input.clientWidth)).toBe(0)
  }
})

test('a refused request is saved as a test, which can be loaded', async ({ page }) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await openFile(page, 'top_pages.pipe')
  await setQuery(page, 'org_id=a&limit=many')
  await expect(sql(page)).toContainText('HTTP 400')
  await button(page, 'Test cases').click()
  await button(page, 'Add this request as a test…').click()
  await box(page, 'Name').fill('one_organization')
  await button(page, 'Add the test').click()
  await expect(page.getByRole('dialog')).toContainText('has a test named one_organization already')
  await box(page, 'Name').fill('bad_limit')
  await button(page, 'Add the test').click()
  await button(page, 'Show').click()
  await expect(box(page, 'Pipe')).toContainText(/one_organization.*bad_limit\s*expected_http_status: 400/s)
  await button(page, 'Test cases').click()
  await button(page, 'bad_limit').click()
  await expect(page.getByText('This request is from the test bad_limit.')).toBeVisible()
})
