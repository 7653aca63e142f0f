import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { box, button, expect, openTab, region, test } from './app.ts'
import { chooseFiles, openFolder, textFile } from './pipes.ts'

const PIPES = `import { defineEndpoint, node, p } from '@tinybirdco/sdk'
import { LIMIT } from '../shared/sql'

export const topPages = defineEndpoint('top_pages', {
  params: { size: p.int32().optional(10) },
  nodes: [node({ name: 'ranked', sql: \`SELECT path FROM hits \${LIMIT}\` })],
})

export const visitors = defineEndpoint('visitors', {
  nodes: [node({ name: 'counted', sql: \`SELECT uniq(visitor) FROM hits\` })],
})
`

const REPOSITORY = {
  'tinybird.config.json': '{ "include": ["src/analytics/*.ts"] }',
  'src/analytics/datasources.ts': `import { defineDatasource, t } from '@tinybirdco/sdk'
export const hits = defineDatasource('hits', { schema: { path: t.string(), visitor: t.string() } })`,
  'src/analytics/pipes.ts': PIPES,
  'src/shared/sql.ts': "export const LIMIT = 'LIMIT {{Int32(size)}}'",
  'src/app/unrelated.ts': 'export const a = 1',
}

test.beforeEach(({ page }) => openTab(page, 'Pipes'))

test('an SDK project opens from its repository, and editing its source changes the SQL', async ({ page }, info) => {
  const folder = info.outputPath('shop')
  for (const [path, text] of Object.entries(REPOSITORY)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  await openFolder(page, folder)
  const sql = region(page, 'Rendered SQL')
  await expect(sql).toContainText("SELECT path FROM hits LIMIT toInt32('10')")
  await expect(button(page, 'sql.ts')).toBeVisible()
  await expect(button(page, 'unrelated.ts')).toHaveCount(0)

  await box(page, 'Pipe').fill(PIPES.replace('optional(10)', 'optional(25)').replace('FROM hits`', 'FROM hitz`'))
  await expect(sql).toContainText("LIMIT toInt32('25')")
  await expect(box(page, 'Pipe').locator('.cm-lintRange')).toHaveText('hitz')

  await box(page, 'Pipe').getByText('counted').click()
  await expect(sql).toContainText('SELECT uniq(visitor) FROM hitz')
  await page.getByRole('combobox', { name: 'Definition to call' }).selectOption('top_pages')
  await expect(sql).toContainText('SELECT path')
})

test('a pasted definition opens as a pipe, and only then is the parser loaded', async ({ page }) => {
  const loaded = []
  page.context().on('request', (request) => loaded.push(request.url()))
  const hasParser = () => loaded.some((url) => /\/reader-[\w-]+\.js/.test(url))
  const sql = region(page, 'Rendered SQL')
  await box(page, 'Pipe').fill('SELECT 1')
  await expect(sql).toContainText('SELECT 1')
  expect(hasParser()).toBe(false)

  await box(page, 'Pipe').fill("defineEndpoint('top', { nodes: [node({ name: 'q', sql: 'SELECT ' + 2 })] })")
  await expect(sql).toContainText('SELECT 2')
  expect(hasParser()).toBe(true)

  await box(page, 'Pipe').fill("defineEndpoint('top', { nodes: [node({ name: 'q', sql: buildSql() })] })")
  await expect(sql).toContainText(/top was not checked.*buildSql.*npx tinybird generate/s)
})

test('a project of the Python SDK is named', async ({ page }) => {
  await chooseFiles(page, textFile('tinybird.config.json', '{"include":["defs.py"]}'), textFile('defs.py', ''))
  await expect(page.getByText(/uses Tinybird's Python SDK/).first()).toBeVisible()
})
