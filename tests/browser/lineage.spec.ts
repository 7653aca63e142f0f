import { EXAMPLE_FOLDER, pipe } from '../support/project.js'
import { button, expect, openTab, region, test } from './app.ts'
import { goToFile, openFolder, openZip } from './pipes.ts'

test('a large lineage opens at a readable size around the open pipe', async ({ page }) => {
  const readers = Array.from({ length: 80 }, (_, i) => [`reader_${i}.pipe`, pipe('SELECT * FROM shared')])
  await openZip(page, 'wide', {
    ...Object.fromEntries(readers),
    'shared.pipe': pipe('SELECT 1'),
    'far.pipe': pipe('SELECT * FROM reader_0'),
  })
  await goToFile(page, 'shared.pipe')
  await openTab(page, 'Lineage')
  const open = page.getByRole('group', { name: 'Graph' }).getByRole('button', { name: 'shared' })
  for (const extent of ['This file', 'Whole project']) {
    await button(page, extent).click()
    await expect(page.getByText(extent === 'This file' ? '81 drawn' : '82 drawn')).toBeVisible()
    await expect(open).toBeInViewport({ ratio: 0.999 })
    expect((await open.boundingBox()).height).toBeGreaterThan(30)
  }
})

test('lineage fits, pans, zooms, finds and opens, by pointer, touch and keyboard', async ({ page }) => {
  await openFolder(page, EXAMPLE_FOLDER)
  await openTab(page, 'Lineage')
  await button(page, 'Whole project').click()
  const graph = page.getByRole('group', { name: 'Graph' })
  const vertex = (name) => graph.getByRole('button', { name })
  const place = () => vertex('daily_views').boundingBox()
  for (const name of ['top_pages', 'daily_totals', 'page_views'])
    await expect(vertex(name)).toBeInViewport({ ratio: 0.999 })
  await button(page, 'Fit').click()
  const fitted = await place()

  await vertex('daily_views').hover()
  await expect(vertex('page_views')).toHaveAttribute('data-relation', 'upstream')
  await expect(vertex('daily_totals')).toHaveAttribute('data-relation', 'downstream')
  await expect(vertex('top_pages')).not.toHaveAttribute('data-relation')
  await page.mouse.down()
  await page.mouse.move(fitted.x + fitted.width / 2 + 50, fitted.y + fitted.height / 2)
  await page.mouse.up()
  expect((await place()).x).toBeCloseTo(fitted.x + 50, -1)
  await page.mouse.wheel(0, -200)
  await expect.poll(async () => (await place()).width).toBeGreaterThan(fitted.width)
  await button(page, 'Fit').click()
  expect(await place()).toEqual(fitted)

  await graph.press('ArrowRight')
  expect((await place()).x).toBeCloseTo(fitted.x - 80)
  await graph.press('-')
  expect((await place()).width).toBeCloseTo(fitted.width / 1.4)
  await graph.press('0')
  expect(await place()).toEqual(fitted)

  const find = page.getByRole('searchbox', { name: 'Find in lineage' })
  await find.fill('COUNT_d')
  await find.press('Enter')
  await expect(region(page, 'Lineage')).toContainText('1 of 1 found')
  await find.press('ArrowDown')
  await expect(vertex('count_days')).toBeFocused()
  await page.keyboard.press('ArrowLeft')
  await expect(vertex('page_views')).toBeFocused()
  await page.keyboard.press('Enter')
  await expect(region(page, 'Summary')).toContainText('$.user.id')

  const session = await page.context().newCDPSession(page)
  await session.send('Emulation.setTouchEmulationEnabled', { enabled: true, maxTouchPoints: 2 })
  await openTab(page, 'Lineage')
  const before = await place()
  const fingers = (gap) => [-gap, gap].map((offset, id) => ({ id, x: 600 + offset, y: 400 }))
  await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: fingers(50) })
  await session.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: fingers(100) })
  await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] })
  await expect.poll(async () => (await place()).width).toBeCloseTo(before.width * 2, 0)
})
