import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readDeclarations, withDeclaration } from '../../../../src/lib/tinybird/project/declarations.ts'
import { openFiles, zipFiles } from '../../../../src/lib/tinybird/project/files.ts'
import { loadProject } from '../../../../src/lib/index.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { MINE, projectWith } from '../../../support/isolation.js'
import { datasource } from '../../../support/project.js'

const SHARED = '{ "shared": ["countries"] }'
const COUNTRIES = datasource('code')

test.each([
  ['{\n"shared": [', 'declaration-invalid', 2],
  ['[]', 'declaration-invalid', 1],
  ['['.repeat(100_000), 'declaration-invalid', 1],
  ['{\n"shared": "countries" }', 'declaration-invalid', 2],
  ['{\n\n"tenantColumns": { "events": [] } }', 'declaration-invalid', 3],
  ['{ "crossTenant": {\n"api": "" } }', 'declaration-invalid', 2],
  ['{ "shared": ["a"],\n"tenantColumns": { "a": "b" } }', 'declaration-invalid', 1],
  ['{\n"shard": ["countries"] }', 'declaration-unused', 2],
])('bad text %# shares and excuses nothing, and is placed', (text, code, line) =>
  expect(readDeclarations(text)).toMatchObject({
    shared: [],
    crossTenant: {},
    findings: [{ code, location: { line } }],
  }),
)

test.each([
  [{ shared: ['contries'] }, 'Did you mean countries?'],
  [{ fixedParams: ['orgid'] }, 'Did you mean org_id?'],
  [{ tenantColumns: { events: 'org_di' } }, 'Did you mean org_id?'],
  [{ tenantColumns: { gone: 'org_id' } }, 'Remove it.'],
  [{ crossTenant: { apii: 'For staff.' } }, 'Did you mean api?'],
])('%j is a warning', (declarations, fix) => {
  const files = { 'tokenscope.json': JSON.stringify(declarations) }
  expect(projectWith(`SELECT * FROM events WHERE ${MINE}`, files).findings).toMatchObject([
    { code: 'declaration-unused', severity: 'warning', fix },
  ])
})

test('only a file above every datafile counts', () => {
  const sharedBy = (path) =>
    loadProject({ 'app/data/countries.datasource': COUNTRIES, [path]: SHARED }).declarations?.shared
  expect(sharedBy('tokenscope.json')).toEqual(['countries'])
  expect(sharedBy('app/tokenscope.json')).toEqual(['countries'])
  expect(sharedBy('app/vendor/tokenscope.json')).toBeUndefined()
})

test('it is read from UTF-16, from a zip, and again after an edit', async () => {
  const utf16 = Buffer.from(`\uFEFF${SHARED}\r\n`, 'utf16le')
  const zip = await zipFiles({ 'countries.datasource': COUNTRIES, 'tokenscope.json': new Blob([utf16]) })
  const loaded = new LoadedProject((await openFiles([['project.zip', zip]])).files)
  expect(loaded.resources.declarations.shared).toEqual(['countries'])
  loaded.edit('tokenscope.json', '{}')
  expect(loaded.resources.declarations.shared).toEqual([])
})

test('an answer keeps comments and replaces its opposite', () => {
  const before = '{\n\t// Reviewed\n\t"fixedParams": ["org_id"],\n\t"shared": ["logs"]\n}\n'
  const after = withDeclaration(before, { tenantColumns: { logs: 'owner' } })
  expect(after).toContain('\t// Reviewed\n\t"fixedParams": ["org_id"],\n')
  expect(readDeclarations(after)).toMatchObject({ shared: [], tenantColumns: { logs: ['owner'] }, findings: [] })
  expect(() => withDeclaration('{ "shared": [', { shared: ['a'] })).toThrow('not a JSON object')
})

test('any answers read back, the last one of a source winning', () => {
  const name = fc.oneof(
    fc.constantFrom('a', 'b', '__proto__', 'constructor'),
    fc.string().map((text) => `x${text}`),
  )
  const property = fc.property(fc.array(fc.tuple(name, fc.option(name))), (answers) => {
    let text = ''
    for (const [source, column] of answers)
      text = withDeclaration(text, column ? { tenantColumns: { [source]: column } } : { shared: [source] })
    const { shared, tenantColumns, findings } = readDeclarations(text)
    const read = [
      ...shared.map((each) => [each, null]),
      ...Object.entries(tenantColumns).map(([key, [value]]) => [key, value]),
    ]
    expect([new Map(read), findings]).toEqual([new Map(answers), []])
  })
  fc.assert(property, { seed: 16 })
})

test('no text throws, and findings lie inside it', () => {
  const piece = fc.constantFrom(...'{}[]:,\n', '"shared"', '"crossTenant"', '"tenantColumns"', '"a"', 'null', '//')
  const texts = fc.oneof(
    fc.json(),
    fc.array(piece).map((pieces) => `{${pieces.join('')}}`),
  )
  const property = fc.property(texts, (text) =>
    readDeclarations(text).findings.every(({ location }) => location.range.to <= text.length),
  )
  fc.assert(property, { seed: 16, numRuns: 1000 })
})
