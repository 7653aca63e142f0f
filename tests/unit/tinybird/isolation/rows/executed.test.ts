import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { loadProject } from '../../../../../src/lib/index.ts'
import { auditResources } from '../../../../../src/lib/tinybird/isolation/audit.ts'
import { tryOnRows } from '../../../../../src/lib/tinybird/isolation/rows/try-on-rows.ts'
import { Resources } from '../../../../../src/lib/tinybird/project/resources.ts'
import { describeNative, nativeEngine } from '../../../../support/engine.js'

const { sources, cases } = JSON.parse(readFileSync('tests/data/executed.json', 'utf8'))
const now = Date.UTC(2026, 0, 10)

describeNative('trying pipes on rows', () => {
  const engine = nativeEngine()

  async function tried(files, fixedParams = ['org_id']) {
    const resources = new Resources(loadProject({ ...sources, ...files }))
    const audit = await auditResources(resources, { fixedParams, only: 'endpoint' })
    return (await tryOnRows(resources, audit, { fixedParams, now }, engine)).endpoints[0]
  }

  /** Cases that are one pipe over the common sources share a project, since building takes most of the time. */
  async function namesWhere(truth, isSeen) {
    const chosen = cases.filter((each) => each.truth === truth)
    const plain = chosen.filter(({ files, fixed }) => Object.keys(files).length === 1 && fixed.join() === 'org_id')
    const pipes = plain.map(({ name, files }) => [`endpoints/case_${name}.pipe`, files['endpoints/endpoint.pipe']])
    const resources = new Resources(loadProject({ ...sources, ...Object.fromEntries(pipes) }))
    const options = { fixedParams: ['org_id'], now }
    const { endpoints } = await tryOnRows(resources, await auditResources(resources, options), options, engine)
    expect(endpoints).toHaveLength(plain.length)
    for (const { name, files, fixed } of chosen.filter((each) => !plain.includes(each)))
      endpoints.push({ ...(await tried(files, fixed)), pipe: name })
    return endpoints.filter(({ rows }) => rows.isSeen === isSeen).map(({ pipe }) => pipe)
  }

  it('sees 95% of the leaks', { timeout: 120_000 }, async () => {
    const missed = await namesWhere('leaks', false)
    const leaks = cases.filter(({ truth }) => truth === 'leaks')
    expect(missed.length, missed.join()).toBeLessThanOrEqual(0.05 * leaks.length)
  })

  it('sees no difference in an isolated pipe', { timeout: 120_000 }, async () => {
    expect(await namesWhere('isolated', true)).toEqual([])
  })

  const endpoint = (sql) => ({ 'endpoints/endpoint.pipe': `NODE result\nSQL >\n    %\n    ${sql}\n\nTYPE endpoint\n` })
  const MINE = 'org_id = {{String(org_id)}}'

  it.each([
    `SELECT any(ts), anyLast(amount), argMax(user_id, org_id), groupArray(amount) FROM events WHERE ${MINE}`,
    `SELECT now64(6), count() FROM events WHERE ${MINE}`,
    `SELECT sum(1 / amount), avg(toFloat32(amount) / 7) FROM events WHERE ${MINE}`,
    `SELECT user_id FROM events WHERE ${MINE} ORDER BY org_id LIMIT 3`,
    `SELECT user_id FROM (SELECT org_id, user_id, count() c FROM events GROUP BY org_id, user_id) WHERE ${MINE} ORDER BY c LIMIT 3`,
  ])('does not count what is arbitrary in %s', async (sql) => {
    expect(await tried(endpoint(sql))).toMatchObject({ verdict: 'isolated', rows: { isSeen: false, tried: 1 } })
  })

  it('sees a leak beside an arbitrary column, and marks the rows of the other tenant', async () => {
    const { rows } = await tried(endpoint('SELECT org_id, now64(6) FROM events GROUP BY org_id'))
    expect(rows.differing).toEqual([{ values: ['"acme_eu"', expect.any(String)], change: 'added', isOthers: true }])
  })

  it.each([
    "user_id = {{String(user, '')}} AND kind = {{String(kind, '')}}",
    'user_id = {{String(user)}} AND kind IN {{Array(kinds)}}',
  ])('sees that a lookup by %s with LIMIT 1 leaks', async (keys) => {
    const lookups = 'SCHEMA >\n    org_id String,\n    user_id String,\n    kind String,\n    n UInt32\n'
    const found = await tried({
      'lookups.datasource': lookups,
      ...endpoint(`SELECT n FROM lookups WHERE ${keys} LIMIT 1`),
    })
    expect(found).toMatchObject({ verdict: 'leaks', rows: { isSeen: true } })
  })

  it('turns an unknown into a leak', async () => {
    const found = await tried(endpoint('SELECT count() FROM events WHERE startsWith(org_id, {{String(org_id)}})'))
    expect(found).toMatchObject({ verdict: 'leaks', code: 'seen-on-rows', rows: { params: { org_id: 'acme' } } })
  })

  it('rests no leak on a guessed tenant column', async () => {
    const found = await tried(cases.find(({ name }) => name === 'other_column_name_forgotten').files)
    expect(found).toMatchObject({ verdict: 'unknown', rows: { isSeen: true, guessed: ['invoices.organization_id'] } })
  })

  it.each([
    ['SELECT rand() FROM events', /rand\(\)/],
    ['SELECT missing FROM events', /missing/],
  ])('says why %s cannot be compared', async (sql, problem) => {
    expect((await tried(endpoint(sql))).rows).toMatchObject({ tried: 0, problem: expect.stringMatching(problem) })
  })
})
