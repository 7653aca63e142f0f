// Model-labelled templates. The token fixes org_id.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { auditIsolation, callEndpoint, loadProject } from '../../../../src/lib/index.ts'
import { tryRequest } from '../../../../src/lib/tinybird/isolation/confirm.ts'
import { Tenancy } from '../../../../src/lib/tinybird/isolation/tenants.ts'
import { Resources } from '../../../../src/lib/tinybird/project/resources.ts'
import { auditOf, MINE, ORG, projectWith } from '../../../support/isolation.js'
import { datasource, pipe } from '../../../support/project.js'

const EVENTS = 'SELECT * FROM events'
const unless = (test) => `${EVENTS} {% if ${test} %}{% else %} WHERE ${MINE} {% end %}`
const thirty = (make) =>
  Array.from({ length: 30 }, (_, i) => `{% if defined(f${i}) %} ${make(`{{String(f${i})}}`, i)} {% end %}`).join('\n')

test.each([
  `${EVENTS} WHERE ${MINE} ${thirty((value) => `AND (kind = ${value} OR country = ${value})`)}`,
  `${EVENTS} WHERE ${thirty((value) => `kind != ${value} AND`)} ${MINE}`,
  `${EVENTS} WHERE ${MINE} AND (0 ${thirty((value) => `OR kind = ${value}`)})`,
  `SELECT org_id ${thirty((value, i) => `, ${value} AS c${i}`)} FROM events WHERE ${MINE}`,
  `${EVENTS} WHERE ${MINE} ${thirty((value) => `AND user_id IN (SELECT user_id FROM orders WHERE ${MINE} AND total = ${value})`)}`,
  `${EVENTS} WHERE 1 ${thirty((value) => `AND kind = ${value}`)} {% if a %} AND ${MINE} {% else %} AND org_id IN (${ORG}) {% end %}`,
  `${EVENTS} WHERE 1 {% if defined(a) %} AND ${MINE} {% end %} {% if not defined(a) %} AND ${MINE} {% end %}`,
  `{% if mode not in ['a', 'b'] %}{{error('no')}}{% end %} ${unless("mode == 'all'")}`,
  `{% set tenant = String(org_id) %} {% if defined(org_id) %}{% end %} ${EVENTS} WHERE org_id = {{tenant}}`,
  `{% set open = False %} {% if defined(a) %}{% set open = False %}{% end %} ${unless('open')}`,
  `${EVENTS} WHERE ${MINE} {% for k in split_to_array(kinds, '') %} AND kind != {{k}} {% end %}`,
  `${EVENTS} WHERE ${MINE} AND ({% for last, k in enumerate_with_last(split_to_array(kinds)) %} kind = {{k}} {% if not last %} OR {% end %}{% end %})`,
  `${EVENTS} WHERE ${MINE} ORDER BY {{column(sort, 'kind')}} {% if up %} ASC {% else %} DESC {% end %} LIMIT {{Int32(n, 9)}}`,
  `SELECT {{columns(fields, 'kind')}} FROM {% if a %} events {% else %} orders {% end %} WHERE ${MINE}`,
  `${EVENTS} WHERE {{sql_and(kind__in=Array(kinds, defined=False), country=country, org_id=org_id)}}`,
  unless("org_id == '' or not defined(org_id)"),
  unless('Int32(n, 0) > 5 and Int32(n, 0) < 3'),
  {
    a: `${EVENTS} {% if early %} WHERE ${MINE} {% end %}`,
    b: `SELECT * FROM a {% if not early %} WHERE ${MINE} {% end %}`,
  },
])('isolated: %#', async (nodes) => expect(await auditOf(nodes)).toMatchObject({ verdict: 'isolated' }))

