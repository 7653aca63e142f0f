import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { gzipSync } from 'node:zlib'
import { unzipSync } from 'fflate'
import { pipe } from '../support/project.js'
import { signHmac } from '../support/tokens.js'
import { box, button, expect as soon, openTab, region, secondsNow, test as withOwnPage } from './app.ts'
import {
  chooseFromPaneMenu,
  expectAccessible,
  goToFile,
  openExample,
  openZip,
  problems,
  saved,
  sql,
  status,
  textFile,
  treeRow,
} from './pipes.ts'

// ClickHouse takes 10 s of CPU to start and outlives a project, so these tests share one page and each opens its own project.
const test = withOwnPage.extend({
  sharedPage: [
    async ({ browser, server }, use) => {
      const context = await browser.newContext({ viewport: { width: 1440, height: 900 } })
      const page = await context.newPage()
      await page.goto(server.url)
      await use(page)
      await context.close()
    },
    { scope: 'worker' },
  ],
  page: async ({ sharedPage }, use) => {
    await use(sharedPage)
    soon(await sharedPage.pageErrors()).toEqual([])
  },
})
test.describe.configure({ timeout: 180_000 })
const expect = soon.configure({ timeout: 60_000 })

const BOTH_THEMES = ['dark', 'light']
const cellsOf = (page, name, column) => page.getByRole('table', { name }).locator(`tbody td:nth-child(${column})`)
const expecting = (...keys) =>
  `- name: ${keys.join('')}\n  expected_result: |\n${keys.map((k) => `    {"k":"${k}"}\n`).join('')}`

async function build(page) {
  await button(page, 'Run').click()
  await expect(status(page)).not.toHaveText('Rendered, not run')
  await openTab(page, 'Data')
}

test('the example project: its tests, its rows as a token, and its leak', async ({ page }) => {
  await openExample(page)
  await button(page, 'Run tests').click()
  await expect(status(page)).toHaveText('13 passed, 0 failed')

  // The request asks for org_globex, and the token fixes org_acme.
  await button(page, 'Back to the editor').click()
  await expect(status(page)).toHaveText('HTTP 200')
  await expect(problems(page)).toContainText('No problems in this file. SQL checked.')
  await openTab(page, 'Rows')
  await expect(cellsOf(page, 'Result', 1).first()).toHaveText('/docs/start')
  await expect(cellsOf(page, 'Result', 2).first()).toHaveText('3')

  await button(page, 'Add as a test…').click()
  await expect(page.getByRole('dialog')).toContainText(/org_id=org_acme.*\{"path":"\/docs\/start","views":3\}/s)
  await expectAccessible(page)
  await button(page, 'Add the test').click()
  await page.getByLabel('Node', { exact: true }).selectOption({ index: 0 })
  await expect(page.getByRole('table', { name: 'Result' })).toContainText('user_ada')
  await expect(page.getByRole('table', { name: 'Result' })).not.toContainText('user_gus')
  await expect(status(page)).toHaveText('Ran one node')
  await expect(page.getByRole('tab', { name: 'Tests' })).toHaveAccessibleDescription('Out of date')
  await button(page, 'Run tests').click()
  await expect(status(page)).toHaveText('14 passed, 0 failed')

  await openTab(page, 'Isolation')
  await button(page, 'Try on rows').click()
  await expect(region(page, 'Isolation')).toContainText(/1 of 1 leak changed the result.*user_id=/s)
  await expect(region(page, 'Isolation')).toContainText(/top_pages\s+isolated, no difference in \d+ request/)
  const differing = page.getByRole('table', { name: 'Differing rows of recent_visits' })
  await expect(differing.getByRole('rowheader').first()).toHaveText("other tenant's")
  await expectAccessible(page, BOTH_THEMES)
  await button(page, 'Show the rows').click()
  await expect(cellsOf(page, 'Leaking request', 2).first()).toHaveText('org_globex')
  expect(new Set(await cellsOf(page, 'Honest request', 2).allTextContents())).toEqual(new Set(['org_acme']))
  await expect(status(page)).toHaveText('HTTP 200, but leaks')
  await expectAccessible(page, BOTH_THEMES)

  await openTab(page, 'Data')
  await button(page, 'Copy now: snapshot_paths').click()
  await expect(region(page, 'Data')).toContainText(/snapshot_paths\s*[1-9]\d* rows copied/)
  await expectAccessible(page, BOTH_THEMES)

  await goToFile(page, 'top_pages.yaml')
  await box(page, 'Pipe').fill(
    '- name: wrong\n  parameters: org_id=org_acme&limit=1\n  expected_result: |\n    {"path":"/docs/start","views":4}',
  )
  await button(page, 'Run tests').click()
  await expect(status(page)).toHaveText('5 passed, 1 failed')
  await expect(region(page, 'Test results')).not.toContainText('/docs/start')
  await button(page, 'Show whole rows').click()
  await expect(region(page, 'Test results')).toContainText('+ {"path":"/docs/start","views":3}')
  await expectAccessible(page, BOTH_THEMES)

  const cachedUrls = await page.evaluate(async () => {
    const lists = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()))
    return lists.flat().map(({ url }) => url)
  })
  expect(cachedUrls.filter((url) => url.includes('/engine/'))).toEqual([])
})

