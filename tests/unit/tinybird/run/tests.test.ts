import fc from 'fast-check'
import { expect, test } from 'vitest'
import { failureOf } from '../../../../src/lib/tinybird/run/errors.ts'
import { compareWithExpected } from '../../../../src/lib/tinybird/run/compare-rows.ts'
import { readResult } from '../../../../src/lib/tinybird/run/result.ts'
import { diffRows } from '../../../../src/lib/tinybird/run/row-diff.ts'
import { canonical } from '../../../../src/lib/tinybird/run/row-text.ts'
import { readTests } from '../../../../src/lib/tinybird/run/test-files.ts'

const resultOf = (rows, cap = 10) =>
  readResult(
    `{"meta":[{"name":"a","type":"T"}],"data":[${rows.map((a) => `{"a":${a}}`)}],"rows":${rows.length},"rows_before_limit_at_least":9}`,
    cap,
  )
const compare = (test, answer) => compareWithExpected(test, answer, async () => ({ kind: 'misordered' }))
const expecting = (expected, status = 200) => ({ status, expected })

test('a result keeps every digit, and says when it is capped', () => {
  const { rows, isCapped, envelope } = resultOf(['18446744073709551615', '2'], 1)
  expect([rows, isCapped]).toEqual([[['18446744073709551615']], true])
  expect(envelope.replace(/\s/g, '')).toBe(
    '{"meta":[{"name":"a","type":"T"}],"data":[{"a":18446744073709551615}],"rows":1}',
  )
})

test('rows are compared by value and in order', async () => {
  expect((await compare(expecting('{ "a": "\\/\\u00e9" }\r\n{"a":1.50}\n'), resultOf(['"/é"', '1.5']))).hasPassed).toBe(
    true,
  )
  expect((await compare(expecting(''), resultOf([]))).hasPassed).toBe(true)
  expect((await compare(expecting(''), resultOf(['1']))).hasPassed).toBe(false)
  expect((await compare(expecting('{"a":2}\n{"a":1}'), resultOf(['1', '2']))).reason).toContain('order')
  expect((await compare(expecting('{"a":1}'), resultOf(['1', '2'], 1))).hasPassed).toBe(false)
  expect((await compare(expecting('{"a":9007199254740993}'), resultOf(['9007199254740992']))).diff).toEqual([
    { sign: '-', text: '{"a":9007199254740993}' },
    { sign: '+', text: '{"a":9007199254740992}' },
  ])
})

test.each([
  ['0.12345678901234567891', '0.12345678901234567892', false],
  ['12345678901234567890.10', '12345678901234567890.1', true],
  ['1e21', '1000000000000000000000', true],
  ['1.5E-7', '0.00000015', true],
  ['10.0', '1', false],
  ['-0.0', '0', true],
])('numbers are compared digit by digit: %s and %s', async (expected, actual, hasPassed) => {
  expect((await compare(expecting(`{"a":${expected}}`), resultOf([actual]))).hasPassed).toBe(hasPassed)
})

test('the one spelling of a number has its value', () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (a) => {
      const spelled = canonical(`{"a":${a.toExponential()}}`)
      expect([JSON.parse(spelled).a, spelled]).toEqual([a + 0, canonical(JSON.stringify({ a }))])
    }),
    { seed: 1, numRuns: 500 },
  )
})

test('a diff shows only the columns that differ, and whole rows where one is missing', () => {
  const row = (id, n, rest) => JSON.stringify({ id, wide: 'w', n, ...rest })
  const expected = [row(1, 1), row(2, 2), row(3, 3), row(4, 4), row(5, 5)]
  const { briefDiff } = diffRows(expected, [row(1, 1), row(2, 9), row(3, 3, { more: 1 }), row(4, 4)])
  expect(briefDiff.map(({ sign, text }) => `${sign} ${text}`)).toEqual([
    '  … 1 matching row',
    '- row 2: {"n":2}',
    '+ row 2: {"n":9}',
    '- row 3: {}',
    '+ row 3: {"more":1}',
    '  … 1 matching row',
    `- ${row(5, 5)}`,
  ])
})

test('a 400 with no text is fragile', async () => {
  const typo = { status: 400, error: 'Unknown identifier `pth`.', code: 'UNKNOWN_IDENTIFIER' }
  for (const text of [undefined, '', '\n'])
    expect(await compare(expecting(text, 400), typo)).toMatchObject({ hasPassed: true, isFragile: true })
  expect((await compare(expecting('pth', 400), typo)).isFragile).toBeUndefined()
  expect((await compare(expecting(undefined, 422), { status: 422, error: 'No.' })).isFragile).toBeUndefined()
})

