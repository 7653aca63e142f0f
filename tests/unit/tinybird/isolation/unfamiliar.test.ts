// The token fixes org_id. On ClickHouse, queries of the sound forms gave the same rows with and without other tenants'.
import { expect, test } from 'vitest'
import { auditOf, MINE, ORG } from '../../../support/isolation.js'

const later = (first, filter = MINE) => ({ a: first, b: `SELECT * FROM a WHERE ${filter}` })
const COLUMNS = "COLUMNS('org_id|kind')"
const IS_MINE = `WITH (x -> x = ${ORG}) AS is_mine`

test.each([
  later(`SELECT ${COLUMNS} FROM events`),
  later(`SELECT e.${COLUMNS}, count() FROM events e GROUP BY ALL`),
  later(`SELECT org_id, total FROM orders UNION ALL SELECT ${COLUMNS} FROM events`),
  later('SELECT * APPLY(toString) FROM events', `\`toString(org_id)\` = ${ORG}`),
  later('SELECT * REPLACE (toString(org_id) AS org_id) FROM events'),
  later("SELECT * EXCEPT ('^k') FROM events"),
  later("SELECT {{columns(d, 'org_id,kind')}}, count() FROM events GROUP BY {{columns(d, 'org_id,kind')}}"),
  later('SELECT org_id AS k, any(org_id) AS o FROM events GROUP BY 1', `o = ${ORG}`),
  later('SELECT (org_id, kind) AS t FROM events', `t.1 = ${ORG}`),
  later('SELECT toString(org_id) FROM events', `\`toString(org_id)\` = ${ORG}`),
  later(`SELECT ${MINE} AS is_mine FROM events`, 'is_mine = 1'),
  `SELECT total FROM (SELECT ${COLUMNS} FROM mine) a JOIN orders USING org_id`,
  `SELECT * FROM events WHERE COLUMNS('^org_id$') = ${ORG}`,
  `${IS_MINE} SELECT * FROM events WHERE is_mine(org_id)`,
  `${IS_MINE} SELECT * FROM (SELECT * FROM events WHERE is_mine(org_id))`,
  `WITH ${MINE} AS is_mine SELECT * FROM (SELECT * FROM events WHERE is_mine)`,
  `SELECT * FROM events ARRAY JOIN [org_id] AS o WHERE o = ${ORG}`,
  `SELECT * FROM events WHERE org_id >= ${ORG} AND (kind != '' AND org_id <= ${ORG})`,
  `SELECT * FROM events JOIN values('o String', ${ORG}) v ON org_id = v.o`,
  `SELECT * FROM events e NATURAL JOIN orders WHERE e.${MINE}`,
  'SELECT * FROM events e WHERE EXISTS (SELECT 1 FROM mine m WHERE m.org_id = e.org_id)',
])('a sound query that is not understood is unknown: %j', async (nodes) =>
  expect((await auditOf(nodes)).verdict).toBe('unknown'),
)

test.each([
  `SELECT ${COLUMNS} FROM events`,
  `${IS_MINE} SELECT * FROM events`,
  "WITH (x -> lower(x)) AS low SELECT * FROM events WHERE low(kind) = 'a'",
  'SELECT kind, count() FROM events GROUP BY kind WITH TOTALS',
  "SELECT * FROM events ARRAY JOIN [kind] AS k WHERE k = 'a'",
  later(`SELECT * REPLACE (${ORG} AS org_id) FROM events`),
  later('SELECT kind, any(org_id) AS o FROM events GROUP BY 1', `o = ${ORG}`),
  'SELECT * FROM events e WHERE EXISTS (SELECT 1 FROM mine m WHERE m.user_id = e.user_id)',
])('such a construct excuses no read that it has no part in: %j', async (nodes) =>
  expect((await auditOf(nodes)).verdict).toBe('leaks'),
)

test.each([
  `WITH (x -> ${ORG}) AS toString SELECT * FROM events WHERE toString(org_id) = ${ORG}`,
  `SELECT * FROM events WHERE CASE -1 WHEN 0 THEN 1 AND ${MINE} AND 1 ELSE 1 END`,
  `SELECT * FROM events WHERE ${MINE} AND ${'NOT '.repeat(400)}user_id IN (SELECT user_id FROM orders)`,
])('and proves nothing: %#', async (sql) => expect((await auditOf(sql)).verdict).not.toBe('isolated'))

test('the name after EXCEPT is no alias', async () =>
  expect((await auditOf(`SELECT * EXCEPT org_id FROM events WHERE ${MINE}`)).verdict).toBe('isolated'))