test('a minted token gets the scope that it lacks, and shows the leaking rows', async ({ page }) => {
  await openExample(page)
  await chooseFromPaneMenu(page, 'More', 'Close the project')
  await openTab(page, 'Mint')
  await page.getByLabel('Preset').selectOption('tinybird')
  await expect(region(page, 'Claims')).toContainText('workspace_id')
  await button(page, 'Try on a pipe').click()
  const tokenRow = page.getByRole('group', { name: 'Token', exact: true })
  await expect(tokenRow).toContainText(/frontend_jwt.*expires in.*from Mint/s)
  await openTab(page, 'Isolation')
  await button(page, 'Show the rows').click()
  await expect(region(page, 'Rows')).toContainText(/HTTP 403.*org_id fixed to "org_acme"/s)
  await button(page, 'Add this scope').click()
  await expect(tokenRow).toContainText('from Mint, signed again to add recent_visits')
  await expect(page.getByRole('table', { name: 'Leaking request' })).toContainText('org_globex')
  await expect(page.getByRole('table', { name: 'Honest request' })).not.toContainText('org_globex')
})

test('Problems has what ClickHouse finds in any branch, and the status agrees with it', async ({ page }) => {
  const pipeWith = (column) =>
    pipe(`SELECT number FROM numbers(3)\n{% if defined(least) %} WHERE ${column} > {{Int32(least)}} {% end %}`)
  await openZip(page, 'branches', { 'q.pipe': pipeWith('nubmer') })
  await button(page, 'Run').click()
  await openTab(page, 'SQL')
  await expect(problems(page)).toContainText(/1 error. SQL checked.*Line 5.*nubmer/s)
  await expect(status(page)).toHaveText('HTTP 200')
  await expect(page.locator('.cm-lintRange-error')).toHaveText('nubmer')
  await expect(treeRow(page, 'q.pipe')).toHaveAccessibleName('q.pipe error')
  await button(page, 'Load this request').click()
  await expect(box(page, 'least')).toHaveValue('1')
  await expect(status(page)).toHaveText('HTTP 400')
  await expect(sql(page).getByRole('heading', { level: 3 })).toContainText('nubmer')

  await box(page, 'Pipe').fill(pipeWith('number'))
  await expect(problems(page)).toContainText('No problems in this file. SQL checked.')
  await expect(status(page)).toHaveText('HTTP 200')
})

test('a clock that the user set is named, and pins now() for rows and tests on a packed fixture', async ({ page }) => {
  await openZip(page, 'aged', {
    'visits.datasource': 'SCHEMA >\n  `k` String `json:$.k`,\n  `at` DateTime `json:$.at`',
    'fixtures/visits.ndjson.gz': gzipSync('{"k":"a","at":"2020-03-01 12:00:00"}\n'),
    'recent.pipe': pipe('SELECT k FROM visits WHERE at > now() - INTERVAL 7 DAY', 'TYPE endpoint'),
    'tests/recent.yaml': expecting('a'),
  })
  await button(page, 'Run tests').click()
  await expect(status(page)).toHaveText('0 passed, 1 failed')
  await page.getByRole('button', { name: /^Set the clock to 2020-03/ }).click()
  await expect(status(page)).toHaveText('1 passed, 0 failed')
  await expect(region(page, 'Test results')).toContainText('You set the clock, so now() is 2020-03')

  await button(page, 'Back to the editor').click()
  await openTab(page, 'Rows')
  await expect(cellsOf(page, 'Result', 1)).toHaveText(['a'])
  await expect(region(page, 'Rows')).toContainText('now() is 2020-03')
  await button(page, 'Back to now').click()
  await expect(region(page, 'Rows')).toContainText('0 rows')
})

