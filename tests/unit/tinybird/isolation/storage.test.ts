// Model-labelled projects. The token fixes org_id.
import { describe, expect, test } from 'vitest'
import { auditIsolation } from '../../../../src/lib/index.ts'
import { auditOf, MINE, ORG, projectWith } from '../../../support/isolation.js'
import { pipe } from '../../../support/project.js'

const table = (columns, ...settings) =>
  `SCHEMA >\n    ${columns.replaceAll(', ', ',\n    ')}\n\n${settings.join('\n')}\n`
const sorted = (engine, key) => [`ENGINE "${engine}"`, `ENGINE_SORTING_KEY "${key}"`]
const declared = (declarations) => ({ 'tokenscope.json': JSON.stringify(declarations) })
const outcome = async (...args) => {
  const { verdict, code } = await auditOf(...args)
  return verdict === 'unknown' ? code : verdict
}

describe('a table that merges or looks up rows by a key', () => {
  const COLUMNS = 'org_id String, user_id String, at DateTime, n Int8'
  const READ = `SELECT * FROM state WHERE ${MINE}`
  const FAMILY = ['Replacing', 'Summing', 'Aggregating', 'Collapsing', 'VersionedCollapsing', 'ReplicatedReplacing']

  test.each([
    ...FAMILY.map((kind) => sorted(`${kind}MergeTree`, 'user_id')),
    ...['', 'lower(org_id), user_id', 'cityHash64(org_id) % 8', 'org_id_hash'].map((key) =>
      sorted('ReplacingMergeTree(at)', key),
    ),
    ['ENGINE "Join"', 'ENGINE_KEY_COLUMNS "user_id"'],
    ['ENGINE "Join(ANY, LEFT, user_id)"'],
    [
      ...sorted('MergeTree', 'user_id, org_id'),
      'ENGINE_TTL "at + INTERVAL 1 DAY GROUP BY user_id SET org_id = any(org_id)"',
    ],
  ])('proves nothing with %s %s', async (...settings) => {
    const files = { 'state.datasource': table(COLUMNS, ...settings) }
    expect(await outcome(READ, files)).toBe('final-merges-tenants')
    expect(await outcome('SELECT * FROM state', files)).toBe('leaks')
  })

  test.each([
    sorted('MergeTree', 'user_id'),
    sorted('ReplicatedMergeTree', 'user_id'),
    sorted('ReplacingMergeTree', "tuple(user_id, ifNull(`org_id`, ''))"),
    ['ENGINE "Join"', 'ENGINE_KEY_COLUMNS "user_id, org_id"'],
    ['ENGINE "Join(ANY, LEFT, org_id, user_id)"'],
  ])('is fine with %s %s', async (...settings) =>
    expect(await outcome(READ, { 'state.datasource': table(COLUMNS, ...settings) })).toBe('isolated'),
  )

  const files = { 'state.datasource': table(COLUMNS, ...sorted('ReplacingMergeTree', 'user_id')) }

  test('passes that on to what is copied from it', async () => {
    const copied = {
      'fill.pipe': pipe('SELECT * FROM state', 'TYPE copy\nTARGET_DATASOURCE snapshot'),
      'snapshot.datasource': table(COLUMNS),
    }
    expect(await outcome(`SELECT * FROM snapshot WHERE ${MINE}`, { ...files, ...copied })).toBe('final-merges-tenants')
  })

  test('is settled by a reason, not by a tenant column', async () => {
    expect(await outcome(READ, { ...files, ...declared({ tenantColumns: { state: 'org_id' } }) })).not.toBe('isolated')
    const reasoned = { ...files, ...declared({ crossTenant: { state: 'A user is in one organization.' } }) }
    expect(await outcome(READ, reasoned)).toBe('isolated')
    expect(await outcome('SELECT * FROM state', reasoned)).toBe('leaks')
    expect(projectWith(READ, reasoned).findings).toEqual([])
  })

  test.each([
    ['path', 'final-merges-tenants'],
    ['project_id, path', 'isolated'],
  ])("needs the parent's id if it is a child: %s", async (key, expected) => {
    const family = {
      'projects.datasource': table('org_id String, id String'),
      'views.datasource': table('project_id String, path String', ...sorted('ReplacingMergeTree', key)),
    }
    const sql = `SELECT * FROM views WHERE project_id IN (SELECT id FROM projects WHERE ${MINE})`
    expect(await outcome(sql, family)).toBe(expected)
  })
})

