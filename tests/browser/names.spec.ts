import { expect, openTab, test } from './app.ts'
import { chooseFiles, setQuery, sql, textFile } from './pipes.ts'

test.beforeEach(({ page }) => openTab(page, 'Pipes'))

test('a URL selects a pipe by its deployed name', async ({ page }) => {
  const pipe = (name) => textFile(`${name}.pipe`, `VERSION 2\nNODE q\nSQL >\n    SELECT '${name}'\n`)
  await chooseFiles(page, pipe('first'), pipe('second'))
  await expect(sql(page)).toContainText("SELECT 'first'")
  await setQuery(page, 'https://tb.example.test/v0/pipes/second__v2.json')
  await expect(sql(page)).toContainText("SELECT 'second'")
})

test('a project opens on an endpoint, and a failure shows its names as code', async ({ page }) => {
  await chooseFiles(
    page,
    textFile('a_copy.pipe', 'NODE n\nSQL >\n  SELECT 1\nTYPE copy\nTARGET_DATASOURCE t'),
    textFile('b_shared.pipe', 'NODE n\nSQL >\n  SELECT 2'),
    textFile('c_called.pipe', "NODE n\nSQL >\n  %\n  SELECT {{ tb_secret('KEY') }}\nTYPE endpoint"),
  )
  await expect(page.getByRole('heading', { name: 'c_called.pipe' })).toBeVisible()
  await expect(sql(page)).toContainText('No secret named KEY is known here.')
})
