import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { unzipSync } from 'fflate'
import { pipe } from '../support/project.js'
import { box, button, expect, openTab, test } from './app.ts'
import { chooseFromPaneMenu, expectAccessible, openZip, saved, sql, treeRow } from './pipes.ts'

const SHOP = { 'top.pipe': pipe('SELECT 1') }
const otherTabAlert = (page) => page.getByRole('alert').filter({ hasText: 'another tab' })

async function editAndSave(page, select) {
  await box(page, 'Pipe').fill(pipe(select))
  await saved(page)
}

test('copies that are set aside differ by their time, and Discard can be undone', async ({ page }) => {
  for (const hour of [10, 11]) {
    await page.clock.setFixedTime(new Date(2026, 0, 5, hour))
    await openZip(page, 'shop', SHOP)
    await editAndSave(page, `SELECT ${hour}`)
    await openZip(page, 'other', SHOP)
  }
  await saved(page)
  await page.reload()
  await page.getByText('Set aside (2)').click()
  const copies = page.getByRole('list', { name: 'Set aside' }).getByRole('listitem')
  await expect(copies).toHaveText([/shop.*5 Jan.*11:00:00/s, /shop.*5 Jan.*10:00:00/s])
  await button(copies.last(), 'Discard the edits to shop').click()
  await expect(copies).toHaveCount(1)
  await button(page, 'Undo').click()
  await expect(copies).toHaveCount(2)

  await page.reload()
  await page.getByText('Set aside (2)').click()
  await button(copies.last(), 'shop').click()
  await expect(sql(page)).toContainText('SELECT 10')
})

test('two tabs that edit one project are both told, and neither loses its edits', async ({ page, context, server }) => {
  await openZip(page, 'shop', SHOP)
  await saved(page)
  const second = await context.newPage()
  await second.goto(`${server.url}#pipes`)
  await expect(sql(second)).toContainText('SELECT 1')
  await saved(second)
  await expect(otherTabAlert(page)).toHaveCount(0)

  await editAndSave(page, "SELECT 'first'")
  await expect(otherTabAlert(second)).toBeVisible()
  await editAndSave(second, "SELECT 'second'")
  await expect(otherTabAlert(page)).toBeVisible()
  await expectAccessible(page)
  await button(page, 'Load that version').click()
  await expect(sql(page)).toContainText("SELECT 'second'")
  await button(page, 'Reopen').click()
  await expect(sql(page)).toContainText("SELECT 'first'")
})

test('an empty variable leaves the next line alone', async ({ page }) => {
  await openZip(page, 'shop', { 'top.pipe': "NODE a\nSQL >\n    SELECT '<${A}>', '<${B}>'\n" })
  await chooseFromPaneMenu(page, 'More', 'Variables and secrets…')
  await box(page, 'Environment variables').fill('A=\nB=two')
  await expect(sql(page)).toContainText("SELECT '<>', '<two>'")
})

/** As WebKit does in a private window: the transaction fails, and has no error to give. */
function refuseBlobs() {
  const { put } = IDBObjectStore.prototype
  IDBObjectStore.prototype.put = function (value, key) {
    const request = put.call(this, value, key)
    const hasBlob = Object.values({ ...value.files, ...value.edits }).some((each) => each instanceof Blob)
    if (hasBlob) queueMicrotask(() => this.transaction.abort())
    return request
  }
}

test('where Blobs are refused, a project and its binary fixtures still survive a reload', async ({ page }) => {
  const fixtures = {
    'fixtures/t.ndjson.gz': gzipSync('{"a":1}\n'),
    'fixtures/u.parquet': Buffer.from([80, 0, 255, 13]),
  }
  await page.evaluate(refuseBlobs)
  await openZip(page, 'shop', { ...SHOP, ...fixtures })
  await editAndSave(page, 'SELECT 42')
  await expect(page.getByRole('alert')).toHaveCount(0)

  await page.reload()
  await expect(sql(page)).toContainText('SELECT 42')
  await treeRow(page, 'fixtures/t.ndjson.gz').click()
  await expect(page.getByText("This fixture isn't text")).toBeVisible()
  const download = page.waitForEvent('download')
  await chooseFromPaneMenu(page, 'More', 'Download as zip')
  const files = unzipSync(readFileSync(await (await download).path()))
  for (const [path, bytes] of Object.entries(fixtures)) expect(Buffer.from(files[path])).toEqual(bytes)
})

for (const [words, name] of [
  ['storage is full', 'QuotaExceededError'],
  ["won't let Tokenscope store projects", 'SecurityError'],
]) {
  test(`a ${name} from storage is reported, and nothing on screen is lost`, async ({ page }) => {
    await page.evaluate((name) => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException('refused', name)
      }
    }, name)
    await openTab(page, 'Pipes')
    await box(page, 'Pipe').fill('SELECT {{1 + 1}}')
    await expect(page.getByRole('alert')).toContainText(words)
    await expect(sql(page)).toContainText('SELECT 2')
  })
}
