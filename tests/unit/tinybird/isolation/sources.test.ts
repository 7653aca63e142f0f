// Model-labelled projects. The token fixes org_id.
import { describe, expect, test } from 'vitest'
import { auditFindings } from '../../../../src/lib/tinybird/isolation/audit.ts'
import { auditIsolation } from '../../../../src/lib/index.ts'
import { auditOf, MINE, ORG, projectWith } from '../../../support/isolation.js'
import { datasource, pipe } from '../../../support/project.js'

const declared = (declarations) => ({ 'tokenscope.json': JSON.stringify(declarations) })
/** It uses the fixed parameter, so that only the table is in question. */
const beside = (table) => `SELECT (SELECT count() FROM mine), * FROM ${table}`
const outcome = async (...args) => {
  const { verdict, code } = await auditOf(...args)
  return verdict === 'unknown' ? code : verdict
}

describe('an endpoint without the fixed parameter', () => {
  test('is unknown until all that it reads is declared shared', async () => {
    const files = { 'rates.datasource': datasource('currency', 'rate') }
    const sql = 'SELECT * FROM countries, rates'
    const { code, answer } = await auditOf(sql, files)
    expect([code, answer]).toEqual(['fixed-param-unused', { shared: ['countries', 'rates'] }])
    expect(await outcome(sql, { ...files, ...declared({ shared: ['rates'] }) })).toBe('fixed-param-unused')
    expect(await auditOf(sql, { ...files, ...declared(answer) })).toMatchObject({
      verdict: 'isolated',
      reason: 'It reads only countries and rates, declared shared.',
    })
  })

  test.each(['orgId', 'organization_id', 'org', 'orgid', 'ORG_ID'])('is told that it takes %s', async (name) =>
    expect(await auditOf(`SELECT * FROM events WHERE org_id = {{String(${name})}}`)).toMatchObject({
      verdict: 'leaks',
      code: 'look-alike-param',
      reason: expect.stringContaining(`takes ${name}, which the caller chooses; the token fixes org_id`),
    }),
  )

  test('is not told so of an unrelated parameter', async () =>
    expect((await auditOf('SELECT * FROM events WHERE user_id = {{String(user_id)}}')).code).not.toBe(
      'look-alike-param',
    ))
})

test.each([
  ['invoices', ['organization_id', 'due'], 'tenant-like-column'],
  ['invoices', ['workspaceId', 'due'], 'tenant-like-column'],
  ['invoices', ['billing_account_uuid', 'due'], 'tenant-like-column'],
  ['invoices', ['customer_id', 'due'], 'tenant-like-column'],
  ['organizations', ['id', 'label'], 'table-of-tenants'],
  ['dim_companies', ['id', 'label'], 'table-of-tenants'],
  ['lines', ['order_id', 'sku'], 'child-table'],
  ['notes', ['user_id', 'body'], 'child-table'],
  ['users', ['id', 'email'], 'child-table'],
  ['plans', ['plan_id', 'price'], 'isolated'],
  ['currencies', ['id', 'symbol', 'paid'], 'isolated'],
])('%s with %j gives %s', async (name, columns, expected) => {
  const files = {
    [`${name}.datasource`]: datasource(...columns),
    'orders.datasource': datasource('org_id', 'order_id', 'plan_id', 'currency_id'),
  }
  expect(await outcome(beside(name), files)).toBe(expected)
  expect(await outcome(beside(name), { ...files, ...declared({ shared: [name] }) })).toBe('isolated')
})

test('a source that the project lacks proves nothing until it is declared', async () => {
  const sql = `SELECT * FROM elsewhere WHERE ${MINE}`
  const { code, answer } = await auditOf(sql)
  expect([code, answer]).toEqual(['source-without-schema', { tenantColumns: { elsewhere: 'org_id' } }])
  expect(await outcome(sql, declared(answer))).toBe('isolated')
  expect(await outcome('SELECT * FROM elsewhere', declared(answer))).toBe('leaks')
  expect(await outcome(beside('elsewhere'), declared({ shared: ['elsewhere'] }))).toBe('isolated')
})

