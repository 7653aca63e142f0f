import { box, button, expect, openTab, region, test } from './app.ts'
import { saved, sql, tree, treeRow } from './pipes.ts'

const pipe = (column) => `NODE n\nSQL >\n    SELECT ${column}\n\nTYPE endpoint\n`
const withCrlf = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`
const PATH = 'endpoints/top.pipe'

/** Writes files of the origin-private folder as another program would. `null` deletes. */
const putOnDisk = (page, files) =>
  page.evaluate(async (files) => {
    for (const [path, text] of Object.entries(files)) {
      const names = ['shop', ...path.split('/')]
      const name = names.pop()
      let folder = await navigator.storage.getDirectory()
      for (const each of names) folder = await folder.getDirectoryHandle(each, { create: true })
      if (text === null) await folder.removeEntry(name)
      else
        await new Blob([text])
          .stream()
          .pipeTo(await (await folder.getFileHandle(name, { create: true })).createWritable())
    }
  }, files)

const onDisk = (page, path = PATH) =>
  page.evaluate(async (path) => {
    const names = ['shop', ...path.split('/')]
    const name = names.pop()
    try {
      let folder = await navigator.storage.getDirectory()
      for (const each of names) folder = await folder.getDirectoryHandle(each)
      const file = await (await folder.getFileHandle(name)).getFile()
      return new TextDecoder('utf-8', { ignoreBOM: true }).decode(await file.arrayBuffer())
    } catch {
      return null
    }
  }, path)

async function openOnDisk(page, files) {
  await putOnDisk(page, files)
  await page.evaluate(() => {
    window.showDirectoryPicker = async () => (await navigator.storage.getDirectory()).getDirectoryHandle('shop')
    window.asked = []
    FileSystemHandle.prototype.requestPermission = async ({ mode }) => {
      window.asked.push(mode)
      return window.answer ?? 'granted'
    }
  })
  await openTab(page, 'Pipes')
  await button(page, 'Open folder…').click()
  await expect(folderStatus(page)).toContainText('No unsaved edits')
  await expect(box(page, 'Pipe')).toContainText('SELECT')
}

const folderStatus = (page) => page.getByRole('group', { name: 'Folder on disk' })

async function typeAtStart(page, text) {
  await box(page, 'Pipe').press('ControlOrMeta+Home')
  await page.keyboard.insertText(text)
}

test('only Save writes, and it keeps the mark and line ends', async ({ page }) => {
  await openOnDisk(page, { [PATH]: withCrlf(pipe(1)) })
  await typeAtStart(page, '# mine\n')
  await expect(folderStatus(page)).toContainText('1 file unsaved')
  await saved(page)
  expect(await onDisk(page)).toBe(withCrlf(pipe(1)))
  expect(await page.evaluate(() => window.asked)).toEqual([])
  await page.keyboard.press('ControlOrMeta+s')
  await expect(folderStatus(page)).toContainText('No unsaved edits')
  expect(await onDisk(page)).toBe(withCrlf(`# mine\n${pipe(1)}`))
  expect(await page.evaluate(() => window.asked)).toEqual(['readwrite'])
})

test('a binary fixture that is renamed is saved byte for byte', async ({ page }) => {
  await putOnDisk(page, { 'fixtures/a.parquet': '\ufeffPAR1\0\r\n\n' })
  await openOnDisk(page, { [PATH]: pipe(1) })
  await treeRow(page, 'fixtures/a.parquet').press('F2')
  await box(page, 'Path').fill('fixtures/b.parquet')
  await page.keyboard.press('Enter')
  await button(page, 'Save').click()
  await expect.poll(() => onDisk(page, 'fixtures/b.parquet')).toBe('\ufeffPAR1\0\r\n\n')
})

test('a renamed file keeps its form, and the old one goes only once the new one is written', async ({ page }) => {
  await openOnDisk(page, { [PATH]: withCrlf(pipe(1)) })
  await button(page, 'More').click()
  await button(page, 'Rename this file…').click()
  await box(page, 'Path').fill('moved/best.pipe')
  await page.keyboard.press('Enter')
  await page.evaluate(() => {
    const { write } = FileSystemWritableFileStream.prototype
    FileSystemWritableFileStream.prototype.write = () => {
      FileSystemWritableFileStream.prototype.write = write
      return Promise.reject(new Error('Once.'))
    }
    // The failed write's lock may outlast it.
    const { removeEntry } = FileSystemDirectoryHandle.prototype
    FileSystemDirectoryHandle.prototype.removeEntry = () => {
      FileSystemDirectoryHandle.prototype.removeEntry = removeEntry
      return Promise.reject(new DOMException('Locked.', 'NoModificationAllowedError'))
    }
  })
  await button(page, 'Save').click()
  await expect(folderStatus(page)).toContainText('moved/best.pipe was not saved. Once.')
  expect([await onDisk(page), await onDisk(page, 'moved/best.pipe')]).toEqual([withCrlf(pipe(1)), null])
  await button(page, 'Save').click()
  await expect(folderStatus(page)).toContainText('No unsaved edits')
  expect([await onDisk(page), await onDisk(page, 'moved/best.pipe')]).toEqual([null, withCrlf(pipe(1))])
})

