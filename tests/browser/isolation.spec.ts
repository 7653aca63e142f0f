import { strFromU8, unzipSync } from 'fflate'
import { readFileSync } from 'node:fs'
import { generateProject } from '../../bench/generate.js'
import { pipe } from '../support/project.js'
import { box, button, chooseFromMenu, expect, openTab, region, test } from './app.ts'
import { expectAccessible, openZip, problems, saved, sql, textFile } from './pipes.ts'

const inTree = (page, name) => page.getByRole('list', { name: 'Files' }).getByRole('button', { name })

test('a leak shows everywhere without opening Isolation, and goes when it is fixed', async ({ page }) => {
  const tab = page.getByRole('tab', { name: 'Isolation', exact: true })
  await chooseFromMenu(page, 'Examples', 'A multi-tenant project')
  await expect(tab).toHaveAccessibleDescription('1 leak')
  await inTree(page, 'recent_visits.pipe error').click()
  await expect(problems(page)).toContainText(/1 error.*recent_visits leaks/s)
  await expect(page.locator('.cm-lintRange-error').first()).toBeVisible()
  await openTab(page, 'Trace')
  await expect(page.getByRole('rowheader', { name: 'failed Isolation' })).toBeVisible()
  await expectAccessible(page)
  await inTree(page, 'endpoints').click()
  await expect(inTree(page, 'endpoints error')).toBeVisible()

  await box(page, 'Pipe').fill(pipe('SELECT * FROM tenant_views'))
  await expect(page.getByRole('rowheader', { name: 'passed Isolation' })).toBeVisible()
  await expect(problems(page)).toContainText('No template problems')
  await expect(tab).toHaveAccessibleDescription('Isolated')
  await expect(page.locator('.cm-lintRange-error')).toHaveCount(0)
})

