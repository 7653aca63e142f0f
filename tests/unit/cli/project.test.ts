import { describe, expect, test } from 'vitest'
import { tokenscope } from '../../support/cli.js'
import { describeNative } from '../../support/engine.js'
import { datasource, EXAMPLE_FOLDER, pipe, readFolder } from '../../support/project.js'
import { adminToken, NOW, tinybirdJwt } from '../../support/tokens.js'

const example = readFolder(EXAMPLE_FOLDER)
const render = (...args) => tokenscope(['render', 'endpoints/top_pages.pipe', ...args], example)

test('render prints one statement, with upstream pipes and includes', () => {
  expect(render('--param', 'org_id=a=b').stdout).toMatch(
    /^WITH tenant_views AS .*org_id = 'a=b'.*LIMIT toInt32\('10'\)\n$/s,
  )
  expect(JSON.parse(render('--placeholder', '--json').stdout)).toMatchObject({
    status: 200,
    sql: expect.stringContaining('__no_value__'),
  })
})

test('render says where a request fails', () => {
  expect(render()).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^pipes.tenant_views\.pipe:9:\d+: error: /),
  })
})

test('render fails on a tag in quotes in a pipe or an include that it reads, and in no other', () => {
  const quoted = pipe({ base: "SELECT '{{String(k)}}' AS k" })
  const files = {
    'pipes/up.pipe': quoted,
    'pipes/base.incl': quoted,
    'pipes/reads.pipe': pipe('SELECT k FROM up'),
    'pipes/includes.pipe': `INCLUDE "base.incl"\n\n${pipe('SELECT k FROM base')}`,
    'pipes/apart.pipe': pipe('SELECT {{Array(k)}}'),
  }
  const run = (name, value = 'a') => tokenscope(['render', `pipes/${name}.pipe`, '--param', `k=${value}`], files)
  expect(run('reads')).toMatchObject({ status: 1, stderr: expect.stringMatching(/up\.pipe:4:.*tag-in-quotes/) })
  expect(run('includes')).toMatchObject({ status: 1, stderr: expect.stringMatching(/base\.incl:4:.*tag-in-quotes/) })
  expect(run('apart', '["a"]')).toMatchObject({ status: 0, stderr: expect.stringMatching(/^[^\n]*array-as-json\]\n$/) })
})

test('render names a parameter that no pipe reads', () => {
  expect(render('--param', 'org_id=a', '--param', 'sectoin=/docs')).toMatchObject({
    status: 0,
    stderr: 'warning: No pipe of this request reads sectoin. Did you mean section? [parameter-unread]\n',
  })
})

test('render takes a token', () => {
  const files = { 'top.pipe': pipe('SELECT {{String(org_id)}}'), jwt: tinybirdJwt(), key: adminToken() }
  const run = (at) => tokenscope(['render', 'top.pipe', '--token', 'jwt', '--key', 'key', '--at', `${at}`], files)
  expect(run(NOW).stdout.trim()).toBe("SELECT 'acme'")
  expect(run(NOW + 99)).toMatchObject({ status: 1, stderr: expect.stringContaining('http-403') })
})

test('check exits 1 on an error, and not on a warning', () => {
  expect(tokenscope(['check', '.'], { 'a.pipe': `ODD 1\n${pipe('SELECT 1')}` })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('a.pipe:1:1: warning'),
  })
  const { status, stdout } = tokenscope(['check', 'p', '--json'], { 'p/a.pipe': pipe('SELECT {{UUID(x)}}') })
  expect([status, JSON.parse(stdout).findings]).toMatchObject([1, [{ location: { line: 4, column: 14 } }]])
})

test.each([
  [['render']],
  [['render', 'absent.pipe']],
  [['render', 'a.pipe', '--param', 'x']],
  [['check']],
  [['check', 'absent']],
])('%j exits 2', (args) => {
  expect(tokenscope(args, { 'a.pipe': pipe('SELECT 1') }).status).toBe(2)
})