test.each([
  [`${EVENTS} WHERE ${MINE} ${thirty((value, i) => `${i === 3 ? 'OR' : 'AND'} kind = ${value}`)}`, ['f3']],
  [`${EVENTS} WHERE ${MINE} ${thirty((value) => `AND kind = ${value} OR country = 'a'`)}`, [expect.any(String)]],
  [
    `${EVENTS} WHERE ${MINE} ${thirty((value, i) => `AND user_id IN (SELECT user_id FROM ${i === 20 ? 'orders' : 'mine'} WHERE user_id = ${value})`)}`,
    ['f20'],
  ],
  [
    `${EVENTS} WHERE 1 ${thirty((value) => `AND kind = ${value}`)} {% if not (defined(f1) and f2 == 'z' and Boolean(f3)) %} AND ${MINE} {% end %}`,
    ['f1', 'f2', 'f3'],
  ],
  [`${EVENTS} WHERE {% if a %} NOT {% end %} ${MINE}`, ['a']],
  [`${EVENTS} WHERE 1 {% if a %} -- {% end %} AND ${MINE}`, ['a']],
  [`SELECT kind {% if a %}, country AS org_id {% end %} FROM events WHERE ${MINE}`, ['a']],
  [`SELECT * FROM mine {% if a %}, orders {% end %}`, ['a']],
  [`SELECT * FROM {% if a %}events{% else %}mine{% end %}`, ['a']],
  [
    `${EVENTS} WHERE org_id IN (${ORG} {% for o in split_to_array(more, '') %}{% if o %}, {{o}}{% end %}{% end %})`,
    ['more'],
  ],
  [`${EVENTS} WHERE org_id = {{String(as_org) if defined(as_org) else String(org_id)}}`, ['as_org']],
  [
    `{% set t = org_id %}{% if defined(org_id) and defined(a) %}{% set t = a %}{% end %} ${EVENTS} WHERE org_id = {{String(t)}}`,
    ['a'],
  ],
  [`${EVENTS} WHERE NOT {{sql_and(org_id=org_id, kind=kind)}}`, []],
  [`${EVENTS} WHERE kind = '{{String(k, 'a')}}' AND ${MINE}`, ['k']],
  [unless('Int32(n, 0) > 100'), ['n']],
  [unless('n == 7'), ['n']],
  [unless("defined(a) and a.lower().startswith('adm')"), ['a']],
  [unless("len(split_to_array(a, '')) > 3"), ['a']],
  [unless('defined(a) and a == b'), ['a', 'b']],
  [unless('true'), ['true']],
  [
    `{% if not defined(day) %}{{error('day is required')}}{% end %} ${unless('everyone')} LIMIT {{Int32(n)}} -- {{Date(day)}}`,
    ['day', 'everyone', 'n'],
  ],
  [
    {
      a: `${EVENTS} {% if not p %} WHERE ${MINE} {% end %}`,
      b: `SELECT * FROM a {% if not r %} WHERE ${MINE} {% end %}`,
    },
    ['p', 'r'],
  ],
])('leaks: %#', async (nodes, needed) => {
  const { verdict, params, read } = await auditOf(nodes)
  expect([verdict, Object.keys(params ?? {}).sort()]).toEqual(['leaks', needed])
  expect(read.sql.slice(read.range.from, read.range.to)).toBe(read.table)
  expect((await callEndpoint(projectWith(nodes), 'api', { params: { ...params, org_id: 'acme' } })).status).toBe(200)
})

test.each([
  [`SELECT * FROM {{table(t)}} WHERE ${MINE}`, 'picks a table'],
  [`SELECT * FROM {{symbol(t)}} WHERE ${MINE}`, 'picks a table'],
  [`${EVENTS} WHERE {{column(c, 'org_id')}} = ${ORG}`, 'column that the caller picks'],
  [`${EVENTS} WHERE ${MINE} ORDER BY {{table(sort)}}`, 'without quotes'],
  [`${EVENTS} WHERE ${MINE} /* {{String(note, '')}} */`, 'inside a string or comment'],
  [`${EVENTS} WHERE org_id = {{org_id + String(suffix, '')}}`, 'changes the value of org_id'],
  [unless("org_id == 'admin'"), 'org_id is "admin"'],
  [unless('int(n) * 7 % 1009 == 5'), 'no filter when `int(n) * 7 % 1009 == 5` is true'],
  [`{% try %} ${EVENTS} WHERE ${MINE} {% except %} SELECT 1 {% end %}`, 'not followed'],
  [`${EVENTS} WHERE ${MINE} {% endif %}`, 'cannot be read'],
  [`SELECT * FROM mine ${thirty((_, i) => `JOIN countries c${i} ON 1`)}`, 'cut short'],
  ['SELECT * FROM api', 'cycle'],
])('unknown: %#', async (nodes, reason) =>
  expect(await auditOf(nodes)).toMatchObject({ verdict: 'unknown', reason: expect.stringContaining(reason) }),
)

test('a leak points to the branch that the request went around', async () => {
  const { location, read } = await auditOf(
    `${EVENTS} WHERE\n{% if defined(user_id) %} user_id = {{String(user_id)}}\n{% else %} ${MINE} {% end %}`,
  )
  expect([read.location.line, location.line]).toEqual([4, 6])
})

