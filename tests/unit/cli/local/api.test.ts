import { request } from 'node:http'
import { gzipSync } from 'node:zlib'
import { createClient } from '@tinybirdco/sdk'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { describeNative } from '../../../support/engine.js'
import { ndjson, serveFiles, sqlPath } from '../../../support/local.js'
import { EXAMPLE_FOLDER, pipe, readFolder } from '../../../support/project.js'
import { signHmac } from '../../../support/tokens.js'

const FILES = {
  ...readFolder(EXAMPLE_FOLDER),
  'endpoints/share.pipe': pipe(
    'SELECT intDiv(count(), {{Int32(per)}}) AS c FROM page_views GROUP BY org_id',
    'TYPE endpoint',
  ),
}
const TOP = '/v0/pipes/top_pages.json'
const ADMIN = 'an-admin-token-from-the-environment'
const topPagesOf = (org_id) => [{ type: 'PIPES:READ', resource: 'top_pages', fixed_params: { org_id } }]
const view = (org_id, path, rest) => ({ timestamp: '2026-03-05 10:00:00', org_id, user: { id: 'u' }, path, ...rest })

describeNative('tokenscope local', () => {
  let server
  beforeAll(async () => {
    server = await serveFiles(FILES, ['--workspace-id', 'ws-1'], {
      env: { ...process.env, TOKENSCOPE_ADMIN_TOKEN: ADMIN },
    })
  })
  afterAll(() => server.stop())

  const send = (body, init, query = '&wait=true') => server.post(`/v0/events?name=page_views${query}`, body, init)
  const pathsOf = async (org) => (await server.rows(`${TOP}?org_id=${org}`)).map(({ path }) => path)

  /** The status of a request, and what the log says of it. */
  async function logged(call) {
    // The line of an earlier request may still be on its way.
    await server.call('/v0/health')
    await expect.poll(() => server.log.at(-1)?.path, { interval: 5 }).toBe('/v0/health')
    server.log.length = 0
    const { status } = await call()
    await expect.poll(() => server.log.length, { interval: 5 }).toBe(1)
    return [status, server.log[0].notes.join(' ')]
  }

  test.each([
    [{ fixed_params: { org_id: 'org_acme' } }, /^$/],
    [{ fixed_params: { orgid: 'org_acme' } }, /fixes orgid, but no pipe of this request reads it/],
    [{ fixedParams: { org_id: 'org_acme' } }, /Write "fixed_params", or it restricts nothing/],
  ])('the log says whether %j fails to restrict the caller', async (restriction, note) => {
    const token = server.jwt([{ type: 'PIPES:READ', resource: 'top_pages', ...restriction }])
    const call = () => server.call(`${TOP}?org_id=org_globex`, { token })
    expect(await logged(call)).toEqual([200, expect.stringMatching(note)])
  })

  test('an endpoint answers in three formats, to GET and POST', async () => {
    const query = 'org_id=org_acme&limit=1'
    const row = { path: '/docs/start', views: 3 }
    expect(await (await server.call(`${TOP}?${query}`)).json()).toMatchObject({
      meta: [{ name: 'path' }, { name: 'views', type: 'UInt64' }],
      data: [row],
      rows: 1,
      rows_before_limit_at_least: 4,
    })
    const textOf = async (extension, body) => (await server.post(`/v0/pipes/top_pages.${extension}`, body)).text()
    expect(await textOf('ndjson', query)).toBe(`${JSON.stringify(row)}\n`)
    expect(await textOf('csv', '{"org_id":"org_acme","limit":1}')).toBe('"path","views"\n"/docs/start",3\n')
    expect(await server.rows(`${TOP}?org_id=org_acme&q=SELECT count() AS n FROM _`)).toEqual([{ n: 4 }])
  })

  test("errors have their own status, body and ClickHouse's code", async () => {
    const custom = await server.call('/v0/pipes/daily_totals.json')
    expect([custom.status, await custom.json()]).toEqual([422, { error: 'org_id is required' }])
    const { status, headers } = await server.call('/v0/pipes/share.json?per=0')
    expect([status, headers.get('x-db-exception-code')]).toEqual([400, '153'])
    expect(await server.rows('/v0/pipes/share.json?per=9')).toEqual([{ c: 0 }, { c: 0 }])
  })

  test("a JWT's fixed parameters and filters apply", async () => {
    const filter = { type: 'DATASOURCES:READ', resource: 'page_views', filter: "country = 'CA'" }
    const token = server.jwt([...topPagesOf('org_globex'), filter])
    const rows = [
      { path: '/merger-plans', views: 1 },
      { path: '/payroll', views: 1 },
    ]
    expect(await server.rows(`${TOP}?org_id=org_acme&token=${token}`, { token: '' })).toEqual(rows)
    expect(await server.rows(`${sqlPath('SELECT * FROM top_pages')}&org_id=org_acme`, { token })).toEqual(rows)
    for (const start of ['', "WITH 'CA' AS country "])
      expect(await server.rows(sqlPath(`${start}SELECT count() AS n FROM page_views`), { token })).toEqual([{ n: 2 }])
  })

  test.each([
    'SELECT * FROM daily_views',
    'SELECT * FROM tenant_views',
    'SELECT * FROM project.page_views',
    "SELECT ('a', 'b', 1) IN path_totals",
    "SELECT notIn(('a', 'b', 1), path_totals)",
    'SELECT * FROM view(SELECT * FROM page_views)',
    'SELECT * FROM system.tables',
    'SELECT * FROM page_views_quarantine',
  ])('a JWT gets 403 for %s', async (sql) => {
    const token = server.jwt([...topPagesOf('a'), { type: 'DATASOURCES:READ', resource: 'page_views', filter: '0' }])
    expect((await server.call(sqlPath(sql), { token })).status).toBe(403)
  })

  test.each([
    ['no token', () => '', 'Authorization: Bearer'],
    ['an expired JWT', () => server.jwt(topPagesOf('a'), { exp: 1_700_000_000 }), 'expired'],
    [
      'another secret',
      () => signHmac({ workspace_id: 'ws-1', name: 'a', exp: 4e9, scopes: topPagesOf('a') }, 'x'),
      '--admin-token',
    ],
    ['no signature', () => server.jwt(topPagesOf('a')).replace(/[^.]*$/, ''), 'ignature'],
    ['a quoted JWT', () => `"${server.jwt(topPagesOf('a'))}"`, 'other text around'],
    ['another workspace', () => server.jwt(topPagesOf('a'), { workspace_id: 'ws-2' }), 'Set workspace_id to ws-1'],
    ['a JWT that says ADMIN', () => server.jwt([{ type: 'ADMIN' }]), 'only for static tokens'],
    ['a scope by id', () => server.jwt([{ type: 'PIPES:READ', resource: `t_${'0'.repeat(32)}` }]), 'no PIPES:READ'],
    ['a misspelt scope', () => server.jwt([{ type: 'PIPES:READ', resource: 'top_page' }]), 'misspelling'],
    ['an APPEND token', () => server.staticTokens.tracker, 'Add a TOKEN line with READ'],
    ['a stale static token', () => `${server.staticTokens.dashboard}x`, 'GET /v0/tokens'],
  ])('%s gets 403, and the log says what to do', async (_, tokenOf, advice) => {
    const token = tokenOf()
    const answer = await logged(() => server.call(`${TOP}?org_id=a&token=${encodeURIComponent(token)}`, { token: '' }))
    expect(answer).toEqual([403, expect.stringContaining(advice)])
    expect(JSON.stringify(server.log)).not.toMatch(new RegExp(`eyJ|${ADMIN}`))
  })

  test('TOKEN lines become static tokens', async () => {
    const { dashboard, tracker } = server.staticTokens
    const statuses = [
      await server.call(`${TOP}?org_id=a`, { token: dashboard }),
      await send(ndjson(view('static', '/')), { token: tracker }, ''),
      await send(ndjson(view('static', '/')), { token: dashboard }),
      await server.call('/v0/tokens', { token: dashboard }),
      await server.post('/v0/datasources/page_views/truncate', '', { token: tracker }),
    ].map(({ status }) => status)
    expect(statuses).toEqual([200, 202, 403, 403, 403])
    expect(await (await server.call('/v0/tokens/tracker')).json()).toEqual({
      name: 'tracker',
      token: tracker,
      scopes: [{ type: 'DATASOURCES:APPEND', resource: 'page_views' }],
    })
  })

  test('limits.rps is counted by name', async () => {
    const tokens = ['a', 'b'].map((org) => server.jwt(topPagesOf(org), { name: 'shared', limits: { rps: 1 } }))
    const answers = await Promise.all([...tokens, ...tokens].map((token) => server.call(TOP, { token })))
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 429, 429, 429])
    expect(answers.find(({ ok }) => !ok).headers.get('retry-after')).toBe('1')
  })

  test("events fill views, and rows that don't fit are quarantined with their cause", async () => {
    const body = `${ndjson(view('new', '/a'), view('new', null), view('new', '/c', { timestamp: 'soon' }))}\r\nnot JSON`
    const answer = await logged(() => send(gzipSync(body), { headers: { 'content-encoding': 'gzip' } }))
    expect(answer).toEqual([
      200,
      expect.stringMatching(/3 rows went to page_views_quarantine.*Line 2: \$\.path has no value/),
    ])
    expect(await server.rows('/v0/pipes/daily_totals.json?org_id=new')).toEqual([
      { day: '2026-03-05', views: 1, visitors: 1 },
    ])
    expect(
      await server.rows(sqlPath('SELECT c__error_column AS at, timestamp, path FROM page_views_quarantine')),
    ).toEqual([
      { at: ['path'], timestamp: '2026-03-05 10:00:00', path: null },
      { at: ['timestamp'], timestamp: 'soon', path: '/c' },
      { at: [], timestamp: null, path: null },
    ])
    await send(JSON.stringify(view('one', '/json'), null, 2), {}, '&format=json')
    expect(await pathsOf('one')).toEqual(['/json'])
  })

  test('a copy runs as a job that is done', async () => {
    const { job } = await (await server.post('/v0/pipes/snapshot_paths/copy')).json()
    expect(await (await server.call(new URL(job.job_url).pathname)).json()).toMatchObject({ status: 'done' })
    await server.post('/v0/pipes/snapshot_paths/copy?_mode=append')
    const sql = "SELECT count() FROM path_totals WHERE org_id = 'org_acme' FORMAT CSV"
    expect(await (await server.post('/v0/sql', sql)).text()).toBe('8\n')
    const totals = 'SELECT count() AS n FROM path_totals WHERE 0 GROUP BY path WITH TOTALS format csvwithnames'
    expect(await (await server.post('/v0/sql', totals)).text()).toBe('"n"\n\n0\n')
    const templated = JSON.stringify({ q: '% SELECT {{Int32(n)}} AS n', n: 7 })
    expect(await server.rows('/v0/sql', { method: 'POST', body: templated })).toEqual([{ n: 7 }])
  })

  const LARGE = ' '.repeat(11 * 2 ** 20)
  test.each([
    [413, '/v0/events?name=page_views', { body: LARGE }],
    [413, '/v0/events?name=page_views', { body: gzipSync(LARGE), headers: { 'content-encoding': 'gzip' } }],
    [400, '/v0/events?name=page_views', { body: '{}', headers: { 'content-encoding': 'gzip' } }],
    [400, '/v0/events?name=page_views', { body: gzipSync('{}') }],
    [400, '/v0/events', { body: '{}' }],
    [400, '/v0/events?name=daily_views', { body: '{}' }],
    [404, '/v0/events?name=nope', { body: '{}' }],
    [400, TOP, { body: '{"org_id":' }],
    [404, '/v0/pipes/tenant_views.json', {}],
    [400, '/v0/pipes/%zz.json', {}],
    [400, '/v0/pipes/top_pages/copy', {}],
    [400, '/v0/sql', { body: 'DROP TABLE page_views' }],
    [400, '/v0/sql', { body: "SELECT * FROM file('./rows.ndjson', JSONEachRow, 'path String')" }],
    [400, '/v0/tokens?expiration_time=4000000000', { body: '{"name":"a","scopes":[]}' }],
    [405, TOP, { method: 'DELETE' }],
    [501, '/v0/pipes/top_pages.parquet', {}],
    [501, '/v0/datasources?name=page_views&mode=append', {}],
    [501, '/v0/tokens?name=static', {}],
  ])('%i for %s (%#)', async (status, path, init) => {
    const response = await server.call(path, { method: 'POST', ...init })
    expect([response.status, await response.json()]).toEqual([status, { error: expect.stringMatching(/\w \w/) }])
  })

  test("a page may call the API, but not read /tokens, and another site's name gets nothing", async () => {
    const headers = { origin: 'https://app.example.com', 'access-control-request-headers': 'authorization' }
    const preflight = await server.call(TOP, { method: 'OPTIONS', token: '', headers })
    expect(Object.fromEntries(preflight.headers)).toMatchObject({
      'access-control-allow-origin': '*',
      'access-control-allow-headers': 'authorization',
    })
    const fromPage = await server.call('/tokens', { headers })
    expect([fromPage.status, fromPage.headers.get('access-control-allow-origin')]).toEqual([403, null])
    expect(await (await server.call('/tokens')).json()).toEqual({ workspace_admin_token: ADMIN, workspace_id: 'ws-1' })

    const statusAs = (host) =>
      new Promise((done) =>
        request(`${server.url}/tokens`, { headers: { host } }, (answer) => done(answer.resume().statusCode)).end(),
      )
    const hosts = ['localhost:7181', 'site.example.com', 'localhost.example.com', '127.0.0.1@example.com']
    expect(await Promise.all(hosts.map(statusAs))).toEqual([200, 403, 403, 403])
  })

  test.each(['true', 'True', '1'])('truncating with quarantine=%s empties only the quarantine', async (flag) => {
    await send(ndjson(view('kept', '/'), {}))
    await server.post(`/v0/datasources/page_views/truncate?quarantine=${flag}`, '')
    const q = 'SELECT (SELECT count() > 0 FROM page_views) AS kept, count() AS refused FROM page_views_quarantine'
    const response = await server.post('/v0/sql', new URLSearchParams({ 'sent-by': 'a form', q }))
    expect((await response.json()).data).toEqual([{ kept: 1, refused: 0 }])
  })

  test("Tinybird's own client ingests, makes a JWT, queries and truncates", async () => {
    const admin = createClient({ baseUrl: server.url, token: ADMIN })
    const sent = await admin.ingestBatch('page_views', [view('sdk', '/a'), view('sdk', '/a'), {}])
    expect(sent).toEqual({ successful_rows: 2, quarantined_rows: 1 })
    const expiresAt = new Date(Date.now() + 600_000)
    const { token } = await admin.tokens.createJWT({ name: 'user', expiresAt, scopes: topPagesOf('sdk') })

    const user = createClient({ baseUrl: server.url, token })
    expect((await user.query('top_pages', { org_id: 'org_acme' })).data).toEqual([{ path: '/a', views: 2 }])
    await expect(user.query('daily_totals', { org_id: 'sdk' })).rejects.toMatchObject({ statusCode: 403 })

    await admin.datasources.truncate('page_views')
    const counts = 'SELECT (SELECT count() FROM page_views) AS raw, (SELECT count() > 0 FROM daily_views) AS kept'
    expect((await admin.sql(counts)).data).toEqual([{ raw: 0, kept: 1 }])
  })
})
