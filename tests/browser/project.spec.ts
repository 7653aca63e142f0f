import { readFileSync } from 'node:fs'
import { strFromU8, unzipSync } from 'fflate'
import { EXAMPLE_FOLDER, pipe } from '../support/project.js'
import { adminToken, tinybirdJwt } from '../support/tokens.js'
import { box, button, clipboard, expect, openTab, region, secondsNow, test } from './app.ts'
import { chooseFromPaneMenu, openFolder, openZip, saved, setQuery, sql, treeRow } from './pipes.ts'

const tokenFor = (resource) =>
  tinybirdJwt({ exp: secondsNow() + 600, scopes: [{ type: 'PIPES:READ', resource, fixed_params: { org_id: 'acme' } }] })

test('a token locks its parameter in the form and in the SQL', async ({ page }) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await setQuery(page, 'org_id=globex')
  await openTab(page, 'Token')
  await box(page, 'Token').fill(tokenFor('top_pages'))
  await button(page, 'Try on a pipe').click()

  await expect(sql(page)).toContainText(/Rendered, not run.*signature.*org_id = 'acme'/s)
  await expect(box(page, 'org_id')).toHaveValue('acme')
  await expect(box(page, 'org_id')).not.toBeEditable()
  await expect(box(page, 'org_id')).toHaveAccessibleDescription(/^Fixed by the token/)
  await expect(page.getByText("sends org_id=globex, but the token's value wins")).toBeVisible()
  await button(sql(page), "'acme'").hover()
  await expect(sql(page)).toContainText('org_id is fixed by the token · {{ String(org_id')

  await treeRow(page, 'endpoints/daily_totals.pipe').click()
  await expect(sql(page)).toContainText(/HTTP 403.*no PIPES:READ scope for daily_totals/s)
})

test('a curl command picks the pipe, and the request copies out without its token', async ({ page }) => {
  await box(page, 'Token').fill('any')
  await box(page, 'Key').fill(adminToken())
  await openFolder(page, EXAMPLE_FOLDER)
  await setQuery(
    page,
    `curl 'https://tb.example.test/v0/pipes/top_pages.json?limit=3' -H 'Authorization: Bearer ${tokenFor('top_pages')}'`,
  )
  await expect(sql(page)).toContainText("LIMIT toInt32('3')")
  for (const [form, text] of [
    [
      'curl',
      `curl 'https://tb.example.test/v0/pipes/top_pages.json?limit=3' \\\n  -H "Authorization: Bearer $TB_TOKEN"`,
    ],
    ['formatted SQL', 'WITH\n    tenant_views AS ('],
  ]) {
    await chooseFromPaneMenu(page, 'Copy and view', form)
    await expect.poll(() => clipboard(page)).toContain(text)
  }
  await openTab(page, 'Trace')
  await expect(region(page, 'Trace').getByRole('rowheader')).toHaveText([
    /Isolation/,
    /Signature/,
    /Expiry/,
    /Scope/,
    /Fixed/,
    /Parameters/,
    /Query/,
  ])
})

test('static scopes come from TOKEN lines, and lineage leads to a summary', async ({ page }) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await button(page, 'Enter scopes instead').click()
  await page.getByLabel('Take scopes from TOKEN lines').selectOption({ label: 'tracker' })
  await expect(sql(page)).toContainText('HTTP 403')
  await openTab(page, 'Lineage')
  await region(page, 'Lineage').getByRole('button', { name: 'page_views' }).click()
  await expect(region(page, 'Summary')).toContainText('$.user.id')
})

test('the editor dims, squiggles, fixes, completes and explains', async ({ page }) => {
  await openTab(page, 'Pipes')
  await box(page, 'Pipe').fill(pipe("SELECT '{{String(who)}}' {% if defined(more) %}, extra{% end %}"))
  await box(page, 'who').fill('a')
  await expect(page.locator('.cm-untaken')).toHaveText(', extra')
  await expect(page.locator('.cm-lintRange-error').first()).toBeVisible()
  await button(region(page, 'Problems'), 'Remove the quotes').click()
  await expect(sql(page)).toContainText("SELECT 'a'")

  await box(page, 'Pipe').getByText('String').hover()
  await expect(page.getByText('Text, quoted and escaped.')).toBeVisible()
  await box(page, 'Pipe').press('ControlOrMeta+End')
  await page.keyboard.type('  {{ split_')
  await expect(page.getByRole('option', { name: /split_to_array/ })).toBeVisible()
})

test('edits survive a reload and another project, and download as a zip', async ({ page }) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await treeRow(page, 'endpoints/top_pages.pipe').click()
  await box(page, 'Pipe').fill(pipe('SELECT 42'))
  await saved(page)
  await page.reload()
  await openTab(page, 'Pipes')
  await expect(sql(page)).toContainText('SELECT 42')

  await openZip(page, 'other', { 'other.pipe': pipe('SELECT 7') })
  await expect(sql(page)).toContainText('SELECT 7')
  await expect(page.getByText('Your edits to example-project are kept')).toBeVisible()
  await saved(page)
  await page.reload()
  await openTab(page, 'Pipes')
  await page.getByText('Set aside (1)').click()
  await button(page, 'example-project').click()
  await expect(sql(page)).toContainText('SELECT 42')

  await button(page, 'More').click()
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download as zip').click()])
  const files = unzipSync(readFileSync(await download.path()))
  expect(strFromU8(files['endpoints/top_pages.pipe'])).toBe(pipe('SELECT 42'))
  expect(strFromU8(files['fixtures/page_views.ndjson'])).toContain('globex')
})