test('check --fixed exits 1 on a leak, and says where', () => {
  const { status, stdout } = tokenscope(['check', '.', '--fixed', 'org_id'], example)
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(
      /recent_visits\.pipe:\d+:\d+: error: recent_visits leaks\. With user_id=.*2 isolated, 1 leaks/s,
    ),
  ])
  expect(tokenscope(['check', '.', '--fixed', 'org_id', '--tenant', 'page_views='], example).status).toBe(0)
})

describe('check with declarations', () => {
  const withEndpoint = (sql, declared = {}) => ({
    'events.datasource': datasource('org_id', 'kind'),
    'api.pipe': pipe(sql, 'TYPE endpoint'),
    'tokenscope.json': JSON.stringify({ fixedParams: ['org_id'], ...declared }),
  })
  const unclear = withEndpoint('SELECT kind FROM events WHERE org_id LIKE {{String(org_id)}}')

  test('an unknown names its cause and fix, and fails only with --strict', () => {
    expect(tokenscope(['check', '.'], unclear)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(
        /api\.pipe:4:35: warning: api is unknown \(filter-not-understood\).*LIKE.* Add `org_id = /,
      ),
    })
    expect(tokenscope(['check', '.', '--strict'], unclear).status).toBe(1)
  })

  test('a leak names the alias that hides the tenant column', () => {
    const files = withEndpoint(
      'SELECT {{String(org_id)}} AS org_id, kind FROM events WHERE org_id = {{String(org_id)}}',
    )
    expect(tokenscope(['check', '.'], files).stdout).toMatch(
      /api leaks.*Rename the alias org_id.*0 errors, 0 warnings, apart from isolation/s,
    )
  })

  test('--strict without fixed parameters is a wrong call, not a pass', () =>
    expect(tokenscope(['check', '.', '--strict'], { ...unclear, 'tokenscope.json': '{}' }).status).toBe(2))

  describeNative('with --sql', () => {
    test('a difference on rows makes an unknown a leak, and is shown', () => {
      const files = withEndpoint(
        'SELECT org_id, kind FROM events WHERE org_id = {{String(org_id)}} OR toUInt8(256) = 0',
      )
      expect(tokenscope(['check', '.'], files).status).toBe(0)
      expect(tokenscope(['check', '.', '--sql'], files)).toMatchObject({
        status: 1,
        stdout: expect.stringMatching(
          /Seen on rows, with the request \{"org_id".*org_id \| kind\n +\+ .*<- the other tenant's.*1 leak seen, 0 only read/s,
        ),
      })
    }, 60_000)

    test('--strict fails on SQL that was not checked, unless its file is allowed', () => {
      const files = { 'stats.pipe': pipe('SELECT * FROM tinybird.pipe_stats_rt'), 'one.pipe': pipe('SELECT 1') }
      const check = (...flags) => tokenscope(['check', '.', '--sql', '--strict', ...flags], files)
      expect(check()).toMatchObject({ status: 1, stdout: expect.stringContaining("isn't proven in stats.pipe") })
      expect(check('--allow-unchecked', 'stats.pipe')).toMatchObject({
        status: 0,
        stdout: expect.stringContaining("Isolation wasn't audited"),
      })
    }, 60_000)

    test('a leak that changes no result is said to be only read', () => {
      const files = withEndpoint('SELECT countIf(org_id = {{String(org_id)}}) AS n FROM events')
      expect(tokenscope(['check', '.', '--sql'], files).stdout).toMatch(/Only read: .*0 leaks seen, 1 only read/s)
    }, 60_000)
  })

  test('a leak fails, unless it is on purpose', () => {
    const sql = 'SELECT kind FROM events'
    expect(tokenscope(['check', '.'], withEndpoint(sql)).status).toBe(1)
    expect(
      tokenscope(['check', '.', '--strict'], withEndpoint(sql, { crossTenant: { api: 'For staff.' } })),
    ).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/api crosses tenants on purpose: For staff\..*0 leaks, 0 unknown, 1 across/s),
    })
  })
})