describe('which data sources hold tenants', () => {
  const files = {
    'logs.datasource': datasource('id', 'owner'),
    'orgs.datasource': datasource('id', 'plan'),
    'tags.datasource': datasource('id'),
    'camel.datasource': datasource('orgId'),
  }
  const others = {
    ...files,
    'a.pipe': pipe(`SELECT * FROM tags t, orgs o WHERE o.id = toUUID(${ORG})`),
    'b.pipe': pipe(`SELECT * FROM logs WHERE owner IN (${ORG})`),
  }

  test.each([
    ['logs', 'leaks'],
    ['orgs', 'leaks'],
    ['camel', 'leaks'],
    ['tags', 'isolated'],
  ])('a bare read of %s', async (table, verdict) => {
    expect((await auditOf(`SELECT * FROM mine, ${table}`, others)).verdict).toBe(verdict)
  })

  test('the user can overrule that', async () => {
    expect((await auditOf(EVENTS, {}, { tenantColumns: { events: [] } })).verdict).toBe('isolated')
    expect((await auditOf('SELECT * FROM countries', {}, { tenantColumns: { countries: ['code'] } })).verdict).toBe(
      'leaks',
    )
  })

  test('each fixed parameter with a column of its own must restrict it', async () => {
    const options = { fixedParams: ['org_id', 'user_id'] }
    expect((await auditOf(`${EVENTS} WHERE ${MINE}`, {}, options)).verdict).toBe('leaks')
    expect((await auditOf(`${EVENTS} WHERE ${MINE} AND user_id = {{String(user_id)}}`, {}, options)).verdict).toBe(
      'isolated',
    )
  })

  test('a misspelt parameter isolates nothing', async () =>
    expect((await auditOf(EVENTS, {}, { fixedParams: ['ogr'] })).verdict).toBe('unknown'))

  test('a pipe on its own is audited by the column that it compares', async () => {
    const project = loadProject({
      'api.pipe': pipe(`SELECT * FROM t WHERE {% if defined(u) %} u = {{u}} {% else %} tenant = ${ORG} {% end %}`),
    })
    expect((await auditIsolation(project, { fixedParams: ['org_id'] })).endpoints).toMatchObject([
      { verdict: 'leaks', params: { u: 'some_u' }, madeUp: ['u'] },
    ])
  })
})

test('an audit can be cancelled', async () => {
  await expect(auditOf(EVENTS, {}, { signal: AbortSignal.abort() })).rejects.toThrow()
})

test('the verdict agrees with trying every request', async () => {
  const condition = fc.constantFrom('defined(a)', 'not b', "c == 'x'", 'a and c', "b != 'x' or not a", 'flag')
  const text = fc.constantFrom(
    `AND ${MINE}`,
    `AND ${MINE}`,
    "AND kind = 'a'",
    "OR kind = 'b'",
    'AND NOT',
    "AND kind BETWEEN 'a'",
    '= 0',
    'AND (1 OR 2)',
    'AND user_id IN (SELECT user_id FROM orders)',
    '-- ',
    '\n',
    `${MINE} AND`,
    '{% set flag = b %}',
    'UNION ALL SELECT * FROM events WHERE 1',
  )
  const { body } = fc.letrec((tie) => ({
    body: fc.array(fc.oneof({ maxDepth: 2 }, text, tie('block')), { maxLength: 3 }).map((parts) => parts.join(' ')),
    block: fc
      .tuple(condition, tie('body'), fc.option(tie('body')))
      .map(([test, then, other]) => `{% if ${test} %} ${then} ${other ? `{% else %} ${other}` : ''} {% end %}`),
  }))
  const values = [undefined, '', 'x', 'y']
  const requests = values.flatMap((a) => values.flatMap((b) => values.map((c) => ({ a, b, c }))))
  const seen = new Set()
  await fc.assert(
    fc.asyncProperty(body, body, async (before, after) => {
      const sql = `{% set flag = False %}{% if a or b %}{% end %}${EVENTS} WHERE 1 ${before} {% if c != 'y' or a %} AND ${MINE} {% else %} AND org_id IN (${ORG}) {% end %} ${after}`
      const resources = new Resources(projectWith(sql))
      const question = {
        resources,
        tenancy: new Tenancy(resources, ['org_id']),
        fixed: new Map([['org_id', '7310001']]),
      }
      const isLeaky = requests.some((params) => tryRequest(question, resources.pipes.get('api'), params).leak)
      const { verdict } = await auditOf(sql)
      seen.add(verdict)
      if (isLeaky) expect(verdict).toBe('leaks')
    }),
    { seed: 1, numRuns: 250 },
  )
  expect(seen.size).toBe(3)
})