describe('a child table', () => {
  const files = {
    'projects.datasource': datasource('org_id', 'id', 'label'),
    'views.datasource': datasource('project_id', 'view_id'),
    'clicks.datasource': datasource('view_id', 'target'),
  }
  const MY_PROJECTS = `SELECT id FROM projects WHERE ${MINE}`
  test.each([
    [`SELECT * FROM views WHERE project_id IN (${MY_PROJECTS})`, 'isolated'],
    [`SELECT * FROM views v JOIN projects p ON v.project_id = p.id WHERE p.${MINE}`, 'isolated'],
    [
      `SELECT * FROM clicks WHERE view_id IN (SELECT view_id FROM views WHERE project_id IN (${MY_PROJECTS}))`,
      'isolated',
    ],
    [`SELECT * FROM views WHERE project_id NOT IN (${MY_PROJECTS})`, 'child-table'],
    [`SELECT * FROM views WHERE project_id IN (${MY_PROJECTS}) OR view_id = '1'`, 'child-table'],
    [`SELECT * FROM views WHERE project_id IN (SELECT label FROM projects WHERE ${MINE})`, 'child-table'],
    [`SELECT * FROM views v LEFT JOIN (${MY_PROJECTS}) p ON v.project_id = p.id`, 'child-table'],
    [`SELECT * FROM views v LEFT JOIN projects p ON v.project_id = p.id AND p.${MINE}`, 'child-table'],
    ['SELECT * FROM views WHERE project_id = {{String(project_id)}}', 'child-table'],
    [beside('clicks'), 'child-table'],
  ])('%s: %s', async (sql, expected) => expect(await outcome(sql, files)).toBe(expected))

  test('is not restricted by an id that may repeat from tenant to tenant', async () => {
    const sql = `SELECT * FROM views WHERE project_id IN (${MY_PROJECTS})`
    const projects = `${files['projects.datasource']}\nENGINE "ReplacingMergeTree"\nENGINE_SORTING_KEY "org_id, id"\n`
    expect(await outcome(sql, { ...files, 'projects.datasource': projects })).toBe('child-table')
    const views = datasource('project_id', 'account_id')
    expect(await outcome(sql, { ...files, 'views.datasource': views })).toBe('tenant-like-column')
  })

  test("is restricted through the tenants' own table", async () => {
    const sql = 'SELECT * FROM events WHERE org_id IN (SELECT id FROM orgs WHERE slug = {{String(org_slug)}})'
    const orgs = { 'orgs.datasource': datasource('id', 'slug') }
    expect(await auditOf(sql, orgs, { fixedParams: ['org_slug'] })).toMatchObject({
      verdict: 'isolated',
      reason: expect.stringContaining('No two tenants are taken to have the same orgs.id.'),
    })
  })
})

describe.each(['materialized\nDATASOURCE', 'copy\nTARGET_DATASOURCE'])('the target of TYPE %j', (type) => {
  const filled = (name, sql, ...columns) => ({
    [`fill_${name}.pipe`]: pipe(sql, `TYPE ${type} ${name}`),
    [`${name}.datasource`]: datasource(...columns),
  })
  const READ = `SELECT * FROM totals WHERE ${MINE}`
  const JOINED = 'SELECT e.org_id AS org_id, total AS n FROM events e JOIN orders o ON e.user_id = o.user_id'

  test.each([
    ['SELECT org_id, count() AS n FROM events GROUP BY org_id', 'isolated'],
    [`${JOINED} AND e.org_id = o.org_id`, 'isolated'],
    ['SELECT org_id, label AS n FROM events JOIN countries ON country = code', 'isolated'],
    ['SELECT org_id, kind AS n FROM events WHERE kind > (SELECT max(n) FROM totals)', 'isolated'],
    [JOINED, 'target-mixes-tenants'],
    ['SELECT any(org_id) AS org_id, count() AS n FROM events GROUP BY user_id', 'target-mixes-tenants'],
    ['SELECT user_id AS org_id, kind AS n FROM events', 'target-mixes-tenants'],
    ['SELECT org_id, (SELECT count() FROM orders) AS n FROM events', 'target-mixes-tenants'],
    ['SELECT lower(e.org_id) AS org_id, kind AS n FROM events e', 'target-not-followed'],
  ])('%s: %s', async (sql, expected) =>
    expect(await outcome(READ, filled('totals', sql, 'org_id', 'n'))).toBe(expected),
  )

  test('keeps a tenant that is taken out of a payload', async () => {
    const files = {
      'landing.datasource': datasource('payload'),
      ...filled('totals', "SELECT JSONExtractString(payload, 'org') AS org_id, 1 AS n FROM landing", 'org_id', 'n'),
    }
    expect(await outcome(READ, files)).toBe('isolated')
    expect(await outcome('SELECT * FROM landing', files)).toBe('leaks')
  })

  test.each([
    ['n', 'target-mixes-tenants'],
    ['org_id, n', 'isolated'],
  ])('that sums by %s: %s', async (key, expected) => {
    const files = filled('totals', 'SELECT org_id, kind AS n FROM events', 'org_id', 'n')
    for (const setting of ['ENGINE_SORTING_KEY', 'SORTING_KEY', 'ENGINE_PRIMARY_KEY']) {
      const totals = `${files['totals.datasource']}\nENGINE "SummingMergeTree"\n${setting} "${key}"\n`
      expect(await outcome(READ, { ...files, 'totals.datasource': totals }), setting).toBe(expected)
    }
  })

  test('keeps the tenant under other names, through several pipes', async () => {
    const files = {
      ...filled('second', 'SELECT who AS whose, n FROM first', 'whose', 'n'),
      ...filled('first', 'SELECT org_id AS who, kind AS n FROM events', 'who', 'n'),
    }
    expect(await outcome('SELECT * FROM second', files)).toBe('leaks')
    expect(await outcome(`SELECT * FROM second WHERE whose = ${ORG}`, files)).toBe('isolated')
    expect(await outcome(`SELECT * FROM second WHERE n = ${ORG}`, files)).not.toBe('isolated')
  })

  test('that drops the tenant is unknown, and so is one filled from it', async () => {
    const files = {
      ...filled('totals', 'SELECT kind, count() AS n FROM events GROUP BY kind', 'kind', 'n'),
      ...filled('top', 'SELECT kind FROM totals', 'kind'),
      ...filled('labels', 'SELECT label FROM countries', 'label'),
    }
    expect(await outcome(beside('totals'), files)).toBe('target-without-tenant')
    expect(await outcome(beside('top'), files)).toBe('target-without-tenant')
    expect(await outcome(beside('labels'), files)).toBe('isolated')
  })

  test('that mixes tenants is cleared by a reason, not by a tenant column', async () => {
    const files = filled('totals', JOINED, 'org_id', 'n')
    const column = declared({ tenantColumns: { totals: 'org_id' } })
    expect(await outcome(READ, { ...files, ...column })).toBe('target-mixes-tenants')
    const reason = declared({ crossTenant: { fill_totals: 'User ids are unique.' } })
    expect(await outcome(READ, { ...files, ...reason })).toBe('isolated')
    const later = filled('later', 'SELECT org_id, n FROM totals', 'org_id', 'n')
    expect(await outcome(`SELECT * FROM later WHERE ${MINE}`, { ...files, ...later })).toBe('target-mixes-tenants')
  })
})

