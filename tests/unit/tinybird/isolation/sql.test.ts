// Model-labelled queries. The token fixes org_id.
import { describe, expect, test } from 'vitest'
import { auditOf, MINE, ORG } from '../../../support/isolation.js'

const where = (condition) => `SELECT * FROM events WHERE ${condition}`
const joined = (kind, rest) => `SELECT * FROM events e ${kind} JOIN orders o ${rest}`
const later = (first, filter = MINE) => ({ a: first, b: `SELECT * FROM a WHERE ${filter}` })
const SAME_ORG = 'ON e.org_id = o.org_id'

const CASES = {
  conditions: {
    isolated: [
      where(`${ORG} == \`org_id\``),
      where(`(${MINE} AND kind = 'a') OR (kind = 'b' AND (events.${MINE}))`),
      where(`kind BETWEEN 'a' AND 'b' AND ${MINE} AND NOT kind = 'c'`),
      where(`CASE WHEN kind = 'a' OR kind = 'b' THEN 1 END AND ${MINE}`),
      where(`org_id IN (${ORG})`),
      where('org_id GLOBAL IN {{Array(org_id)}}'),
      where(`has(splitByChar(',', ${ORG}), org_id)`),
      where(`toString(org_id) = CAST(${ORG} AS String)`),
      where(`(kind, org_id) = ('a', toUUID(${ORG}))`),
      where(`org_id = (SELECT ${ORG})`),
      where(`${MINE} OR 1 = 0`),
      where(`${ORG} = '' OR ${MINE}`),
      where(`${MINE} AND kind = ' OR 1' -- OR 1`),
      `SELECT * FROM events PREWHERE ${MINE} WHERE kind = 'a' OR kind = 'b'`,
      `SELECT org_id, count() FROM events GROUP BY org_id HAVING ${MINE}`,
      'SELECT * FROM mine, countries, numbers(3)',
    ],
    leaks: [
      'SELECT interval FROM events',
      'SELECT kind AS over FROM events',
      where(`kind = 'a' OR kind = 'b' AND ${MINE}`),
      where(`NOT ${MINE}`),
      where(`NOT (${MINE})`),
      where(`org_id != ${ORG}`),
      where(`org_id >= ${ORG}`),
      where(`org_id NOT IN (${ORG})`),
      where(`org_id IN (${ORG}, {{String(also, '')}})`),
      where(`user_id = ${ORG}`),
      where(`${ORG} = ${ORG} AND org_id = org_id`),
      where(`1 -- AND ${MINE}`),
      where(`${MINE} OR {{Boolean(everyone)}}`),
      where(`if({{Boolean(everyone)}}, 1, ${MINE})`),
      where(`${MINE} OR {{String(mode, 'own')}} = 'all'`),
      where(`org_id = {{String(tenant)}}`),
      `SELECT countIf(${MINE}), count() FROM events`,
      `SELECT * FROM events ORDER BY ${MINE}`,
    ],
    unknown: [
      where(`org_id LIKE ${ORG}`),
      where(`lower(org_id) = lower(${ORG})`),
      where(`NOT (org_id != ${ORG})`),
      where(`org_id >= ${ORG} AND org_id <= ${ORG}`),
      where(`kind = 'a' ? 1 : 1 AND ${MINE}`),
      where(`kind BETWEEN 'a' AND ${MINE}`),
      where(`${MINE} = 0`),
      where(`${MINE} AND (`),
      `${where(MINE)}; SELECT * FROM orders`,
      `SELECT * FROM merge('ev.*') WHERE ${MINE}`,
      `SELECT joinGet('orders', 'total', user_id) FROM events WHERE ${MINE}`,
      'SELECT * FROM elsewhere.events',
    ],
  },
  aliases: {
    isolated: [
      `SELECT org_id AS owner FROM events WHERE owner = ${ORG}`,
      `SELECT toString(org_id) AS org_id FROM events WHERE ${MINE}`,
      `WITH ${ORG} AS me SELECT * FROM events WHERE org_id = me`,
      `WITH ${MINE} AS is_mine SELECT * FROM events WHERE is_mine`,
      `SELECT kind AS org_id FROM events e WHERE e.${MINE}`,
    ],
    leaks: [
      `SELECT ${ORG} AS org_id, kind FROM events WHERE ${MINE}`,
      `SELECT kind org_id FROM events WHERE ${MINE}`,
      `WITH ${ORG} AS org_id SELECT * FROM events WHERE ${MINE}`,
      later(`SELECT kind AS org_id FROM events`),
      `SELECT any(org_id) AS org_id, count() FROM events HAVING org_id = 'a'`,
    ],
    unknown: [
      `SELECT * FROM events WHERE ${MINE} ORDER BY (kind AS org_id)`,
      `SELECT * FROM events ARRAY JOIN [${ORG}] AS org_id WHERE ${MINE}`,
      `WITH ${ORG} AS org_id SELECT * FROM mine`,
      `SELECT kind AS {{column(name)}} FROM events WHERE ${MINE}`,
    ],
  },
  joins: {
    isolated: [
      joined('INNER', `${SAME_ORG} WHERE e.${MINE}`),
      joined('', `${SAME_ORG} AND o.${MINE}`),
      joined('LEFT', `${SAME_ORG} AND e.user_id = o.user_id WHERE e.${MINE}`),
      joined('LEFT', `ON e.user_id = o.user_id AND o.${MINE} WHERE e.${MINE}`),
      joined('LEFT', `${SAME_ORG} WHERE o.${MINE}`),
      joined('RIGHT', `${SAME_ORG} WHERE o.${MINE}`),
      joined('FULL OUTER', `${SAME_ORG} WHERE e.${MINE}`),
      joined('ANY LEFT', `USING (org_id, user_id) WHERE ${MINE}`),
      joined('CROSS', `WHERE e.${MINE} AND o.org_id = e.org_id`),
      'SELECT * FROM mine m LEFT JOIN orders o ON o.org_id = m.org_id',
      `SELECT * FROM countries JOIN events ON country = code WHERE ${MINE}`,
    ],
    leaks: [
      joined('INNER', `ON e.user_id = o.user_id WHERE e.${MINE}`),
      joined('LEFT', `${SAME_ORG} AND e.${MINE}`),
      joined('LEFT', `${SAME_ORG} AND o.${MINE}`),
      joined('RIGHT', `${SAME_ORG} AND o.${MINE}`),
      joined('FULL', `${SAME_ORG} AND e.${MINE} AND o.${MINE}`),
      joined('LEFT ANTI', `${SAME_ORG} AND o.${MINE}`),
      joined('', `${SAME_ORG} OR e.user_id = o.user_id WHERE e.${MINE}`),
      joined('', `USING user_id WHERE ${MINE}`),
      joined('', `ON e.user_id = o.user_id WHERE e.${MINE} OR o.${MINE}`),
      `SELECT * FROM events a, events b WHERE a.${MINE}`,
      'SELECT * FROM orders o LEFT JOIN mine m ON o.org_id = m.org_id',
      'SELECT * FROM mine FULL JOIN orders USING org_id',
      `SELECT * FROM events e JOIN countries c ON 0 RIGHT JOIN orders o ${SAME_ORG}`,
    ],
  },
  'subqueries, CTEs and unions': {
    isolated: [
      where(`${MINE} AND user_id IN (SELECT user_id FROM orders WHERE ${MINE})`),
      where('org_id IN (SELECT org_id FROM mine)'),
      where(`${MINE} AND (org_id, user_id) IN (SELECT org_id, user_id FROM orders)`),
      `WITH unused AS (SELECT * FROM orders), e AS (SELECT * FROM events) SELECT * FROM e WHERE ${MINE}`,
      `WITH events AS (${where(MINE)}) SELECT * FROM events`,
      `SELECT * FROM (SELECT org_id, kind FROM events UNION ALL SELECT org_id, total FROM orders) WHERE ${MINE}`,
    ],
    leaks: [
      where(`${MINE} AND user_id IN (SELECT user_id FROM orders)`),
      where(`user_id IN (SELECT user_id FROM orders WHERE ${MINE})`),
      where(`${MINE} AND user_id IN orders`),
      `SELECT (SELECT count() FROM events) FROM events WHERE ${MINE}`,
      `WITH e AS (SELECT * FROM events) SELECT kind FROM e WHERE ${MINE} UNION ALL SELECT kind FROM e`,
      `SELECT user_id FROM orders UNION ALL SELECT user_id FROM events WHERE ${MINE}`,
      `SELECT * FROM (SELECT org_id, user_id FROM events UNION ALL SELECT user_id, org_id FROM orders) WHERE ${MINE}`,
      `SELECT user_id FROM mine EXCEPT SELECT user_id FROM orders`,
      `SELECT * FROM numbers((SELECT count() FROM orders))`,
    ],
    unknown: [
      `SELECT * FROM events e WHERE ${MINE} AND EXISTS (SELECT 1 FROM orders o WHERE o.org_id = e.org_id)`,
      `WITH RECURSIVE r AS (SELECT * FROM mine UNION ALL SELECT * FROM r) SELECT * FROM r`,
    ],
  },
  'a filter in a later node': {
    isolated: [
      later('SELECT org_id, count() FROM events GROUP BY org_id'),
      later('SELECT DISTINCT org_id AS owner FROM events', `owner = ${ORG}`),
      later('SELECT * EXCEPT (kind), count() OVER (PARTITION BY org_id, kind) FROM events'),
      later(`SELECT e.org_id AS org_id, total FROM events e JOIN orders o ${SAME_ORG} WHERE o.${MINE}`),
      later(`SELECT e.org_id AS org_id, total FROM events e JOIN orders o ${SAME_ORG}`),
      later(`SELECT org_id, total FROM events LEFT JOIN orders USING (org_id)`),
    ],
    leaks: [
      later('SELECT any(org_id) AS org_id, count() FROM events GROUP BY kind'),
      later('SELECT org_id, count() OVER () AS everyone FROM events'),
      later('SELECT org_id, neighbor(kind, 1) FROM events'),
      later('SELECT org_id, (SELECT count() FROM events) FROM events'),
      later('SELECT e.org_id AS org_id, total FROM events e JOIN orders o USING user_id'),
      later(`SELECT ${ORG} AS org_id, count() FROM events`),
    ],
    unknown: [later('SELECT * FROM events ORDER BY kind LIMIT 10')],
  },
}

describe.each(Object.entries(CASES))('%s', (_, byVerdict) => {
  const cases = Object.entries(byVerdict).flatMap(([verdict, queries]) => queries.map((query) => [verdict, query]))
  test.each(cases)('%s: %j', async (verdict, query) => expect((await auditOf(query)).verdict).toBe(verdict))
})
