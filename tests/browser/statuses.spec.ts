import { EXAMPLE_FOLDER, pipe } from '../support/project.js'
import { box, button, expect, openTab, region, test } from './app.ts'
import { openExample, openFolder, problems, sql, status } from './pipes.ts'

test("SQL that hasn't run is not a 200, and Problems says that it isn't checked", async ({ page }) => {
  const loads = []
  page.context().on('request', (request) => request.url().includes('chdb') && loads.push(request.url()))
  await openTab(page, 'Pipes')
  await box(page, 'Pipe').fill(pipe('SELEC x FORM nowhere'))
  await expect(sql(page)).toContainText('SELEC x')
  await expect(problems(page)).toContainText("No template problems. The SQL isn't checked yet.")
  await expect(button(page, 'Check SQL')).toBeVisible()
  for (const name of ['SQL', 'Trace', 'Rows']) {
    await openTab(page, name)
    await expect(status(page)).toHaveText('Rendered, not run')
    await expect(status(page).locator('.good')).toHaveCount(0)
  }
  await expect(region(page, 'Rows')).toContainText('151 MB')
  expect(loads).toEqual([])
})

const OBSTACLES = {
  'on a static host': [
    () => Object.defineProperty(window, 'crossOriginIsolated', { value: false }),
    "SQL can't run on this site",
  ],
  'without 64-bit WebAssembly': [() => (WebAssembly.validate = () => false), "SQL can't run in this browser"],
}

for (const [where, [pretend, message]] of Object.entries(OBSTACLES)) {
  test(`${where}, the app says before Run that SQL can't run`, async ({ page }) => {
    await page.evaluate(pretend)
    await openExample(page)
    await expect(sql(page)).toContainText(message)
    await expect(button(page, 'Run')).toBeDisabled()
    await button(page, 'Run tests').click()
    await expect(region(page, 'Test results')).toContainText(message)
    await expect(page.getByRole('main')).not.toContainText('npm')
    await button(page, 'Back to the editor').click()
    await expect(problems(page)).toContainText("The SQL can't be checked here.")
    await expect(button(page, 'Check SQL')).toHaveCount(0)
  })
}

test('our own server without ClickHouse says how to get it, and all else works', async ({ page }) => {
  await page.route('**/engine/**', (route) => route.fulfill({ status: 404 }))
  await openExample(page)
  await expect(sql(page)).toContainText('npm install chdb-wasm')
  await openTab(page, 'Isolation')
  await expect(status(page)).toContainText('1 leak')
})

test('ClickHouse starts by itself only with a project that has run SQL', async ({ page }) => {
  // It is held at its first file, so that this test needn't wait for it.
  await page.context().route('**/engine/index.js', (route) => route.request().method() === 'HEAD' && route.continue())
  await openFolder(page, EXAMPLE_FOLDER)
  await expect(button(page, 'Check SQL')).toBeVisible()
  await page.evaluate(async () => {
    const database = await new Promise(
      (resolve) => (indexedDB.open('tokenscope').onsuccess = (e) => resolve(e.target.result)),
    )
    const record = { format: 1, name: 'example-project', somePaths: ['endpoints/top_pages.pipe'], hasRunSql: true }
    const transaction = database.transaction('projects', 'readwrite')
    transaction.objectStore('projects').put(record, 'preferences:example-project')
    await new Promise((resolve) => (transaction.oncomplete = resolve))
  })
  await openFolder(page, EXAMPLE_FOLDER)
  await expect(problems(page)).toContainText('Starting ClickHouse')
})
