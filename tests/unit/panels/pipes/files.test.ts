import fc from 'fast-check'
import { expect, test } from 'vitest'
import { applied, changesOf, withEdits, withSaved } from '../../../../src/panels/pipes/project/changes.ts'
import { pathProblem } from '../../../../src/panels/pipes/files/names.ts'
import { placeFor } from '../../../../src/panels/pipes/files/placement.ts'
import { findByName } from '../../../../src/panels/pipes/search/by-name.ts'
import { findText } from '../../../../src/panels/pipes/search/by-text.ts'
import { search } from '../../../../src/panels/pipes/search/search.ts'

test('edits and saves agree with a plain copy of the files and of the disk', () => {
  const edits = fc.dictionary(fc.constantFrom('a.pipe', 'b.pipe', 'c.pipe'), fc.constantFrom('', 'x', 'y', null))
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), edits)), (steps) => {
    let [held, disk] = [{ 'a.pipe': 'x' }, { 'a.pipe': 'x' }]
    let data = { files: disk, edits: {} }
    for (const [isSave, step] of steps) {
      data = isSave ? withSaved(data, step) : withEdits(data, step)
      if (isSave) disk = applied(disk, step)
      else held = applied(held, step)
      expect(applied(data.files, data.edits)).toEqual(held)
      const differing = Object.keys({ ...held, ...disk }).filter((path) => held[path] !== disk[path])
      const kindOf = (path) => {
        if (!(path in held)) return 'deleted'
        return path in disk ? 'changed' : 'new'
      }
      expect(changesOf(data)).toEqual(
        differing.sort().map((path) => ({ path, kind: kindOf(path), content: held[path] })),
      )
    }
  })
  fc.assert(property, { seed: 1 })
})

const taken = { paths: ['pipes/a.pipe', 'x.incl/b.pipe', 'fixtures/t.csv'], deleted: ['gone.pipe'] }

test.each([
  ['pipes/', /a name/],
  ['../b.pipe', /inside the project/],
  ['/b.pipe', /inside the project/],
  ['pipes\\b.pipe', /cannot contain \\/],
  ['a\u200b.incl', /invisible/],
  ['pipes /b.pipe', /space/],
  [`${'é'.repeat(130)}.incl`, /255/],
  ['.git/b.pipe', /skipped/],
  ['b.txt', /End the name/],
  ['b.yaml', /under tests/],
  ['my pipe.pipe', /letters, digits/],
  ['fixtures/u.csv', /can't be made here/],
  ['pipes/a.pipe', /already exists/],
  ['pipes/A.pipe', /only in case/],
  ['Gone.pipe', /only in case/],
  ['x.incl', /is a folder/],
  ['pipes/a.pipe/b.pipe', /is a file/],
])('%s is refused', (path, message) => expect(pathProblem(path, taken)).toMatch(message))

test.each([['new/b.pipe'], ['gone.pipe'], ['tests/a.yaml'], ['tokenscope.json'], ['fixtures/u.csv', 'fixtures/t.csv']])(
  '%s is allowed',
  (path, from) => expect(pathProblem(path, { ...taken, from })).toBeUndefined(),
)

test('a fixture stays one', () => {
  expect(pathProblem('t.pipe', { ...taken, from: 'fixtures/t.csv' })).toMatch(/A fixture is/)
})

test.each([
  ['n.pipe', 'TYPE ENDPOINT', 'api/n.pipe'],
  ['n.pipe', 'TYPE materialized', 'mv/n.pipe'],
  ['n.pipe', 'TYPE copy', 'api/n.pipe'],
  ['M.pipe', 'TYPE endpoint', 'mv/m.pipe'],
  ['t.datasource', '', 'datasources/t.datasource'],
  ['tests/n.yaml', '', 'tests/n.yaml'],
  ['tokenscope.json', '', 'tokenscope.json'],
])('%s with %j goes to %s', (path, text, place) => {
  const files = { 'api/a.pipe': 'TYPE endpoint', 'api/b.pipe': 'TYPE endpoint', 'mv/m.pipe': 'TYPE materialized' }
  expect(placeFor(path, text, files, 'api/a.pipe')).toBe(place)
})

test('a flat project stays flat', () => {
  expect(placeFor('t.datasource', '', { 'a.pipe': '' }, 'a.pipe')).toBe('t.datasource')
})

test('search finds each matching line, and says exactly when it is cut', () => {
  const text = (maxLength, minLength, ...units) => fc.string({ unit: fc.constantFrom(...units), minLength, maxLength })
  const texts = fc.array(text(30, 0, 'a', 'A', '(', '\\', '*', '\n'), { maxLength: 4 })
  const property = fc.property(texts, text(2, 1, 'a', '(', '\\', '*'), fc.nat(8), (texts, query, limit) => {
    const expected = texts.flatMap((text, file) =>
      text.split('\n').flatMap((line, i) => (line.toLowerCase().includes(query) ? `${file}:${i + 1}` : [])),
    )
    const { files, isCut } = findText(Object.keys(texts), (path) => texts[path], query, limit)
    const places = files.flatMap(({ hits }) => hits.map(({ location }) => location))
    expect(places.map(({ file, line }) => `${file}:${line}`)).toEqual(expected.slice(0, limit))
    expect(isCut).toBe(expected.length > limit)
    for (const { file, range } of places) expect(texts[file].slice(range.from, range.to).toLowerCase()).toBe(query)
  })
  fc.assert(property, { seed: 1 })
})

test('a match in the name comes before one in the folder', () => {
  const found = findByName(['top/a.pipe', 'x/the_old_pages.pipe', 'x/top.pipe', 'x/none.incl'], 'top')
  expect(found).toEqual(['x/top.pipe', 'x/the_old_pages.pipe', 'top/a.pipe'])
})

test('search puts a data source before its fixture', () => {
  const { results } = search(['fixtures/t_1.csv', 't_1.datasource'], () => '', 't_1', 10)
  expect(results.map(({ path }) => path)).toEqual(['t_1.datasource', 'fixtures/t_1.csv'])
})

test('search lists file names, then lines, then names that only have the letters', () => {
  const texts = { 'a.pipe': 'FROM top_pages', 'top_pages_v2.pipe': '', 'top_pages.pipe': '', 'b.pipe': 'tpg' }
  const found = (query) => search(Object.keys(texts), (path) => texts[path], query, 10).results.map(({ path }) => path)
  expect(found('TOP_pages')).toEqual(['top_pages.pipe', 'top_pages_v2.pipe', 'a.pipe'])
  expect(found('tpg')).toEqual(['b.pipe', 'top_pages.pipe', 'top_pages_v2.pipe'])
})
