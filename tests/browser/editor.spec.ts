import { mkdirSync, writeFileSync } from 'node:fs'
import { box, button, expect, openTab, region, test } from './app.ts'
import { openFolder, problems, sql } from './pipes.ts'

const node = (name, sql) => `NODE ${name}\nSQL >\n    ${sql}\n`
const FILES = {
  'a.pipe': `${'# padding\n'.repeat(150)}${node('first', 'SELECT org FROM events__v2')}`,
  'b.pipe': node('second', 'SELECT 1 FROM absent'),
  'c.pipe': Array.from({ length: 310 }, (_, i) => node(`n${i}`, `SELECT 1 FROM gone_${i}_x`)).join(''),
  'events.datasource': 'VERSION 2\nSCHEMA >\n    org String,\n    visited_at DateTime\n',
}
const openFile = (page, name) => page.getByRole('list', { name: 'Files' }).getByText(name).first().click()

test.beforeEach(async ({ page }, info) => {
  const folder = info.outputPath('project')
  mkdirSync(folder, { recursive: true })
  for (const [name, text] of Object.entries(FILES)) writeFileSync(`${folder}/${name}`, text)
  await openFolder(page, folder)
  await expect(box(page, 'Pipe')).toContainText('padding')
})

test('a file keeps its scroll, cursor and undo, and finds and replaces', async ({ page }) => {
  const editor = box(page, 'Pipe')
  // The Problems pane grows when they arrive, and would then cover the last line.
  await expect(problems(page)).toContainText('In other files')
  await editor.press('ControlOrMeta+End')
  await page.keyboard.type('# one')
  await expect(editor.getByText('# one')).toBeInViewport()
  await openFile(page, /^b(\.pipe)?$/)
  await editor.press('ControlOrMeta+z')
  await expect(editor).toContainText('absent')
  await openFile(page, /^a(\.pipe)?$/)
  await openTab(page, 'Keys')
  await openTab(page, 'Pipes')
  await expect(editor.getByText('# one')).toBeInViewport()
  await editor.press('!')
  await expect(editor).toContainText('# one!')
  await editor.press('ControlOrMeta+z')
  await editor.press('ControlOrMeta+z')
  await expect(editor).not.toContainText('# one')

  await editor.press('ControlOrMeta+f')
  await page.keyboard.type('org')
  await box(page, 'Replace').pressSequentially('visited_at')
  await button(page, 'Replace all').click()
  await expect(sql(page)).toContainText('SELECT visited_at')
})

test('names lead to definitions and readers, and offer columns', async ({ page }) => {
  const editor = box(page, 'Pipe')
  await editor.press('ControlOrMeta+End')
  await editor.press('ArrowLeft')
  await editor.press('F12')
  await expect(editor).toContainText('SCHEMA')
  await editor.press('Shift+F12')
  await expect(region(page, 'Used by')).toContainText(/1 reader.*a › first/s)
  await button(page, 'Back').click()
  await expect(editor).toContainText('events__v2')

  const { x, y } = await page.evaluate(() => getSelection().getRangeAt(0).getBoundingClientRect().toJSON())
  await page.mouse.move(x - 20, y + 6)
  await expect(page.locator('.cm-help')).toContainText(/2 columns.*visited_atDateTime/s)
  await page.keyboard.type(' WHERE vis')
  await expect(page.getByRole('option', { name: /visited_at/ })).toBeVisible()
  await page.keyboard.type('ited_at IN (SELECT 1 FROM events)')
  await expect(region(page, 'Used by')).toContainText('2 readers')
  await page.keyboard.down('ControlOrMeta')
  const table = await editor.getByText('FROM', { exact: true }).last().boundingBox()
  await page.mouse.click(table.x + table.width + 20, table.y + 6)
  await page.keyboard.up('ControlOrMeta')
  await expect(editor).toContainText('SCHEMA')
})

test('Problems says what it leaves out, and a filter reaches all of it', async ({ page }) => {
  const problems = region(page, 'Problems')
  await expect(problems).toContainText(/No template problems.*In other files: .*and \d+ more/s)
  await problems.getByText('In other files').click()
  await page.getByLabel('Filter problems').fill('gone_309_x table-unknown')
  await expect(problems.getByRole('listitem')).toHaveText([/gone_309_x/])
  await expect(problems).toContainText('The filter hides')
  await button(problems, 'Clear the filter').click()
  await openFile(page, /^b(\.pipe)?$/)
  await problems.getByLabel('Severity').selectOption('Errors')
  await expect(problems.getByRole('listitem')).toHaveText([/Line 3.*absent/s])
})
