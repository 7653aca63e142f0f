import fc from 'fast-check'
import { expect, test } from 'vitest'
import { csvRows, ndjsonRows } from '../../../../src/lib/tinybird/run/fixture.ts'
import { parseJsonPath } from '../../../../src/lib/tinybird/datafile/json-path.ts'
import { valuesOf } from '../../../../src/lib/tinybird/run/json-path.ts'

const column = (name, type, rest) => ({ name, type, ...rest })
const brief = (rows) => [...rows].map(({ line, fields, reason }) => [line, reason ?? fields.join()])
const one = (type, jsonPath, line, rest) => brief(ndjsonRows(line, [column('c', type, { jsonPath, ...rest })]))[0][1]

test.each([
  ['UInt64', '$.a.b-c', '{"a":{"b-c":18446744073709551615}}', '18446744073709551615'],
  ['String', "$['a.b'][1]", '{"a.b":["x","y"]}', '"y"'],
  ['String', '$.a', '{"a":{"n":1.50}}', '"{\\"n\\":1.50}"'],
  ['String', '$', '{"a":1}', '"{\\"a\\":1}"'],
  ['Array(UInt8)', '$.a[:].n', '{"a":[{"n":1},{"n":2}]}', '[1,2]'],
  ['Nullable(String)', '$.a', '{"a":null}', 'null'],
  ['Int8', undefined, '{"c":1,"c":-128}', '-128'],
  ['DateTime', '$.a', '{"a":1700000000123}', '"2023-11-14T22:13:20.123Z"'],
  ['DateTime64(3)', '$.a', '{"a":1700000000}', '"2023-11-14T22:13:20Z"'],
  [
    'Array(DateTime64(6))',
    '$.a',
    '{"a":[1700000000123456, 0]}',
    '["2023-11-14T22:13:20.123456Z","1970-01-01T00:00:00Z"]',
  ],
  ['Date', '$.a', '{"a":"2024-02-29"}', '"2024-02-29"'],
])('%s at %s', (type, path, line, value) => expect(one(type, path, line)).toBe(`"c":${value}`))

test('a column with no value takes its default where it has one', () => {
  for (const type of ['LowCardinality(Nullable(String))', 'Array(String)']) expect(one(type, '$.a', '{}')).toBe('')
  expect(one('String', '$.a', '{"a":null}', { default: "DEFAULT 'x'" })).toBe('')
})

test.each([
  ['String', '{}', '$.a has no value'],
  ['String', '{"a":null}', '$.a has no value'],
  ['UInt8', '{"a":256}', '256 is out of range for UInt8'],
  ['Nullable(UInt64)', '{"a":"-1"}', '-1 is out of range'],
  ['Array(Int8)', '{"a":[1,200]}', '200 is out of range'],
  ['Map(String, Array(UInt8))', '{"a":{"k":[300]}}', '300 is out of range'],
  ['Tuple(x String, y UInt8)', '{"a":{"y":300}}', '300 is out of range'],
  ['Tuple(UInt16, UInt8)', '{"a":[300,301]}', '301 is out of range'],
  ['Nullable(Int32)', '{"a":""}', 'an empty string'],
  ['UUID', '{"a":"user_1"}', '"user_1" is not a UUID'],
  ['Int32', '{"a":1e3}', 'needs a whole number in plain digits, not 1e3'],
  ['DateTime', '{"a":"12"}', 'not a date or a time'],
  ['DateTime', '{"a":"2026-01-01 25:00:00"}', 'not a date or a time'],
  ['DateTime64(3)', '{"a":"2026-01-01T10:61:00Z"}', 'not a date or a time'],
  ['Date', '{"a":20240101}', 'not a date'],
  ['Date', '{"a":"2024/13/45"}', 'not a date'],
  ['Date', '{"a":"2023-02-29"}', 'not a date'],
  ["DateTime('UTC')", '{"a":"1960-01-01 00:00:00"}', 'out of range'],
  ['String', '{"a":', 'not one JSON object'],
  ['String', '[1]', 'not one JSON object'],
])('%s refuses %s', (type, line, reason) => expect(one(type, '$.a', line)).toContain(reason))

const COLUMNS = [column('name', 'String'), column('n', 'UInt8')]

test('CSV is read by its header, or by position, with the lines of the file', () => {
  expect(brief(csvRows('N;extra;name\n1;z;"a;\nb"\n\n;z;c\n2;z\n3;z;\n', COLUMNS))).toEqual([
    [2, '"name":"a;\\nb","n":"1"'],
    [5, 'n has no value, and UInt8 needs one.'],
    [6, 'The row has 2 values, but the header has 3.'],
    [7, '"name":"","n":"3"'],
  ])
  expect(brief(csvRows('name\t1\nb\t2', COLUMNS))).toEqual([
    [1, '"name":"name","n":"1"'],
    [2, '"name":"b","n":"2"'],
  ])
  expect(brief(csvRows('a,1\n"b,2\nc,3', COLUMNS))[1]).toEqual([2, expect.stringContaining('2 lines read as this row')])
})

test('CSV cells hold lists in either spelling, and unused columns are named', () => {
  const unused = []
  const columns = [column('a', 'Array(String)'), column('b', 'Bool')]
  const rows = csvRows(`a,b,c\n"[""x""]",TRUE,\n['it\\'s'], 0,`, columns, (names) => unused.push(...names))
  expect(brief(rows)).toEqual([
    [2, '"a":["x"],"b":true'],
    [3, `"a":["it's"],"b":0`],
  ])
  expect(unused).toEqual(['c'])
})

test('a path finds what JSON.parse finds', () => {
  const name = fc.string({ minLength: 1 }).filter((text) => !text.includes("'"))
  fc.assert(
    fc.property(fc.array(fc.oneof(name, fc.nat(3)), { maxLength: 4 }), fc.jsonValue(), (path, value) => {
      const json = JSON.stringify(
        path.reduceRight(
          (inner, key) => (typeof key === 'number' ? [...Array(key).fill(0), inner] : { [key]: inner }),
          value,
        ),
      )
      const written = `$${path.map((key) => (typeof key === 'number' ? `[${key}]` : `['${key}']`)).join('')}`
      expect(valuesOf(json)(parseJsonPath(written))).toBe(JSON.stringify(value))
    }),
    { seed: 1, numRuns: 300 },
  )
  expect(['a', '$..a', '$.a[?(@.b)]', ''].map(parseJsonPath)).toEqual(Array(4).fill(undefined))
})

test('a member is found in any layout, and the last of two counts', () => {
  fc.assert(
    fc.property(fc.dictionary(fc.string(), fc.jsonValue(), { minKeys: 1 }), (object) => {
      const json = JSON.stringify(object, null, '\t')
      const [first] = Object.keys(object)
      const valueAt = valuesOf(` { ${JSON.stringify(first)} : "earlier" ,${json.slice(1)} `)
      for (const [name, value] of Object.entries(JSON.parse(json))) expect(JSON.parse(valueAt([name]))).toEqual(value)
    }),
    { seed: 1, numRuns: 200 },
  )
})

test('every line of any text is either a row or refused', () => {
  const line = fc.oneof(fc.string(), fc.json(), fc.constant('{"name":"a","n":1}'))
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      const text = lines.join('\n')
      expect([...ndjsonRows(text, COLUMNS)]).toHaveLength(lines.filter((each) => each.trim()).length)
      for (const row of csvRows(text, COLUMNS)) expect(row.reason ?? JSON.parse(`{${row.fields}}`)).toBeTruthy()
    }),
    { seed: 1, numRuns: 300 },
  )
})