for (const way of ['an observer', 'polling']) {
  test(`outside changes show up through ${way}`, async ({ page }) => {
    if (way === 'polling') await page.evaluate(() => delete window.FileSystemObserver)
    await openOnDisk(page, { [PATH]: pipe(1), 'endpoints/unused.pipe': pipe(0), 'fixtures/rows.csv': 'a\n1\n' })
    await putOnDisk(page, { 'node_modules/theirs.pipe': pipe(3), [PATH]: pipe(22) })
    await expect(sql(page)).toContainText('SELECT 22')
    await putOnDisk(page, { 'endpoints/added.pipe': pipe(2), 'endpoints/unused.pipe': null })
    await expect(tree(page)).toContainText('added')
    await expect(tree(page)).not.toContainText(/unused|theirs|node_modules/)
    await expect(folderStatus(page)).toContainText('No unsaved edits')
  })
}

test('a change on both sides is shown, and either side can win', async ({ page }) => {
  await openOnDisk(page, { [PATH]: pipe(1) })
  await typeAtStart(page, '# mine\n')
  await putOnDisk(page, { [PATH]: pipe(22) })
  await button(page, 'Compare').click()
  await expect(region(page, 'Difference')).toContainText(/\+ # mine.*-\s+SELECT 22/)
  await button(page, 'Keep mine').click()
  await expect(page.getByRole('dialog')).toBeHidden()
  expect(await onDisk(page)).toBe(pipe(22))
  await button(page, 'Save').click()
  await expect.poll(() => onDisk(page)).toBe(`# mine\n${pipe(1)}`)

  await typeAtStart(page, '# again\n')
  await putOnDisk(page, { [PATH]: pipe(333) })
  await button(page, 'Compare').click()
  await button(page, 'Use the version on disk').click()
  await expect(box(page, 'Pipe')).toContainText('SELECT 333')
  await expect(folderStatus(page)).toContainText('No unsaved edits')
})

test('Save finds a change that nothing reported', async ({ page }) => {
  await page.evaluate(() => Object.defineProperty(document, 'hidden', { value: true }))
  await openOnDisk(page, { [PATH]: pipe(1) })
  await typeAtStart(page, '# mine\n')
  await putOnDisk(page, { [PATH]: pipe(2) })
  await button(page, 'Save').click()
  await expect(region(page, 'Difference')).toContainText('SELECT 2')
  expect(await onDisk(page)).toBe(pipe(2))
})

test('a refused or failed write keeps the edit and says why', async ({ page }) => {
  await openOnDisk(page, { [PATH]: pipe(1) })
  await typeAtStart(page, '# mine\n')
  await page.evaluate(() => (window.answer = 'denied'))
  await button(page, 'Save').click()
  await expect(page.getByText('not allowed to write to shop').first()).toBeVisible()
  await page.evaluate(() => {
    window.answer = 'granted'
    FileSystemWritableFileStream.prototype.write = () => Promise.reject(new DOMException('', 'QuotaExceededError'))
  })
  await button(page, 'Save').click()
  await expect(folderStatus(page)).toContainText(`${PATH} was not saved. The disk is full.`)
  await expect(box(page, 'Pipe')).toContainText('# mine')
  expect(await onDisk(page)).toBe(pipe(1))
})

const withPassword = (table) => pipe(`* FROM postgresql('host', 'db', '${table}', 'user', 'hunter2')`)

async function reloadRedacted(page) {
  await saved(page)
  await page.reload()
  await expect(box(page, 'Pipe')).toContainText('${PASSWORD}')
}

test('reconnecting puts credentials back, into unsaved edits too', async ({ page }) => {
  await openOnDisk(page, { [PATH]: withPassword('t'), 'fixtures/rows.csv': 'a\n1\n' })
  await typeAtStart(page, '# mine\n')
  await reloadRedacted(page)
  await reloadRedacted(page)
  await button(page, 'Reconnect').click()
  await expect(box(page, 'Pipe')).toContainText('hunter2')
  await button(page, 'Save').click()
  await expect.poll(() => onDisk(page)).toBe(`# mine\n${withPassword('t')}`)
})

test('an edited line that lost its credential is not written', async ({ page }) => {
  await openOnDisk(page, { [PATH]: withPassword('t') })
  await box(page, 'Pipe').fill(withPassword('other'))
  await reloadRedacted(page)
  await button(page, 'Save').click()
  await expect(folderStatus(page)).toContainText('Line 3 has "${PASSWORD}"')
  expect(await onDisk(page)).toBe(withPassword('t'))
  await box(page, 'Pipe').fill(withPassword('other'))
  await button(page, 'Save').click()
  await expect.poll(() => onDisk(page)).toBe(withPassword('other'))
})

test('without a picker the button chooses a copy', async ({ page }) => {
  await page.evaluate(() => (window.showDirectoryPicker = undefined))
  await openTab(page, 'Pipes')
  const chooser = page.waitForEvent('filechooser')
  await button(page, 'Open folder…').click()
  expect(await (await chooser).element().getAttribute('aria-label')).toBe('Open project folder')
  await page.keyboard.press('ControlOrMeta+s')
  await expect(button(page, 'Download a zip')).toBeVisible()
})
