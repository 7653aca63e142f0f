import { createServer } from 'node:http'
import { once } from 'node:events'
import AxeBuilder from '@axe-core/playwright'
import { pipe } from '../support/project.js'
import { signHmac } from '../support/tokens.js'
import { box, button, chooseFromMenu, expect as soon, openTab, region, secondsNow, test } from './app.ts'

// Each test starts ClickHouse at least once.
test.describe.configure({ timeout: 180_000 })
const expect = soon.configure({ timeout: 60_000 })

const cellsOf = (page, name, column) => page.getByRole('table', { name }).locator(`tbody td:nth-child(${column})`)
const file = (name, content) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(content) })
const expecting = (...keys) =>
  `- name: ${keys.join('')}\n  expected_result: |\n${keys.map((k) => `    {"k":"${k}"}\n`).join('')}`
const openExample = async (page) => {
  await chooseFromMenu(page, 'Examples', 'A multi-tenant project')
  await expect(region(page, 'Rendered SQL')).toContainText("'org_acme'")
}
const expectAccessible = async (page) => expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([])

test('the example project: its tests, its rows as a token, and its leak', async ({ page }) => {
  const loads = []
  page
    .context()
    .on(
      'request',
      (request) =>
        /engine/.test(new URL(request.url()).pathname.replace(/^\/assets.*/, '')) && loads.push(request.url()),
    )
  await openExample(page)
  await openTab(page, 'Rows')
  await expect(region(page, 'Rows')).toContainText('151 MB')
  expect(loads).toEqual([])

  await button(page, 'Run tests').click()
  await expect(region(page, 'Test results')).toContainText('5 passed, 0 failed')

  // The request asks for org_globex, and the token fixes org_acme.
  await openTab(page, 'Rows')
  await expect(cellsOf(page, 'Result', 1).first()).toHaveText('/docs/start')
  await expect(cellsOf(page, 'Result', 2).first()).toHaveText('3')
  await page.getByLabel('Node', { exact: true }).selectOption({ index: 0 })
  await expect(page.getByRole('table', { name: 'Result' })).toContainText('user_ada')
  await expect(page.getByRole('table', { name: 'Result' })).not.toContainText('user_gus')

  await openTab(page, 'Isolation')
  await button(page, 'Try on rows').click()
  await expect(region(page, 'Isolation')).toContainText(/1 seen on rows, 0 only read.*user_id=/s)
  await expect(region(page, 'Isolation')).toContainText(/top_pages\s+isolated\s+· no difference in \d+ request/)
  const differing = page.getByRole('table', { name: 'Differing rows of recent_visits' })
  await expect(differing.getByRole('rowheader').first()).toHaveText("other tenant's")
  await expectAccessible(page)
  await button(page, 'Show the rows').click()
  await expect(cellsOf(page, 'Leaking request', 2).first()).toHaveText('org_globex')
  expect(new Set(await cellsOf(page, 'Honest request', 2).allTextContents())).toEqual(new Set(['org_acme']))
  await expectAccessible(page)

  await openTab(page, 'Data')
  await button(page, 'Copy now: snapshot_paths').click()
  await expect(region(page, 'Data')).toContainText(/snapshot_paths\s*[1-9]\d* rows copied/)
  await expectAccessible(page)

  await openTab(page, 'SQL')
  await button(page, 'top_pages.yaml').click()
  await box(page, 'Pipe').fill(
    '- name: wrong\n  parameters: org_id=org_acme&limit=1\n  expected_result: |\n    {"path":"/docs/start","views":4}',
  )
  await button(page, 'Run tests').click()
  await expect(region(page, 'Test results')).toContainText('2 passed, 1 failed')
  await expect(region(page, 'Test results')).toContainText('+ {"path":"/docs/start","views":3}')
  await expectAccessible(page)
  expect(
    await page.evaluate(
      async () =>
        (await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys())))
          .flat()
          .filter(({ url }) => url.includes('/engine/')).length,
    ),
  ).toBe(0)
})

test("a token's rows are saved as a test that passes", async ({ page }) => {
  await openExample(page)
  await button(page, 'Test cases').click()
  await button(page, 'Save this request as a test…').click()
  await expect(page.getByRole('dialog')).toContainText(/org_id=org_acme.*\{"path":"\/docs\/start","views":3\}/s)
  await button(page, 'Add the test').click()
  await button(page, 'Run tests').click()
  await expect(region(page, 'Test results')).toContainText('6 passed, 0 failed')
})

