import { expect, test } from 'vitest'
import { error, info, warning } from '../../../../src/lib/finding.ts'
import { gatherProblems } from '../../../../src/lib/tinybird/problems/gather.ts'

const place = (file, line) => ({ file, line, column: 1, range: { from: line, to: line } })
const at = (file, line, finding) => ({ ...finding, location: place(file, line) })
const codesOf = (checks) => gatherProblems(checks).findings.map(({ code }) => code)

test('one mistake in many places is listed and counted once, and underlined everywhere', () => {
  const unknown = (name) => warning('table-unknown', `${name} is unknown.`)
  const lint = [at('a.pipe', 3, unknown('hits')), at('b.pipe', 4, unknown('hits')), at('b.pipe', 5, unknown('shops'))]
  const { findings, grouped, counts } = gatherProblems({ lint })
  expect(findings).toEqual(lint)
  expect(grouped).toEqual([
    { ...lint[0], alsoAt: [place('b.pipe', 4)] },
    { ...lint[2], alsoAt: [] },
  ])
  expect(counts).toEqual({ error: 0, warning: 2, info: 0 })
})

test('syntax errors that read alike stay apart', () => {
  const sql = ['a.pipe', 'b.pipe'].map((file) => at(file, 3, error('sql-invalid', 'Syntax error at `)`.')))
  expect(gatherProblems({ lint: [], sql }).counts.error).toBe(2)
})

test('a syntax error that follows from a lint error is left out', () => {
  const lint = [at('a.pipe', 3, error('template-marker-missing', 'No %.'))]
  const syntax = error('sql-invalid', 'Syntax error.')
  expect(codesOf({ lint, sql: [at('a.pipe', 5, syntax)] })).toEqual(['template-marker-missing'])
  expect(codesOf({ lint, sql: [at('b.pipe', 3, syntax)] })).toEqual(['template-marker-missing', 'sql-invalid'])
})

test('a file is marked with its worst problem from any check', () => {
  const { worstByFile } = gatherProblems({
    lint: [at('a.pipe', 1, warning('w', '')), at('c.pipe', 1, info('i', ''))],
    sql: [at('a.pipe', 2, error('e', ''))],
    isolation: [at('a.pipe', 3, warning('w', '')), at('b.pipe', 3, warning('w', ''))],
  })
  expect(worstByFile).toEqual({ 'a.pipe': 'error', 'b.pipe': 'warning' })
})