test.each([
  ['UInt64', 'UInt32', 'target-mixes-tenants'],
  ['Int32', 'Nullable(UInt8)', 'target-mixes-tenants'],
  ['UInt32', 'Float32', 'target-mixes-tenants'],
  ['String', 'UInt16', 'target-mixes-tenants'],
  ['UUID', 'UInt64', 'target-mixes-tenants'],
  ['UInt16', 'UInt16', 'isolated'],
  ['UInt32', 'Int64', 'isolated'],
  ['UInt64', 'LowCardinality(String)', 'isolated'],
  ['String', 'UUID', 'isolated'],
])('a tenant of %s that is written to %s: %s', async (from, to, expected) => {
  const files = {
    'usage.datasource': table(`org_id ${from}`),
    'daily.datasource': table(`owner ${to}`),
    'fill.pipe': pipe('SELECT org_id AS owner FROM usage', 'TYPE materialized\nDATASOURCE daily'),
  }
  expect(await outcome(`SELECT * FROM daily WHERE owner = ${ORG}`, files)).toBe(expected)
})

test('a writer that narrows the tenant as it renames it is not taken to extract it', async () => {
  const files = {
    'usage.datasource': table('holder UInt64'),
    'daily.datasource': table('org_id UInt16'),
    'fill.pipe': pipe('SELECT toUInt16(holder) AS org_id FROM usage', 'TYPE materialized\nDATASOURCE daily'),
  }
  expect(await outcome(`SELECT * FROM daily WHERE ${MINE}`, files)).toBe('target-mixes-tenants')
})

describe('a table without a tenant column', () => {
  const beside = (name) => `SELECT (SELECT count() FROM mine), * FROM ${name}`

  test.each([
    ['stats', 'shop_domain String, amount Int64, ts DateTime', 'shop_domain, ts'],
    ['stats', 'publisher String, amount Int64', ''],
    ['stats', 'country String, clinic String, amount Int64', 'country'],
    ['stats', 'country String, school_id UInt32, amount Int64', 'country'],
    ['stats', 'country String, shop UInt32', 'country'],
    ['publisher_stats', 'publisher UInt32, amount Int64', 'publisher'],
    ['signups', 'day Date, n UInt64', 'day'],
    ['hits_by_country', 'country String, day Date, n UInt64', 'country, day'],
    ['shipping_rates', 'day Date, carrier_handle String, rate Float64', 'day'],
    ['plans', 'id String, shop_domain String', 'id'],
  ])('is unknown until declared: %s (%s)', async (name, columns, key) => {
    const files = { [`${name}.datasource`]: table(columns, ...sorted('MergeTree', key)) }
    expect(await outcome(beside(name), files)).toBe('not-a-lookup-table')
    expect(await outcome(beside(name), { ...files, ...declared({ shared: [name] }) })).toBe('isolated')
  })

  test.each([
    ['regions', 'code String, motto String, population UInt64', 'code'],
    ['plans', 'id String, name String, updated_at DateTime', 'id'],
    ['fx_rates', 'day Date, base_currency String, currency String, rate Float64', 'currency, day'],
    ['calendar', 'day Date, is_holiday UInt8', 'day'],
    ['event_catalog', 'name String, category String, score Float32', 'name'],
    ['plan_limits', 'plan String, max_events UInt64', 'plan'],
  ])('is shared if it looks like a lookup table: %s', async (name, columns, key) => {
    const files = { [`${name}.datasource`]: table(columns, ...sorted('ReplacingMergeTree', key)) }
    expect(await outcome(beside(name), files)).toBe('isolated')
  })

  test('passes that on to what is filled from it', async () => {
    const files = {
      'stats.datasource': table('shop_domain String, country String, ts DateTime'),
      'regions.datasource': table('country String, n UInt64'),
      'fill.pipe': pipe(
        'SELECT country, count() AS n FROM stats GROUP BY country',
        'TYPE copy\nTARGET_DATASOURCE regions',
      ),
    }
    expect(await outcome(beside('regions'), files)).toBe('target-without-tenant')
  })

  test('does not hide a misspelt or unused parameter', async () => {
    const files = { 'stats.datasource': table('publisher String, ts DateTime') }
    expect(await outcome('SELECT * FROM stats', files)).toBe('fixed-param-unused')
    expect(await outcome('SELECT {{String(ogr)}} AS o, * FROM stats', files, { fixedParams: ['ogr'] })).toBe(
      'no-tenant-column',
    )
  })
})

test('a data source without columns is not listed as one that holds no tenants', async () => {
  const project = projectWith(`SELECT * FROM blank WHERE ${MINE}`, { 'blank.datasource': 'ENGINE MergeTree\n' })
  const { sources, endpoints } = await auditIsolation(project, { fixedParams: ['org_id'] })
  expect(sources.find(({ name }) => name === 'blank').doubt.code).toBe('source-without-schema')
  expect(endpoints.find((each) => each.pipe === 'api').answer).toEqual({ tenantColumns: { blank: 'org_id' } })
})