test('rows that do not fit are shown, and a broken table stops no other', async ({ page }) => {
  await openTab(page, 'Pipes')
  await page
    .getByLabel('Open a zip or files')
    .setInputFiles([
      file('broken.datasource', 'SCHEMA >\n  `a` Strng'),
      file(
        't.datasource',
        'SCHEMA >\n  `id` UInt64 `json:$.x.id`,\n  `at` DateTime `json:$.at`,\n  `tags` Array(String) `json:$.tags[:]`',
      ),
      file(
        't.ndjson',
        '{"x":{"id":18446744073709551615},"at":"2026-01-01T01:00:00+01:00"}\n{"x":{"id":2},"at":"soon"}\n{"at":1}\n',
      ),
      file('all.pipe', pipe('SELECT * FROM t ORDER BY id DESC')),
    ])
  await page.getByRole('list', { name: 'Files' }).waitFor()
  await openTab(page, 'Data')
  await button(page, 'Build').click()
  for (const text of ['Strng', '2 rows did not fit', /Line 2\..*DateTime/, 'Line 3. $.x.id has no value'])
    await expect(region(page, 'Data')).toContainText(text)

  const csv = Buffer.from('\ufeffat;id;tags\r\n2026-02-01;7;"[\'é\']"\r\n2026-02-01;seven;[]\r\n', 'utf16le')
  await page.getByLabel('Add rows from an NDJSON or CSV file').setInputFiles(file('export.csv', csv))
  await page.getByLabel('export.csv goes into').selectOption('t')
  await expect(region(page, 'Data')).toContainText('1 row did not fit')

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
  await openTab(page, 'Pipes')
  await page
    .getByLabel('Open a zip or files')
    .setInputFiles([
      file(
        't.datasource',
        'SCHEMA >\n  at DateTime, org String, d Decimal(9, 2), b Bool, m Map(String, UInt8)\nENGINE_PARTITION_KEY toDate(at)',
      ),
      file('t.csv', days.join('\n')),
      file('u.datasource', 'SCHEMA >\n  tags Array(String), n UInt32'),
      file('w.datasource', 'SCHEMA >\n  v String'),
      file('w.csv', Buffer.from('1\né', 'latin1')),
      file('view.pipe', pipe('SELECT toUInt32(v) AS n FROM w', 'TYPE materialized\nDATASOURCE u')),
      file('copy.pipe', pipe('SELECT 1 AS n, [] AS tags', 'TYPE copy\nTARGET_DATASOURCE u')),
      file('snap.datasource', 'SCHEMA >\n  k String'),
      file('take.pipe', pipe("SELECT arrayJoin(['a', {{String(k)}}]) AS k", 'TYPE copy\nTARGET_DATASOURCE snap')),
      file('tied.pipe', pipe('SELECT k FROM snap ORDER BY length(k)')),
      file('tests/tied.yaml', expecting('a', 'b') + expecting('b', 'a')),
      file('endless.pipe', pipe('SELECT count() AS n FROM system.numbers', 'TYPE copy\nTARGET_DATASOURCE u')),
      file('all.pipe', pipe("SELECT sum(d), countIf(b), sum(m['k']) FROM t")),
    ])
  await page.getByRole('list', { name: 'Files' }).waitFor()
  await openTab(page, 'Data')
  await button(page, 'Build').click()
  await expect(data).toContainText('Loading stopped in the view view')
  await expect(data).toContainText('not UTF-8')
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
  for (const text of ['2 passed, 0 failed', '1 fragile', 'tb test run fails it'])
    await expect(results).toContainText(text)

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
})

test('a query is capped, blamed, cancelled, timed out and kept off the network', async ({ page }) => {
  const rows = region(page, 'Rows')
  const type = (nodes) => box(page, 'Pipe').fill(pipe(nodes))
  await openTab(page, 'Pipes')
  await type('SELECT number FROM system.numbers')
  await openTab(page, 'Rows')
  await button(page, 'Run').click()
  await button(page, 'Cancel').click()
  await expect(rows).toContainText('Cancelled.')
  await button(page, 'Run').click()
  await expect(rows).toContainText('The first 1,000 rows')

  await type('SELECT number FROM numbers(2000) EXCEPT SELECT number FROM numbers(1998)')
  await expect(cellsOf(page, 'Result', 1)).toHaveText(['1998', '1999'])
  await type('SELECT number % 2 AS n, count() FROM numbers(5) CROSS JOIN (SELECT 1) GROUP BY n WITH TOTALS ORDER BY n')
  await expect(cellsOf(page, 'Result', 2)).toHaveText(['3', '2', '5'])

  await type({ fine: 'SELECT 1 AS a', faulty: 'SELECT b FROM fine', last: 'SELECT * FROM faulty' })
  await expect(rows).toContainText(/Node faulty:.*`b`/s)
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
  await page.waitForTimeout(1000)
  await button(page, 'Cancel').click()
  await expect(rows).toContainText('Cancelled.')
  await type("SELECT lowerUTF8('ÄЖ') AS a")
  await button(page, 'Run').click()
  await expect(cellsOf(page, 'Result', 1)).toHaveText(['äж'])
})

test.describe(() => {
  test.use({ serviceWorkers: 'block' })

  test('without ClickHouse the app says how to get it, and all else works', async ({ page }) => {
    await page.route('**/engine/**', (route) => route.fulfill({ status: 404 }))
    await openExample(page)
    await button(page, 'Run tests').click()
    await expect(region(page, 'Test results')).toContainText('npm install chdb-wasm')
    await openTab(page, 'Isolation')
    await expect(region(page, 'Isolation')).toContainText('1 endpoint leaks')
  })
})
