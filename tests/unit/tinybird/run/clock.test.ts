import { expect, test } from 'vitest'
import { readsClock } from '../../../../src/lib/tinybird/run/clock.ts'
import { runQuery } from '../../../../src/lib/tinybird/run/engine.ts'
import { describeNative, nativeEngine } from '../../../support/engine.js'

test.each(["SELECT 'now()', now, t.today() -- now()", 'SELECT day AS current_date ORDER BY current_date'])(
  '%s reads no clock',
  (sql) => expect(readsClock(sql)).toBe(false),
)

describeNative('a pinned clock', () => {
  const engine = nativeEngine({ clock: Date.parse('2020-03-01T23:30:00.250Z') })

  test.each([
    ['now()', 'DateTime', '2020-03-01 23:30:00'],
    ["now('Asia/Tokyo')", "DateTime('Asia/Tokyo')", '2020-03-02 08:30:00'],
    ['now64()', 'DateTime64(3)', '2020-03-01 23:30:00.250'],
    ["now64(6, 'UTC')", "DateTime64(6, 'UTC')", '2020-03-01 23:30:00.250000'],
    ['toStartOfMonth(today())', 'Date', '2020-03-01'],
    ['yesterday()', 'Date', '2020-02-29'],
    ['current_date', 'Date', '2020-03-01'],
    ['UTCTimestamp()', "DateTime('UTC')", '2020-03-01 23:30:00'],
  ])('%s keeps its name and type', async (name, type, value) => {
    expect(await engine.select(`SELECT ${name}`, 1)).toMatchObject({
      columns: [{ name, type }],
      rows: [[`"${value}"`]],
    })
  })

  test('it reaches defaults and views', async () => {
    const definition = (kind, name, sql) => ({ kind, name, file: name, sql })
    const steps = [
      definition('table', 'a', 'CREATE TABLE a (n UInt8, made Date DEFAULT TODAY( )) ENGINE = Memory'),
      definition('table', 'b', 'CREATE TABLE b (made Date, seen DateTime) ENGINE = Memory'),
      {
        ...definition('view', 'v', 'CREATE MATERIALIZED VIEW v TO b AS SELECT made, now() AS seen FROM a'),
        target: 'b',
      },
      {
        kind: 'load',
        name: 'a',
        file: 'a',
        id: '',
        columns: [{ name: 'n', type: 'UInt8' }],
        content: new Blob(['{"n":1}']),
      },
    ]
    expect((await runQuery(engine, steps, 'SELECT * FROM b', 9)).rows).toEqual([
      ['"2020-03-01"', '"2020-03-01 23:30:00"'],
    ])
  })
})
