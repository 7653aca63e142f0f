import { afterEach, describe, expect, test } from 'vitest'
import { SavedRequests } from '../../../../src/panels/pipes/request/saved-requests.svelte.ts'
import { clock } from '../../../../src/ui/clock.svelte.ts'
import { datasource, pipe } from '../../../support/project.js'
import { adminToken } from '../../../support/tokens.js'
import { clickInNotice, edit, newBrowser, newTab, open, reloaded, stored } from './support.ts'

const FILES = {
  'events.datasource': datasource('org_id', 'kind'),
  'mine.pipe': pipe("SELECT kind FROM events WHERE org_id = {{String(org_id, '')}}", 'TYPE endpoint'),
  'open.pipe': pipe("SELECT kind FROM events WHERE kind = {{String(kind, '')}}", 'TYPE endpoint'),
  'tests/mine.yaml': '- name: one\n  expected_result: |\n    {"n":1}\n',
}
const openShop = (tab = newTab()) => open(tab, 'shop', FILES)

async function viewOf({ request }) {
  request.render()
  await request.view.answered()
  return request.view.value
}

afterEach(() => (clock.pinned = undefined))

describe('the request', () => {
  test('a URL chooses its pipe and brings its token, and the other pipe keeps its own request', async () => {
    const tab = await openShop()
    const { request, project } = tab
    await request.type('org_id=a')
    await request.type(`https://tb.example.test/v0/pipes/open.json?kind=click&token=${adminToken()}`)
    expect([project.pipe, request.params]).toEqual(['open.pipe', { kind: 'click' }])
    expect(request.token.held).toMatchObject({ text: adminToken(), source: 'a pasted URL' })
    request.token.hold({})
    expect(request.text).toBe('kind=click')
    expect((await viewOf(tab)).call.nodes[0].sql).toContain("kind = 'click'")
    project.select('mine.pipe')
    request.followPipe()
    expect(request.params).toEqual({ org_id: 'a' })
  })

  test("the user's own is stored and comes back, and a loaded one is not", async () => {
    const browser = newBrowser()
    const savedOf = (tab) => new SavedRequests(tab, { storableParams: async ({ password, ...others }) => others })
    const tab = await openShop(newTab(browser))
    await tab.request.type('org_id=a&password=b')
    tab.request.load({ org_id: 'loaded' }, 'a test')
    await savedOf(tab).save()
    const later = await reloaded(browser)
    await savedOf(later).recall()
    expect(later.request.params).toEqual({ org_id: 'a' })
  })

  test("an example's token leaves with the example, and the user's comes back", async () => {
    const tab = await openShop()
    tab.request.token.hold({ text: 'own' })
    tab.request.token.holdExample('example', 'key', 'the example')
    expect(tab.request.call.token).toBe('example')
    await openShop(tab)
    expect(tab.request.call.token).toBe('own')
  })
})