test('answers go into tokenscope.json, which is stored, zipped and read again', async ({ page }) => {
  const isolation = region(page, 'Isolation')
  await openTab(page, 'Pipes')
  await page
    .getByLabel('Open a zip or files')
    .setInputFiles([
      textFile('events.datasource', 'SCHEMA >\n  org_id String, n Int32'),
      textFile('plans.datasource', 'SCHEMA >\n  tenant_id String, name String'),
      textFile('mine.pipe', pipe("SELECT n FROM events WHERE org_id = {{String(org_id, '')}}")),
      textFile('names.pipe', pipe('SELECT name FROM plans')),
      textFile('totals.pipe', pipe('SELECT sum(n) FROM events')),
    ])
  await inTree(page, 'mine.pipe').waitFor()
  await openTab(page, 'Isolation')
  await button(page, 'Add org_id').click()
  await button(page, 'Back to the editor').click()
  await expect(problems(page)).toContainText('In other files: 1 error, 1 warning')
  await saved(page)
  await page.reload()
  await openTab(page, 'Isolation')
  await expect(box(page, 'Tenant parameters')).toHaveValue('org_id')
  await isolation.getByText(/^We assume that 1 of 2.*We aren't sure about 1$/).click()
  await expect(page.getByLabel('Tenant column of plans').locator(':checked')).toHaveText('Not known')
  await expect(page.getByLabel('Tenant column of plans').locator('..')).toContainText('looks like a tenant column')
  await isolation.locator('summary', { hasText: /names\s+unknown/ }).click()
  await button(page, 'plans is shared').click()
  await expect(isolation.locator('[data-headline]')).toContainText('2 isolated, 0 unknown')
  await button(page, 'It crosses tenants on purpose…').click()
  await box(page, 'Why totals crosses tenants').fill('Staff only')
  await expectAccessible(page)
  await page.keyboard.press('Enter')
  await expect(isolation).toContainText(/totals\s+crosses tenants on purpose\s+Staff only/)
  await button(page, 'Back to the editor').click()
  await expect(problems(page)).not.toContainText('In other files')
  await openTab(page, 'Isolation')

  await saved(page)
  await page.reload()
  await expect(isolation.locator('[data-headline]')).toContainText('2 isolated, 0 unknown, 1 crossing')
  await button(page, 'Back to the editor').click()
  await button(page, 'More').click()
  const [zip] = await Promise.all([page.waitForEvent('download'), button(page, 'Download as zip').click()])
  expect(JSON.parse(strFromU8(unzipSync(readFileSync(await zip.path()))['tokenscope.json']))).toEqual({
    fixedParams: ['org_id'],
    shared: ['plans'],
    crossTenant: { totals: 'Staff only' },
  })

  await inTree(page, 'tokenscope.json').click()
  await box(page, 'Pipe').fill('{ "fixedParams": ["org_id"], "shared": ["plans"] }')
  await expect(problems(page)).toContainText('In other files: 1 error')
  await button(page, 'Delete').click()
  await expect(inTree(page, 'tokenscope.json')).toHaveCount(0)
  await openTab(page, 'Isolation')
  await box(page, 'Tenant parameters').fill('')
  await expect(isolation).toContainText("Can one tenant read another's rows?")
})

test("the example's leak is found, loaded and fixed", async ({ page }) => {
  await openTab(page, 'Pipes')
  await button(sql(page), 'A multi-tenant project').click()
  await expect(box(page, 'org_id')).toHaveValue('org_acme')
  await openTab(page, 'Isolation')
  const isolation = region(page, 'Isolation')
  await expect(isolation.getByRole('listitem')).toHaveText([
    /recent_visits\s+leaks.*user_id=/s,
    /daily_totals\s+isolated/,
    /top_pages\s+isolated/,
  ])
  await expect(isolation.getByRole('mark')).toHaveText('page_views')

  await button(page, 'Load this request').click()
  await expect(sql(page)).toContainText(/Rendered, not run.*WHERE\s+user_id = '/s)
  await box(page, 'Pipe').fill('NODE a\nSQL >\n    SELECT * FROM tenant_views\nTYPE endpoint')
  await openTab(page, 'Isolation')
  await expect(isolation.locator('[data-headline]')).toHaveText(/Isolated\s+3 isolated/)

  await isolation.getByText(/^We assume that 3 of 3/).click()
  await page.getByLabel('Tenant column of daily_views').selectOption('day')
  await expect(isolation.getByRole('listitem').first()).toContainText(/daily_totals\s+leaks/)
})

test("an endpoint's leak is its problem, also when the line to fix is upstream", async ({ page }) => {
  await openZip(page, 'upstream', {
    'tokenscope.json': '{ "fixedParams": ["org_id"] }',
    'events.datasource': 'SCHEMA >\n  org_id String, n Int32',
    'base.pipe': pipe('SELECT n FROM events'),
    'top.pipe': pipe('SELECT * FROM base', 'TYPE endpoint'),
  })
  await expect(problems(page).getByRole('listitem')).toHaveText([/base\.pipe:\d.*top leaks/s])
})

test('a long audit shows progress and can be cancelled', async ({ page }) => {
  const files = Object.entries(generateProject(1500)).filter(([path]) => !path.startsWith('includes'))
  await openTab(page, 'Pipes')
  await page.getByLabel('Open a zip or files').setInputFiles(
    files.map(([path, text]) => ({
      name: path.split('/')[1],
      mimeType: 'text/plain',
      buffer: Buffer.from(text.replace(/INCLUDE.*/, '').replace('WHERE org_id', 'WHERE lower(org_id)')),
    })),
  )
  await page.getByRole('list', { name: 'Files' }).waitFor()
  await openTab(page, 'Isolation')
  await box(page, 'Tenant parameters').fill('org_id')
  await expect(page.getByRole('progressbar', { name: 'Auditing endpoints' })).toHaveAttribute('max', '600')
  await button(page, 'Cancel').click()
  await expect(region(page, 'Isolation')).toContainText('The check was cancelled')
})