test.each([
  ['n', 'final-merges-tenants'],
  ['org_id, n', 'isolated'],
])('FINAL on a target that its view makes, sorted by %s: %s', async (key, expected) => {
  const footer = `TYPE materialized\nDATASOURCE latest\nENGINE "ReplacingMergeTree"\nENGINE_SORTING_KEY "${key}"\n`
  const files = { 'fill.pipe': pipe('SELECT org_id, kind AS n FROM events', footer) }
  expect(await outcome(`SELECT * FROM latest FINAL WHERE ${MINE}`, files)).toBe(expected)
})

describe('declarations', () => {
  const audit = (sql, declarations, options = {}) =>
    auditIsolation(projectWith(sql, declared({ fixedParams: ['org_id'], ...declarations })), options)
  const apiOf = ({ endpoints }) => endpoints.find((each) => each.pipe === 'api')

  test('an endpoint that crosses tenants on purpose keeps its verdict, and is no finding', async () => {
    const result = await audit('SELECT count() FROM events', { crossTenant: { api: 'For staff.' } })
    expect(apiOf(result)).toMatchObject({ verdict: 'leaks', purpose: 'For staff.' })
    expect(auditFindings(result)).toEqual([])
  })

  test('without a reason it is still a leak', async () => {
    const result = await audit('SELECT count() FROM events', { crossTenant: { api: ' ' } })
    expect(auditFindings(result).map(({ code }) => code)).toEqual(['isolation-leak'])
  })

  test('a reason for an isolated endpoint is a warning', async () =>
    expect(auditFindings(await audit('SELECT * FROM mine', { crossTenant: { api: 'For staff.' } }))).toMatchObject([
      { code: 'declaration-unused', severity: 'warning', location: { file: 'tokenscope.json' } },
    ]))

  test('options count over them', async () => {
    const sql = 'SELECT * FROM events'
    expect(apiOf(await audit(sql, { shared: ['events'] })).verdict).toBe('isolated')
    const options = { tenantColumns: { events: ['org_id'] } }
    expect(apiOf(await audit(sql, { shared: ['events'] }, options)).verdict).toBe('leaks')
    expect(apiOf(await audit('SELECT * FROM mine', {}, { fixedParams: ['user_id'] })).verdict).toBe('leaks')
  })
})