describe('the runner', () => {
  test.each([
    ['a parameter', ({ request }) => request.set('org_id', 'b')],
    ['a file', ({ project }) => project.write('mine.pipe', pipe('SELEC x FORM nowhere'))],
    ['the pipe', ({ project }) => project.select('open.pipe')],
    ['the token', ({ request }) => request.token.hold({ text: 'other' })],
    ['the clock', () => (clock.pinned = 1000)],
  ])('rows stop counting as current once %s changes', async (_, change) => {
    const tab = await openShop()
    expect(tab.runner.rows.current).toBeUndefined()
    await tab.runner.rows.run()
    expect(tab.runner.rows.current.answer.rows).toEqual([['1']])
    change(tab)
    expect(tab.runner.rows.current).toBeUndefined()
  })

  test('a clock that the user set reaches ClickHouse for rows and tests, and outdates the tests', async () => {
    const { runner, clickhouse } = await openShop()
    await runner.rows.run()
    clock.pinned = 86_400_000
    await runner.rows.run()
    await runner.tests.run()
    expect([...new Set(clickhouse.build.mock.calls.map((given) => given[3]))]).toEqual([undefined, 86_400_000])
    expect([runner.tests.outcome.results[0].hasPassed, runner.tests.isStale]).toEqual([true, false])
    clock.pinned = undefined
    expect(runner.tests.isStale).toBe(true)
  })

  test('ClickHouse starts with a project that has run SQL, also when its folder is opened anew', async () => {
    const browser = newBrowser()
    async function startsWith(files) {
      const tab = await open(newTab(browser), 'shop', files)
      await tab.runner.startIfUsedBefore()
      return tab.runner.engine.isLoaded
    }
    expect(await startsWith(FILES)).toBe(false)
    const tab = await openShop(newTab(browser))
    await tab.runner.rows.run()
    await stored(tab)
    expect(await startsWith({ 'unrelated.pipe': '' })).toBe(false)
    expect(await startsWith({ ...FILES, 'new.pipe': '' })).toBe(true)
  })

  test("where SQL can't run, nothing is started and the SQL check says so", async () => {
    const { runner, checks, calls } = await openShop(newTab(newBrowser(), { obstacle: { message: 'Not here.' } }))
    await runner.startIfUsedBefore()
    expect(checks.sql.state).toBe('impossible')
    await runner.runTests()
    expect([calls.engine, runner.engine.isOn, checks.sql.state]).toEqual([[], false, 'impossible'])
    expect(await runner.recordTest()).toEqual({ refusal: 'Not here.' })
  })

  test('a failed start leaves the SQL unchecked, not checking', async () => {
    const { runner, checks, clickhouse } = await openShop()
    clickhouse.build.mockRejectedValue(new Error('Out of memory.'))
    await checks.sql.start()
    expect([checks.sql.state, runner.engine.excuse]).toEqual(['not checked', 'Out of memory.'])
  })

  test('added rows, samples and results stay behind with their project', async () => {
    const tab = await openShop()
    const { data, tests } = tab.runner
    await tab.files.take([['events.csv', new Blob(['a,b'])]])
    await data.generateSamples()
    await tests.run()
    expect(data.additions).toMatchObject([{ table: 'events' }])
    await openShop(tab)
    expect([data.additions, data.samples, tests.outcome]).toEqual([[], undefined, undefined])
  })
})

describe('the checks', () => {
  test('the SQL counts as checked only until the next edit', async () => {
    const tab = await openShop()
    const { sql } = tab.checks
    expect(sql.state).toBe('not checked')
    await sql.start()
    await sql.check(new AbortController().signal)
    expect(sql.state).toBe('checked')
    await edit(tab, 'mine.pipe', pipe('SELECT 2'))
    expect(sql.state).toBe('checking')
  })

  test("lint findings and leaks are listed together, and mark the file's folders", async () => {
    const tab = await open(newTab(), 'shop', { ...FILES, 'more/quoted.pipe': pipe("SELECT '{{String(a)}}'") })
    await viewOf(tab)
    tab.checks.isolation.typed = 'org_id'
    await tab.checks.isolation.run()
    const errors = tab.checks.problems.grouped.filter(({ severity }) => severity === 'error')
    expect(errors.map(({ location }) => location.file)).toEqual(['more/quoted.pipe', 'open.pipe'])
    expect(['more/', 'open.pipe', 'mine.pipe'].map((path) => tab.checks.worstByPath.get(path))).toEqual([
      'error',
      'error',
      undefined,
    ])
  })

  test("a request's own failure is underlined, but not listed a second time", async () => {
    const tab = await open(newTab(), 'shop', { 'a.pipe': pipe('SELECT {{Int32(n, 1)}}') })
    await tab.request.type('n=many')
    expect((await viewOf(tab)).call.failure.status).toBe(400)
    expect(tab.checks.placed.map(({ code }) => code)).toEqual(['render-failed'])
    expect([tab.checks.problems.grouped, tab.checks.worstByPath.size]).toEqual([[], 0])
  })

  test('tenant parameters are remembered for their project alone, and a pasted secret is not', async () => {
    const browser = newBrowser()
    const tab = await openShop(newTab(browser))
    tab.checks.isolation.typed = `org_id sk_test_${'x'.repeat(40)}`
    await stored(tab)
    expect((await reloaded(browser)).checks.isolation.names).toEqual(['org_id'])
    await open(tab, 'other', FILES)
    expect(tab.checks.isolation.names).toEqual([])
  })
})

test('a deleted file comes back on Undo, but never over a newer one', async () => {
  const { files, project } = await openShop()
  files.delete('open.pipe')
  clickInNotice('Undo')
  expect(project.contentOf('open.pipe')).toBe(FILES['open.pipe'])
  files.delete('open.pipe')
  project.write('open.pipe', 'newer')
  files.undoLast()
  expect(project.contentOf('open.pipe')).toBe('newer')
})
