import { box, button, chooseFromMenu, expect, openTab, region, test } from './app.ts'
import { openExample, sql, treeRow } from './pipes.ts'

const TABS = ['Tests', 'Data', 'Isolation', 'Lineage']
const tab = (page, name) => page.getByRole('tab', { name, exact: true })
const widthOf = async (locator) => (await locator.boundingBox()).width

async function expectEveryViewInSight(page) {
  for (const name of TABS) await expect(tab(page, name)).toBeInViewport({ ratio: 0.99 })
  await expect(button(page, 'Run tests')).toBeInViewport({ ratio: 0.99 })
}

test('a pane is maximised and put back by key, and the editor keeps its focus and history', async ({ page }) => {
  await openExample(page)
  await box(page, 'Pipe').click()
  await page.keyboard.type('zz')
  await page.keyboard.press('Alt+Enter')
  await expect(sql(page)).toBeHidden()
  await expect(box(page, 'Pipe')).toBeFocused()
  await page.keyboard.press('Alt+Enter')
  await expect(sql(page)).toBeVisible()
  await expect(box(page, 'Pipe')).toContainText('zz')
  await page.keyboard.press('ControlOrMeta+z')
  await expect(box(page, 'Pipe')).not.toContainText('zz')
})

test('the result stays maximised from tab to tab, until a link leads to the editor', async ({ page }) => {
  await openExample(page)
  await button(sql(page), 'Maximise').click()
  await expect(button(page, 'Put back')).toBeFocused()
  await openTab(page, 'Trace')
  await expect.poll(() => widthOf(region(page, 'Trace'))).toBe(1440)
  await openTab(page, 'SQL')
  await expect(box(page, 'Pipe')).toBeHidden()
  await sql(page).getByRole('heading', { level: 3 }).first().getByRole('button').click()
  await expect(box(page, 'Pipe')).toBeFocused()
})

test('every pane that offers it can have all the room', async ({ page }) => {
  await chooseFromMenu(page, 'Examples', 'Wrong origin')
  await expect(region(page, 'Claims')).toBeVisible()
  for (const panel of ['Token', 'Keys', 'Pipes', 'Mint', 'Webhook']) {
    await openTab(page, panel)
    const offers = button(page.getByRole('tabpanel', { name: `${panel} panel` }), 'Maximise')
    await offers.first().waitFor()
    const panes = page.locator('main section:visible')
    const count = await offers.count()
    for (let i = 0; i < count; i++) {
      await offers.nth(i).click()
      await expect(panes).toHaveCount(1)
      const { width, height } = await panes.boundingBox()
      expect(width).toBe(1440)
      expect(height).toBeGreaterThan(750)
      await button(page, 'Put back').click()
      await expect.poll(() => offers.count()).toBeGreaterThanOrEqual(count)
    }
  }
})

test('a project view has all the room beside the files, and its links lead back', async ({ page }) => {
  await openExample(page)
  await openTab(page, 'Trace')
  for (const name of ['Tests', 'Data', 'Lineage', 'Isolation']) {
    await openTab(page, name)
    await expect(box(page, 'Pipe')).toBeHidden()
    expect(await widthOf(page.getByRole('tabpanel', { name: 'Project view' }))).toBeGreaterThan(1190)
    await expect(page).toHaveURL(new RegExp(`${name.toLowerCase()}$`))
    await expectEveryViewInSight(page)
  }
  await button(page, 'Back to the editor').click()
  await expect(box(page, 'Pipe')).toBeVisible()
  await expect(tab(page, 'Trace')).toBeFocused()
  await openTab(page, 'Lineage')
  await page.keyboard.press('/')
  await expect(box(page, 'Pipe')).toBeFocused()
})

test('SQL says how many nodes it leaves out, and shows them', async ({ page }) => {
  const nodes = Array.from({ length: 70 }, (_, i) => `NODE n${i}\nSQL >\n    SELECT ${i ? `* FROM n${i - 1}` : 1}\n`)
  const files = { 'a.pipe': 'NODE only\nSQL >\n    SELECT * FROM b\n\nTYPE endpoint\n', 'b.pipe': nodes.join('\n') }
  await openTab(page, 'Pipes')
  await page
    .getByLabel('Open a zip or files')
    .setInputFiles(
      Object.entries(files).map(([name, text]) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) })),
    )
  const headings = sql(page).getByRole('heading', { level: 3 })
  await expect(headings).toHaveCount(60)
  await button(page, 'Show all 71').click()
  await expect(headings).toHaveCount(71)
})

test('at 420 px each section is one tap away', async ({ page }) => {
  await page.setViewportSize({ width: 420, height: 720 })
  await openExample(page)
  const go = (name) => button(page.getByRole('group', { name: 'Section' }), name).click()
  await go('Files')
  await treeRow(page, 'endpoints/top_pages.pipe').click()
  await expect(box(page, 'Pipe')).toBeInViewport()
  await go('Request')
  await expect(box(page, 'limit')).toBeInViewport()
  await openTab(page, 'Isolation')
  await expect(region(page, 'Isolation')).toContainText('1 leak')
  await expectEveryViewInSight(page)
  await go('Request')
  await page.locator('main').evaluate((main) => main.scrollTo(0, main.scrollHeight))
  await expectEveryViewInSight(page)
  await openTab(page, 'Trace')
  await expect(region(page, 'Trace').locator('[data-headline]')).toBeInViewport()
})
