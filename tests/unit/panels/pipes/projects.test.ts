import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { readVariables } from '../../../../src/panels/pipes/project/variables.ts'
import { pipe } from '../../../support/project.js'
import { clickInNotice, edit, newBrowser, newTab, open, reloaded, stored } from './support.ts'

const FILES = { 'a.pipe': pipe('SELECT 1'), 'b.pipe': pipe('SELECT 2') }
const textsAside = ({ projects }) => projects.setAside.map(({ snapshot }) => snapshot.data.edits['a.pipe'])
const stateKeys = ({ records }) => [...records.keys()].filter((key) => key.startsWith('state:'))

test('creating the owners calls no worker and reads nothing', async () => {
  const browser = newBrowser()
  const read = vi.spyOn(browser.database, 'getMany')
  const { calls } = newTab(browser)
  await new Promise((resolve) => setImmediate(resolve))
  expect(calls).toEqual({ template: [], audit: [], engine: [] })
  expect(read).not.toHaveBeenCalled()
})

test('the worker gets an edit alone, and the whole project when a file comes or goes', async () => {
  const { project, calls } = await open(newTab(), 'shop', FILES)
  calls.template.length = 0
  project.write('a.pipe', pipe('SELECT 3'))
  project.rename('a.pipe', 'c.pipe')
  expect(calls.template).toEqual(['edit', 'open'])
  expect([project.file, project.pipe]).toEqual(['c.pipe', 'c.pipe'])
  project.change({ 'c.pipe': null })
  expect([project.pipe, project.deleted]).toEqual(['b.pipe', ['a.pipe']])
})

describe('a project that is set aside', () => {
  test('is listed with the time of its last edit, newest first', async () => {
    const browser = newBrowser()
    const tab = newTab(browser)
    for (const time of [1000, 3000, 2000]) {
      await open(tab, 'shop', FILES)
      vi.spyOn(Date, 'now').mockReturnValueOnce(time)
      await edit(tab, 'a.pipe', `${time}`)
    }
    await open(tab, 'other', FILES)
    const { projects } = await reloaded(browser)
    expect(projects.setAside.map(({ editedAt }) => editedAt)).toEqual([3000, 2000, 1000])
  })

  test('comes back whole when Discard is undone, also after a reload', async () => {
    const browser = newBrowser()
    const first = await open(newTab(browser), 'shop', FILES)
    await edit(first, 'a.pipe', 'mine')
    await open(first, 'other', FILES)
    const before = structuredClone(browser.records)

    const tab = await reloaded(browser)
    tab.projects.discard(tab.projects.setAside[0])
    await stored(tab)
    expect([tab.projects.setAside.length, stateKeys(browser).length]).toEqual([0, 1])
    await clickInNotice('Undo')
    expect(browser.records).toEqual(before)
    await tab.projects.reopen(tab.projects.setAside[0].id)
    expect(tab.project.contentOf('a.pipe')).toBe('mine')
  })

  test('comes back with the others that were discarded just before it', async () => {
    const browser = newBrowser()
    const tab = newTab(browser)
    for (const text of ['one', 'two']) await edit(await open(tab, 'shop', FILES), 'a.pipe', text)
    await open(tab, 'other', FILES)
    for (const kept of tab.projects.setAside) tab.projects.discard(kept)
    await clickInNotice('Undo')
    expect([textsAside(tab).sort(), stateKeys(browser).length]).toEqual([['one', 'two'], 3])
  })

  test('is not deleted from under another tab that has edited it since', async () => {
    const browser = newBrowser()
    const first = await open(newTab(browser), 'shop', FILES)
    await edit(first, 'a.pipe', 'first')
    const second = await reloaded(browser)
    await open(first, 'other', FILES)
    await edit(second, 'b.pipe', 'second')
    first.projects.discard(first.projects.setAside[0])
    await stored(first)
    expect((await reloaded(browser)).project.contentOf('b.pipe')).toBe('second')
  })
})