test('a 200 with no expected rows is fragile', async () => {
  expect(await compare(expecting(undefined), resultOf(['1']))).toMatchObject({ hasPassed: true, isFragile: true })
})

test('a status is compared, and an expected error too', async () => {
  const refusal = { status: 400, error: 'No org.' }
  const passes = [
    expecting(undefined, 400),
    expecting('{"error":"No org."}', 400),
    expecting('Other', 400),
    expecting(''),
  ]
  const outcomes = await Promise.all(passes.map((each) => compare(each, refusal)))
  expect(outcomes.map(({ hasPassed }) => hasPassed)).toEqual([true, true, false, false])
  expect((await compare(expecting('', 400), { ...refusal, code: 'UNKNOWN_TABLE' })).hasPassed).toBe(false)
  expect((await compare(expecting('', 400), resultOf([]))).reason).toBe('HTTP 200, not 400.')
})

test('it says where tb test run would decide otherwise', async () => {
  const noteOf = async (test, answer) => (await compare(test, answer)).tbNote
  const refusal = { status: 400, error: 'No org.' }
  expect(await noteOf(expecting('{"a":1.5}\n'), resultOf(['1.5']))).toBeUndefined()
  expect(await noteOf(expecting('{"a":"\\/"}\n'), resultOf(['"/"']))).toBeUndefined()
  expect(await noteOf(expecting(''), resultOf([]))).toBeUndefined()
  expect(await noteOf(expecting('{"a":1.50}\n'), resultOf(['1.5']))).toMatch(/would fail.*\{"a":1\.5\}/)
  expect(await noteOf(expecting('{"a":1}'), resultOf(['1']))).toContain('line break')
  expect(await noteOf(expecting('{"a":1}\n', 400), resultOf(['1']))).toContain('would pass')
  expect(await noteOf(expecting('{"a":2}\n', 400), resultOf(['1']))).toBeUndefined()
  expect(await noteOf(expecting('No org.', 400), refusal)).toBeUndefined()
  expect(await noteOf(expecting('org', 400), refusal)).toContain('whole error')
})

test('a test file gives its pipe, requests and places', () => {
  const text =
    '# c\n- name: 1\n  parameters: a=1&b=x\n    y\n  expected_http_status: 404\n- name: b\n  parameters:\n    n: 010\n  expected_result: ""\n- x\n'
  expect(readTests('tests/top.yaml', text)).toMatchObject([
    { name: '1', pipe: 'top', params: { a: '1', b: 'x y' }, status: 404, expected: undefined, location: { line: 2 } },
    { params: { n: '010' }, status: 200, expected: '' },
    { problem: 'A test needs a name.' },
  ])
  expect(readTests('tests/a.yml', '- name: a\n  result: x')[0].problem).toContain('result is not a field')
  expect(readTests('tests/a.yml', '- name: a\n---\n- name: b')[0].problem).toContain('Remove this "---"')
  expect(readTests('tests/a.yml', '- name: a\n\tb: [')[0].problem).toContain('not valid YAML')
  expect(readTests('tests/a.yml', '- name: a\n  expected_results: x')[0].problem).toContain('expected_results')
  expect(readTests('tests/a.yml', 'name: a')[0].problem).toContain('a list')
})

test('any text gives tests or problems', () => {
  const piece = fc.oneof(
    fc.string({ maxLength: 3 }),
    fc.constantFrom('\n- ', '\n  ', 'name: ', 'parameters: ', 'expected_result: ', '&a ', '*a', '|', '['),
  )
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => {
      for (const { name } of readTests('tests/a.yaml', pieces.join(''))) expect(name).toBeTypeOf('string')
    }),
    { seed: 1, numRuns: 1000 },
  )
})

test("ClickHouse's errors lose the quoted query, and only they are answers", () => {
  const message =
    "Code: 47. DB::Exception: Unknown identifier `pth` in scope SELECT pth FROM t. Maybe you meant: ['path']. (UNKNOWN_IDENTIFIER)"
  expect(failureOf(new Error(message))).toEqual({
    status: 400,
    error: "Unknown identifier `pth`. Maybe you meant: ['path']",
    code: 'UNKNOWN_IDENTIFIER',
    codeNumber: 47,
  })
  expect(() => failureOf(new Error('Aborted(OOM)'))).toThrow('OOM')
})