test('sample rows fill Rows, stay out of tests, download, and can be removed', async ({ page }) => {
  await openZip(page, 'samples', {
    'orders.datasource': 'SCHEMA >\n    org_id String,\n    status String,\n    at DateTime\n',
    'paid.pipe': pipe("SELECT * FROM orders WHERE org_id = {{String(org, '')}} AND status = 'paid'"),
    'tests/paid.yaml': "- name: no_rows\n  parameters: org=org_1\n  expected_result: ''\n",
  })
  await button(page, 'Run').click()
  await button(page, 'Generate sample rows').click()
  await expect(region(page, 'Rows')).toContainText('made-up sample rows')
  await expect(page.locator('datalist option')).toHaveCount(3)

  await button(page, 'Fill with sample values').click()
  await expect(page.getByLabel('org', { exact: true })).toHaveValue('org_1')
  await expect(page.getByRole('table', { name: 'Result' })).toContainText('paid')

  await button(page, 'Run tests').click()
  await expect(status(page)).toHaveText('1 passed, 0 failed')

  await openTab(page, 'Data')
  await expect(region(page, 'Data')).toContainText('60 sample rows')
  await expect(region(page, 'Data')).toContainText('orders (sample rows)')
  const download = page.waitForEvent('download')
  await button(page, 'Download as fixtures').click()
  expect(Object.keys(unzipSync(readFileSync(await (await download).path())))).toEqual(['fixtures/orders.ndjson'])

  await button(page, 'Remove samples').click()
  await expect(region(page, 'Data')).not.toContainText('60 sample rows')
  await button(page, 'Back to the editor').click()
  await expect(page.locator('datalist')).toHaveCount(0)
})

test('rows that do not fit are shown, and a broken table stops no other', async ({ page }) => {
  await openZip(page, 'unfit', {
    'broken.datasource': 'SCHEMA >\n  `a` Strng',
    't.datasource':
      'SCHEMA >\n  `id` UInt64 `json:$.x.id`,\n  `at` DateTime `json:$.at`,\n  `tags` Array(String) `json:$.tags[:]`',
    'fixtures/t.ndjson':
      '{"x":{"id":18446744073709551615},"at":"2026-01-01T01:00:00+01:00"}\n{"x":{"id":2},"at":"soon"}\n{"at":1}\n',
    'all.pipe': pipe('SELECT * FROM t ORDER BY id DESC'),
  })
  await build(page)
  for (const text of ['Strng', '2 rows did not fit', /Line 2\..*DateTime/, 'Line 3. $.x.id has no value'])
    await expect(region(page, 'Data')).toContainText(text)

  const csv = Buffer.from('\ufeffat;id;tags\r\n2026-02-01;7;"[\'é\']"\r\n2026-02-01;seven;[]\r\n', 'utf16le')
  await page.getByLabel('Add rows from a file').setInputFiles(textFile('export.csv', csv))
  await page.getByLabel('export.csv goes into').selectOption('t')
  await expect(region(page, 'Data')).toContainText('1 row did not fit')

  await button(page, 'Back to the editor').click()
  await openTab(page, 'Rows')
  await expect(cellsOf(page, 'Result', 1)).toHaveText(['18446744073709551615', '7'])
  await expect(cellsOf(page, 'Result', 2)).toHaveText(['2026-01-01 00:00:00', '2026-02-01 00:00:00'])
  await expect(cellsOf(page, 'Result', 3)).toHaveText(['[]', '["é"]'])
  await expect(region(page, 'Rows')).toContainText('3 rows did not fit')
  await button(page, 'JSON').click()
  await expect(region(page, 'Rows')).toContainText('"id": 18446744073709551615')
})

