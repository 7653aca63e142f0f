import { generateProject } from '../../bench/generate.js'
import { box, button, expect, openTab, region, test } from './app.ts'

test("the example's leak is found, loaded and fixed", async ({ page }) => {
  await openTab(page, 'Pipes')
  await button(region(page, 'Rendered SQL'), 'A multi-tenant project').click()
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
  await expect(region(page, 'Rendered SQL')).toContainText(/HTTP 200.*WHERE\s+user_id = 'x'/s)
  await openTab(page, 'Isolation')
  await box(page, 'Pipe').fill('NODE a\nSQL >\n    SELECT * FROM tenant_views\nTYPE endpoint')
  await expect(isolation.locator('[data-headline]')).toHaveText(/Isolated\s+3 isolated/)

  await isolation.getByText(/^Assumes that 3 of 3/).click()
  await page.getByLabel('Tenant column of daily_views').selectOption('day')
  await expect(isolation.getByRole('listitem').first()).toContainText(/daily_totals\s+leaks/)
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
  await box(page, 'Fixed parameters').fill('org_id')
  await expect(page.getByRole('progressbar', { name: 'Auditing endpoints' })).toHaveAttribute('max', '600')
  await button(page, 'Cancel').click()
  await expect(region(page, 'Isolation')).toContainText('The audit was cancelled')
})
