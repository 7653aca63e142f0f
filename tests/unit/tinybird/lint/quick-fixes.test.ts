import fc from 'fast-check'
import { expect, test } from 'vitest'
import { loadProject } from '../../../../src/lib/index.ts'

const TABLE = { 'visits.datasource': 'SCHEMA >\n    k String\n' }
const template = (sql) => `SQL >\n    %\n    SELECT k\n\n    # why\n    FROM visits WHERE ${sql}\n`

/** The body of a node, each with one mistake that has a quick fix. */
const MISTAKES = [
  template("k = '{{String(x)}}'"),
  template("k = '{{String(\n        x)}}'"),
  template('{{UUID(x)}}'),
  template('{% if defind(x) %}1{% end %}'),
  template('{% if x %}1{% endif %}'),
  template('{% if x = "a" %}1{% end %}'),
  template("k IN {{Array(colors, 'black')}}"),
  template('{{Boolean(x, true)}}'),
  template('{{Date(x, 20240101)}}'),
  template('{{sql_and(k=String(x))}}'),
  template('{% for each in x %}1{% end %}'),
  template('{% set y = x %}1'),
  template('1 -- {{String(x)}}'),
  template('k = ‘é’'),
  'SQL >\n    SELECT {{String(x)}}\n',
  'SQL >\n    SELECT 1\n    FROM visitz\n',
  'SQL >\n    SELECT 1\nTYPE endpoint\nTAGZ a\n',
]

const applied = (text, { range, insert }) => text.slice(0, range.from) + insert + text.slice(range.to)
const placeOf = ({ code, location: { file, line, column } }) => `${code} ${file}:${line}:${column}`

const projects = fc
  .record({ body: fc.constantFrom(...MISTAKES), above: fc.constantFrom('', '# é\n\n'), isIncluded: fc.boolean() })
  .map(({ body, above, isIncluded }) => {
    const node = `${above}NODE q\n${body}`
    return isIncluded ? { 'a.pipe': '\n\nINCLUDE "q.incl"\n', 'q.incl': node } : { 'a.pipe': node }
  })

test('a quick fix does the same to a file however it was saved, and removes its finding', () => {
  const forms = [fc.constantFrom('\n', '\r\n', '\r'), fc.constantFrom('', '\uFEFF')]
  fc.assert(
    fc.property(projects, ...forms, (clean, lineEnd, mark) => {
      const save = (text) => mark + text.replaceAll('\n', lineEnd)
      const saved = Object.fromEntries(Object.entries(clean).map(([path, text]) => [path, save(text)]))
      const [expected] = loadProject({ ...TABLE, ...clean }).findings
      const [finding] = loadProject({ ...TABLE, ...saved }).findings
      const { file } = finding.action
      const fixed = applied(saved[file], finding.action)

      expect(placeOf(finding)).toBe(placeOf(expected))
      expect(fixed).toBe(save(applied(clean[file], expected.action)))
      expect(loadProject({ ...TABLE, ...saved, [file]: fixed }).findings.map(placeOf)).not.toContain(placeOf(finding))
    }),
    { seed: 1, numRuns: 400 },
  )
})

test('a fix after a variable lands on the text as it is written', () => {
  const text = `NODE q\n${template("$COLUMN = '{{String(x)}}'")}`
  const [{ action }] = loadProject({ 'a.pipe': text }, { env: { COLUMN: 'a_much_longer_name' } }).findings
  expect(applied(text, action)).toBe(text.replaceAll("'", ''))
})

test.each([
  ['a variable', "k = '{{String($NAME)}}'"],
  ['a comment line', "k = '{{String(\n    # why\n    x)}}'"],
])('no fix is offered that would overwrite %s', (_, sql) => {
  const { findings } = loadProject({ 'a.pipe': `NODE q\n${template(sql)}` }, { env: { NAME: 'x' } })
  expect(findings.find(({ code }) => code === 'tag-in-quotes')).not.toHaveProperty('action')
})