test('many partitions, a failing view, copies and row filters', async ({ page }) => {
  const days = Array.from(
    { length: 150 },
    (_, i) => `${1_700_000_000 + i * 86_400},${i % 2 ? 'a' : 'b'},1.50,true,"{'k':1}"`,
  )
  const data = region(page, 'Data')
  await openZip(page, 'many', {
    't.datasource':
      'SCHEMA >\n  at DateTime, org String, d Decimal(9, 2), b Bool, m Map(String, UInt8)\nENGINE_PARTITION_KEY toDate(at)',
    'fixtures/t.csv': days.join('\n'),
    'u.datasource': 'SCHEMA >\n  tags Array(String), n UInt32',
    'w.datasource': 'SCHEMA >\n  v String',
    'fixtures/w.csv': Buffer.from('1\né', 'latin1'),
    'view.pipe': pipe('SELECT toUInt32(v) AS n FROM w', 'TYPE materialized\nDATASOURCE u'),
    'copy.pipe': pipe('SELECT 1 AS n, [] AS tags', 'TYPE copy\nTARGET_DATASOURCE u'),
    'snap.datasource': 'SCHEMA >\n  k String',
    'take.pipe': pipe("SELECT arrayJoin(['a', {{String(k)}}]) AS k", 'TYPE copy\nTARGET_DATASOURCE snap'),
    'tied.pipe': pipe('SELECT k FROM snap ORDER BY length(k)'),
    'tests/tied.yaml': expecting('a', 'b') + expecting('b', 'a'),
    'endless.pipe': pipe('SELECT count() AS n FROM system.numbers', 'TYPE copy\nTARGET_DATASOURCE u'),
    'all.pipe': pipe("SELECT sum(d), countIf(b), sum(m['k']) FROM t"),
  })
  await build(page)
  await expect(data).toContainText('Loading stopped in the view view')
  await expect(data).not.toContainText(/DB::Exception|while executing/)
  await expect(data).toContainText("isn't UTF-8")
  await button(page, 'Copy now: endless').click()
  await expect(data).toContainText('Building')
  await button(page, 'Cancel').click()
  await expect(data).toContainText('Cancelled.')
  await button(page, 'Copy now: copy').click()
  await expect(data).toContainText('1 row copied')
  await page.getByLabel('Parameters of take').fill('k=b')
  await button(page, 'Copy now: take').click()
  await expect(data).toContainText('2 rows copied')

  const results = region(page, 'Test results')
  await button(page, 'Run tests').click()
  await expect(results).toContainText('only the copy pipe take fills')
  await page.getByLabel('Run after the copies').check()
  for (const text of ['2 passed, 0 failed', '2 fragile', 'match by chance', 'tb test run fails it'])
    await expect(results).toContainText(text)

  await button(page, 'Back to the editor').click()
  await openTab(page, 'Rows')
  await expect(page.getByRole('table', { name: 'Result' }).locator('tbody td')).toHaveText(['225', '150', '150', ''])
  await page.getByRole('textbox', { name: /^Token/ }).fill(
    signHmac(
      {
        workspace_id: 'w',
        name: 'n',
        exp: secondsNow() + 600,
        scopes: [
          { type: 'PIPES:READ', resource: 'all' },
          { type: 'DATASOURCES:READ', resource: 't', filter: "org = 'a'" },
        ],
      },
      'secret',
    ),
  )
  await expect(cellsOf(page, 'Result', 2)).toHaveText(['75'])
  await page.keyboard.press('Enter')
  await button(page, 'Remove the token').click()
})

test('a query is capped, blamed, cancelled, timed out and kept off the network', async ({ page }) => {
  const rows = region(page, 'Rows')
  const type = (nodes) => box(page, 'Pipe').fill(pipe(nodes))
  await openZip(page, 'limits', { 'q.pipe': pipe('SELECT number FROM system.numbers') })
  await button(page, 'Run').click()
  await expect(rows).toContainText('The first 1,000 rows')

  await type('SELECT number FROM numbers(2000) EXCEPT SELECT number FROM numbers(1998)')
  await expect(cellsOf(page, 'Result', 1)).toHaveText(['1998', '1999'])
  await type('SELECT number % 2 AS n, count() FROM numbers(5) CROSS JOIN (SELECT 1) GROUP BY n WITH TOTALS ORDER BY n')
  await expect(cellsOf(page, 'Result', 2)).toHaveText(['3', '2', '5'])

  await type({ fine: 'SELECT 1 AS a', faulty: 'SELECT b FROM fine', last: 'SELECT * FROM faulty' })
  await expect(rows).toContainText(/identifier b\..*In node faulty/s)
  await type('DROP DATABASE project')
  await expect(rows).toContainText('must be one SELECT')

  let requests = 0
  const other = createServer((_, response) => {
    requests++
    response.setHeader('Access-Control-Allow-Origin', '*').end('a')
  })
  await once(other.listen(0, '127.0.0.1'), 'listening')
  await type(`SELECT * FROM url('http://127.0.0.1:${other.address().port}/', LineAsString)`)
  await expect(rows).toContainText('NETWORK_ERROR')
  other.close()
  expect(requests).toBe(0)

  await type('SELECT count() FROM system.numbers')
  await expect(rows).toContainText('HTTP 408')
  // ClickHouse heeds no cancellation while it sleeps, so it is shut down and started again.
  await type('SELECT sleep(3), sleep(2.9), sleep(2.8)')
  await expect(page.getByRole('progressbar', { name: 'Running' })).toBeVisible()
  await button(page, 'Cancel').click()
  await expect(rows).toContainText('Cancelled.')
  await type("SELECT lowerUTF8('ÄЖ') AS a")
  await button(page, 'Run').click()
  await expect(cellsOf(page, 'Result', 1)).toHaveText(['äж'])
})

test('after a reload, ClickHouse starts and the request runs without a click', async ({ page }) => {
  await openZip(page, 'again', { 'one.pipe': pipe('SELECT 1') })
  await button(page, 'Run').click()
  await expect(status(page)).toHaveText('HTTP 200')
  await saved(page)
  await page.reload()
  await expect(cellsOf(page, 'Result', 1)).toHaveText(['1'])
})