describe('two tabs', () => {
  async function twoTabs() {
    const browser = newBrowser()
    const first = await open(newTab(browser), 'shop', FILES)
    return { browser, first, second: await reloaded(browser) }
  }

  test("say nothing until one edits, and the other can then load that tab's version", async () => {
    const { browser, first, second } = await twoTabs()
    second.project.select('b.pipe')
    await stored(second)
    expect([first, second].map(({ projects }) => projects.otherTabs.version)).toEqual([undefined, undefined])

    await edit(first, 'a.pipe', 'first')
    second.project.select('a.pipe')
    await second.projects.loadOtherTabsVersion()
    await stored(second)
    expect(second.project.contentOf('a.pipe')).toBe('first')
    expect([second.projects.otherTabs.version, second.projects.setAside]).toEqual([undefined, []])
    expect(stateKeys(browser)).toHaveLength(1)
  })

  test('are both told when both edit, and neither loses its edits', async () => {
    const { browser, first, second } = await twoTabs()
    await edit(first, 'a.pipe', 'first')
    await edit(second, 'a.pipe', 'second')
    expect(stateKeys(browser)).toHaveLength(2)
    await first.projects.loadOtherTabsVersion()
    await second.projects.loadOtherTabsVersion()
    expect([first.project.contentOf('a.pipe'), textsAside(first)]).toEqual(['second', ['first']])
    expect([second.project.contentOf('a.pipe'), textsAside(second)]).toEqual(['first', ['second']])
  })

  test('notice the same folder opened twice, but not another of the same name', async () => {
    const browser = newBrowser()
    const same = await open(newTab(browser), 'tinybird', FILES)
    const other = await open(newTab(browser), 'tinybird', { 'c.pipe': '' })
    await edit(await open(newTab(browser), 'tinybird', FILES), 'a.pipe', 'x')
    expect([same, other].map(({ projects }) => projects.otherTabs.version !== undefined)).toEqual([true, false])
  })

  test('stay quiet once the user has chosen to keep this version', async () => {
    const { first, second } = await twoTabs()
    await edit(first, 'a.pipe', 'one')
    second.projects.otherTabs.dismiss()
    await edit(first, 'a.pipe', 'two')
    expect(second.projects.otherTabs.version).toBeUndefined()
  })
})

describe('storage', () => {
  const BYTES = new Uint8Array([0x1f, 0x8b, 0, 0xff, 0xfe, 13, 10])
  const bytesIn = async ({ project }, path) => new Uint8Array(await project.contentOf(path).arrayBuffer())
  const holdsBlob = ({ files, edits }) => Object.values({ ...files, ...edits }).some((each) => each instanceof Blob)

  test.each([
    ['takes', () => false, [1, 2]],
    ['refuses', holdsBlob, [2, 3]],
  ])('that %s Blobs gives binary fixtures back byte for byte', async (_, refuses, formats) => {
    const browser = Object.assign(newBrowser(), { refuses })
    const tab = await open(newTab(browser), 'shop', { ...FILES, 'fixtures/t.ndjson.gz': new Blob([BYTES]) })
    await edit(tab, 'fixtures/u.parquet', new Blob([BYTES]))
    expect(tab.projects.store.problem).toBeUndefined()
    expect(['files', 'state'].map((kind) => browser.records.get(`${kind}:${tab.project.id}`).format)).toEqual(formats)

    const later = await reloaded(browser)
    expect(await bytesIn(later, 'fixtures/t.ndjson.gz')).toEqual(BYTES)
    expect(await bytesIn(later, 'fixtures/u.parquet')).toEqual(BYTES)
    expect(stateKeys(browser)).toHaveLength(1)
  })

  test('that refuses everything is reported in words', async () => {
    const tab = await open(newTab(Object.assign(newBrowser(), { refuses: () => true })), 'shop', FILES)
    expect(tab.projects.store.problem).toBe("This browser won't let Tokenscope store projects.")
  })

  const storedBy = (format, edits) =>
    new Map([
      ['current', 'old'],
      ['state:old', { format, id: 'old', name: 'shop', edits, redacted: [], file: 'a.pipe', pipe: 'a.pipe' }],
      ['files:old', { format: 1, files: FILES, redacted: [] }],
    ])

  test.each([
    [1, { 'a.pipe': 'edited' }, ['a.pipe', 'b.pipe']],
    [2, { 'a.pipe': 'edited', 'b.pipe': null }, ['a.pipe']],
  ])('opens format %i of earlier releases, and keeps it in its place', async (format, edits, paths) => {
    const browser = newBrowser(storedBy(format, edits))
    const tab = await reloaded(browser)
    expect([tab.project.paths, tab.project.contentOf('a.pipe')]).toEqual([paths, 'edited'])
    await edit(tab, 'a.pipe', 'again')
    expect(stateKeys(browser)).toEqual(['state:old'])
  })

  test('leaves a later format alone', async () => {
    const browser = newBrowser(storedBy(99, {}))
    expect((await reloaded(browser)).project.isEmpty).toBe(true)
    expect(browser.records).toEqual(storedBy(99, {}))
  })
})

describe('variables', () => {
  test('an empty value ends with its line', () => {
    const text = 'A=\nB=2\r\nexport C = "x y" \nD=\n\n# E=1\nF=a=b\nG=""'
    expect(readVariables(text)).toEqual({ A: '', B: '2', C: 'x y', D: '', F: 'a=b', G: '' })
  })

  test('each line means the same whatever lines stand around it', () => {
    const line = fc.array(fc.constantFrom('A', 'B', '=', ' ', '"', "'", 'export ', '\t')).map((parts) => parts.join(''))
    const property = fc.property(fc.array(line), (lines) => {
      expect(readVariables(lines.join('\n'))).toEqual(Object.assign({}, ...lines.map(readVariables)))
    })
    fc.assert(property, { seed: 1 })
  })
})
