// Model-labelled queries. The token fixes org_id.
import { describe, expect, test } from 'vitest'
import { auditOf, MINE, ORG } from '../../../support/isolation.js'
import { datasource } from '../../../support/project.js'

const replacing = (key) =>
  `${datasource('org_id', 'user_id')}\nENGINE "ReplacingMergeTree"\nENGINE_SORTING_KEY "${key}"\n`
const FILES = { 'by_user.datasource': replacing('user_id'), 'by_org.datasource': replacing('(user_id, org_id)') }

const where = (condition) => `SELECT * FROM events WHERE ${condition}`
const joined = (kind, on, rest = '') =>
  `SELECT e.org_id AS org_id, total FROM events e\n${kind} JOIN orders o ON ${on} ${rest}`
const later = (first) => ({ a: first, b: `SELECT * FROM a WHERE ${MINE}` })
const [SAME_USER, SAME_ORG] = ['e.user_id = o.user_id', 'e.org_id = o.org_id']
const BOTH_MINE = `WHERE e.${MINE} AND o.${MINE}`
const PICKING = ['ANY', 'ANY LEFT', 'ANY RIGHT', 'LEFT SEMI', 'RIGHT SEMI', 'ASOF', 'ASOF LEFT']
const keys = (table) => `SELECT org_id, user_id FROM ${table}`

test.each([
  ...PICKING.map((kind) => joined(kind, SAME_ORG, BOTH_MINE)),
  later(joined('ANY LEFT', SAME_ORG)),
  `SELECT * FROM mine m LEFT JOIN orders o ON m.user_id = o.user_id WHERE o.org_id = m.org_id`,
  joined('ANY LEFT', `${SAME_USER} AND o.${MINE}`, `WHERE e.${MINE}`),
  joined('FULL', SAME_ORG, `WHERE e.${MINE} OR o.${MINE}`),
  `SELECT * FROM events ANY LEFT JOIN countries ON country = code WHERE ${MINE}`,
  `SELECT * FROM by_org FINAL WHERE ${MINE}`,
  `${keys('mine')} INTERSECT ${keys('orders')}`,
  `${keys('orders')} INTERSECT ${keys('mine')}`,
  `${keys('mine')} EXCEPT ${keys('orders')}`,
  `${keys('mine')} UNION ALL ${keys('orders')} INTERSECT ${keys('mine')}`,
])('isolated: %j', async (nodes) => expect((await auditOf(nodes, FILES)).verdict).toBe('isolated'))

test.each([
  `${keys('orders')} EXCEPT ${keys('mine')}`,
  `${keys('orders')} UNION ALL ${keys('orders')} INTERSECT ${keys('mine')}`,
  `${keys('mine')} INTERSECT SELECT user_id, org_id FROM orders`,
  joined('FULL', SAME_USER, `WHERE e.${MINE} OR o.${MINE}`),
  joined('LEFT ANTI', SAME_USER, `WHERE e.${MINE}`),
  where(`org_id IN (${ORG}, {{String(also, 'global')}})`),
  where(`org_id = 'global' OR kind = 'a'`),
  where(`org_id IN ('global', 'demo')`),
  `SELECT * FROM mine m FULL JOIN orders o ON m.org_id = o.org_id WHERE m.${MINE} OR total > 0`,
  `SELECT * FROM countries LEFT JOIN events ON country = code WHERE org_id IN (${ORG}, '')`,
])('leaks: %j', async (nodes) => expect((await auditOf(nodes, FILES)).verdict).toBe('leaks'))

describe('an unknown names its construct', () => {
  test.each([
    ...PICKING.map((kind) => [joined(kind, SAME_USER, BOTH_MINE), 'join-picks-first', `${kind} JOIN picks`]),
    [later(joined('ANY LEFT', SAME_USER, 'WHERE e.org_id = o.org_id')), 'join-picks-first', 'a row of orders'],
    [`SELECT * FROM events ANY JOIN countries ON country = code WHERE ${MINE}`, 'join-picks-first', 'a row of events'],
    [`SELECT * FROM by_user FINAL WHERE ${MINE}`, 'final-merges-tenants', '(user_id), which lacks org_id'],
    [`SELECT * FROM by_user WHERE ${MINE} SETTINGS final = 1`, 'final-merges-tenants', 'by_user'],
    [later('SELECT org_id, count() FROM events GROUP BY org_id WITH TOTALS'), 'mixes-before-filter', 'WITH TOTALS'],
    [`SELECT org_id FROM events GROUP BY org_id WITH TOTALS HAVING ${MINE}`, 'mixes-before-filter', 'in HAVING'],
    [where(`org_id IN (${ORG}, 'global')`), 'shared-rows', "'global'"],
    [where(`(${MINE} OR org_id = '') AND kind = 'a'`), 'shared-rows', "''"],
    [where(`lower(org_id) = lower(${ORG})`), 'filter-not-understood', 'lower()'],
    [where(`org_id LIKE ${ORG}`), 'filter-not-understood', 'LIKE'],
    [where(`org_id >= ${ORG} AND org_id <= ${ORG}`), 'filter-not-understood', '>='],
    [later('SELECT * FROM events LIMIT 10'), 'mixes-before-filter', 'LIMIT runs'],
    [later('SELECT * FROM events LIMIT 1 BY kind'), 'mixes-before-filter', 'LIMIT BY runs'],
    ['SELECT * FROM mine PASTE JOIN countries', 'sql-not-understood', 'PASTE JOIN'],
  ])('%j', async (nodes, code, words) => {
    const expected = { verdict: 'unknown', code, reason: expect.stringContaining(words), fix: expect.any(String) }
    expect(await auditOf(nodes, FILES)).toMatchObject(expected)
  })
})

// The '' of an unmatched row equals that of another, so such a filter keeps the rows that found no match.
test.each([
  'SELECT * FROM events e LEFT JOIN mine m ON e.org_id = m.org_id WHERE m.org_id = m.org_id',
  'SELECT * FROM countries LEFT JOIN mine m ON code = m.country LEFT JOIN orders o ON code = o.total WHERE o.org_id = m.org_id',
  {
    a: 'SELECT code, org_id FROM countries LEFT JOIN mine ON code = country',
    b: 'SELECT * FROM a LEFT JOIN orders o ON code = o.total WHERE o.org_id = a.org_id',
  },
])('not isolated: %j', async (nodes) => expect((await auditOf(nodes)).verdict).toBe('unknown'))
