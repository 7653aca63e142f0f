import fc from 'fast-check'
import { expect, test } from 'vitest'
import { auditIsolation, callEndpoint, loadProject } from '../../../../src/lib/index.ts'
import { lintNode } from '../../../../src/lib/tinybird/lint/index.ts'
import { columnsAt } from '../../../../src/lib/tinybird/project/completions.ts'
import { definitionAt, readersAt } from '../../../../src/lib/tinybird/project/definitions.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { generateSdkProject } from '../../../support/generated-definitions.js'

const IMPORT = "import { defineDatasource, defineEndpoint, defineKafkaConnection, node, p, t } from '@tinybirdco/sdk'"
const HITS = "export const hits = defineDatasource('hits', { schema: { org_id: t.string() } })"
const endpoint = (sql, name = 'top') => `defineEndpoint('${name}', { nodes: [node({ name: 'q', sql: ${sql} })] })`
const exported = (sql, name = 'top') => `export const ${name} = ${endpoint(sql, name)}`

/** The given lines start at line 3 of src/defs.ts. */
const projectOf = (lines, others = {}) => ({
  'tinybird.config.json': '{ "include": ["src/defs.ts"] }',
  'src/defs.ts': [IMPORT, HITS, ...lines].join('\n'),
  ...others,
})
const found = (files) =>
  loadProject(files).findings.map(
    ({ severity, code, location }) => `${severity} ${code} ${location.file}:${location.line}`,
  )
const applied = (text, { range, insert }) => text.slice(0, range.from) + insert + text.slice(range.to)

test('an endpoint is called and audited, with what params says of its parameters', async () => {
  const sql = '`SELECT * FROM hits WHERE org_id = {{String(org_id)}} LIMIT {{Int32(size)}}`'
  const definition = exported(sql).replace('nodes:', 'params: { size: p.int32().optional(7) }, nodes:')
  const project = loadProject(projectOf([definition]))
  expect(project.pipes).toMatchObject([{ name: 'top', path: 'src/defs.ts', location: { line: 3 } }])
  expect((await callEndpoint(project, 'top', { params: { org_id: 'a' } })).sql).toContain("'a' LIMIT toInt32('7')")
  expect((await auditIsolation(project, { fixedParams: ['org_id'] })).endpoints).toMatchObject([
    { verdict: 'isolated' },
  ])
})

test('a finding points to the line where the text is written, in an imported constant too', () => {
  const lines = ["import { FILTER } from './parts'", exported('`SELECT 1\n  FROM hitz\n  WHERE ${FILTER}`')]
  const files = projectOf(lines, { 'src/parts.ts': "\nexport const FILTER = 'a = ' +\n  '{{Date(day, 20260101)}}'" })
  expect(found(files)).toEqual(['warning default-invalid src/parts.ts:3', 'warning table-unknown src/defs.ts:5'])
})

test.each([
  ["'SELECT {{Date(day, 20260101)}}'", "'SELECT {{Date(day, \\'2026-01-01\\')}}'"],
  ["'SELECT \\'{{String(x)}}\\''", "'SELECT {{String(x)}}'"],
  ['`SELECT \\u{1F600},\r\n\\`a\\` FROM hitz`', '`SELECT \\u{1F600},\r\n\\`a\\` FROM hits`'],
])('a quick fix keeps the string valid: %j', (before, after) => {
  const files = projectOf([exported(before)])
  const [{ action }] = loadProject(files).findings
  expect(applied(files['src/defs.ts'], action)).toBe(projectOf([exported(after)])['src/defs.ts'])
})

test('no quick fix is offered across two strings', () => {
  expect(loadProject(projectOf([exported("'SELECT 1 FROM hi' + 'tz'")])).findings).toEqual([
    expect.not.objectContaining({ action: expect.anything() }),
  ])
})

test.each([
  ['a call', ['const build = () => "SELECT 1"'], 'build()', 'build, which is not a constant'],
  ['a method', [], '["SELECT", 1].join(" ")', '.join'],
  ['the environment', [], '`SELECT ${process.env.COLUMN}`', 'process.env.COLUMN'],
  ['a choice', ['const isNew = true'], 'isNew ? "SELECT 1" : "SELECT 2"', 'isNew ?'],
  ['a variable', ['let query = "SELECT 1"'], 'query', 'query, which is not a constant'],
  ['a changed object', ['const q = { a: "SELECT 1" }', 'q.a = "SELECT 2"'], 'q.a', 'may change q'],
  ['a change by another name', ['const q = ["SELECT 1"]', 'const r = q', 'r.unshift("")'], 'q[0]', 'may change q'],
  ['a cycle', ['const a = b + ""', 'const b = a + ""'], 'a', 'depends on itself'],
  ['a package', ['import { Q } from "@/queries"'], 'Q', 'only relative imports'],
  ['a file outside', ['import { Q } from "../../outside"'], 'Q', 'outside the opened folder'],
  ['a missing file', ['import { Q } from "./gone"'], 'Q', '"./gone"'],
  ['a prototype', [], '"".constructor.constructor("return 1")()', '.constructor'],
  ['a newer SDK', [], 't.newer()', "SDK's newer"],
])('a definition that needs %s gets one finding, and never counts as checked', async (_, lines, sql, reason) => {
  const readers = [exported('"SELECT * FROM top"', 'reader'), exported('"SELECT 1"', 'other')]
  const outside = { '../outside.ts': 'export const Q = "SELECT 1"' }
  const project = loadProject(projectOf([...lines, exported(sql), ...readers], outside))
  expect(project.findings).toMatchObject([
    { severity: 'error', message: expect.stringMatching(/^top was not checked/), location: { line: lines.length + 3 } },
  ])
  expect(project.findings[0].message).toContain(reason)
  expect(project.findings[0].fix).toContain('npx tinybird generate')
  const { endpoints } = await auditIsolation(project, { fixedParams: ['org_id'] })
  const verdicts = Object.fromEntries(endpoints.map(({ pipe, verdict }) => [pipe, verdict]))
  expect(verdicts).toEqual({ top: 'unknown', reader: 'unknown', other: 'isolated' })
  expect((await callEndpoint(project, 'reader')).sql).toBeUndefined()
})

test("a data source that can't be read leaves its readers unknown", async () => {
  const source = "export const made = defineDatasource('made', { schema: columns() })"
  const project = loadProject(projectOf([source, exported('"SELECT * FROM made"')]))
  expect(project.findings).toMatchObject([{ message: expect.stringMatching(/^made was not checked/) }])
  expect((await auditIsolation(project, { fixedParams: ['org_id'] })).endpoints).toMatchObject([{ verdict: 'unknown' }])
})

test.each([
  ['from a factory', [`const make = () => ${endpoint('"SELECT 1"')}`, 'export const top = make()'], 'error', 4],
  [
    'from a choice',
    [`const a = ${endpoint('"SELECT 1"')}`, 'export { a }', 'export const b = isOn ? a : 0'],
    'error',
    5,
  ],
  ['with a computed name', ['export const top = defineEndpoint(nameOf(1), {})'], 'error', 3],
  ['passed on from outside', ['export * from "../../outside"'], 'error', 3],
  ['passed on from an alias', ['export { top } from "@/pipes"'], 'error', 3],
  ['made by code that is not there', ['import { make } from "@/make"', 'export const top = make()'], 'warning', 4],
  ['a connection', ["export const k = defineKafkaConnection('k', { secret: process.env.S })"], 'warning', 3],
])('an export %s is not passed in silence', (_, lines, severity, line) => {
  expect(found(projectOf(lines))).toEqual([`${severity} sdk-definition src/defs.ts:${line}`])
})

test('a definition that code changes, here or through an import, is not checked', () => {
  const changed = [exported('"SELECT 1"'), 'top.options.nodes.pop()']
  expect(found(projectOf(changed))).toEqual(['error sdk-definition src/defs.ts:3'])
  const pipes = `${IMPORT}\nexport const nodes = []\nexport const top = defineEndpoint('top', { nodes })`
  const importing = ['import { nodes } from "./pipes"', 'export { top } from "./pipes"', 'nodes.push(node({}))']
  expect(found(projectOf(importing, { 'src/pipes.ts': pipes }))).toEqual(['error sdk-definition src/pipes.ts:3'])
})

test('other code beside the definitions gets no finding', () => {
  const lines = [
    'import { Tinybird, createClient } from "@tinybirdco/sdk"',
    'import { z } from "zod"',
    'import { env } from "@/env"',
    'export const client = new Tinybird({ datasources: { hits } })',
    'export const other = createClient({ token: env.TOKEN, hits })',
    'export const shape = z.object({})',
    'export const names = [hits].map((each) => each._name)',
    'export async function count<T>(a: T): Promise<number> { return await client.query(a) }',
    'export enum Kind { A }',
    'export interface Row { a: string }',
    'export type { Other } from "./types"',
    exported('"SELECT 1"').replace('nodes:', 'output: Object.fromEntries([]), nodes:'),
  ]
  expect(found(projectOf(lines))).toEqual([])
})

test.each([
  [[`const top = ${endpoint('"SELECT 1"')}`], 'warning sdk-not-exported src/defs.ts:3'],
  [[`export const top = ${endpoint('"SELECT 1"', 'a-b')}`], 'error sdk-name-invalid src/defs.ts:3'],
  [[exported('"SELECT 1"'), `export default ${endpoint('"SELECT 2"')}`], 'error name-duplicate src/defs.ts:4'],
  [['', 'export const = 1'], 'error sdk-definition src/defs.ts:4'],
])('%j', (lines, expected) => expect(found(projectOf(lines))).toEqual([expected]))

test('a syntax error may hide any resource, and a definition that needs code hides none', async () => {
  const unreadPartOf = async (line) => (await new LoadedProject(projectOf([line])).readDefinitions()).unreadPart
  expect(await unreadPartOf('(')).toMatchObject({ message: expect.stringContaining('syntax error') })
  expect(await unreadPartOf(exported('build()'))).toBeUndefined()
})

test('the editor finds definitions, readers and columns from a place in the source', async () => {
  const files = projectOf([exported('`SELECT a\n  FROM hits`')])
  const loaded = await new LoadedProject(files).readDefinitions()
  const after = (text) => ({ file: 'src/defs.ts', offset: files['src/defs.ts'].indexOf(text) + text.length })
  expect(definitionAt(loaded, after('FROM hi'))).toMatchObject({ kind: 'data source', location: { line: 2 } })
  expect(readersAt(loaded, after('schema')).readers).toMatchObject([{ name: 'top › q', location: { line: 4 } }])
  expect(columnsAt(loaded, after('SELECT'))).toMatchObject([{ name: 'org_id' }])
})

const doubling = (first, next) => [
  `const a0 = ${first}`,
  ...Array.from({ length: 60 }, (_, i) => `const a${i + 1} = ${next(`a${i}`)}`),
]

test.each([
  ['strings that double', [...doubling('"xx"', (a) => `${a} + ${a}`), exported('a60')]],
  ['lists that double', [...doubling('[1]', (a) => `[...${a}, ...${a}]`), exported('a60[0]')]],
  [
    'types that double',
    [
      ...doubling('t.uuid()', (a) => `t.tuple(${a}, ${a})`),
      HITS.replaceAll('hits', 'big').replace('t.string()', 'a60'),
    ],
  ],
  ['objects that need themselves', ['const o = { a: o.b + o.b, b: o.a + o.a }', exported('o.a')]],
  ['a long chain', [exported(`"SELECT 1"${' + ""'.repeat(1000)}`)]],
  ['deep brackets', [exported(`${'('.repeat(20_000)}1${')'.repeat(20_000)}`)]],
])('%s end in one finding', (_, lines) => {
  expect(loadProject(projectOf(lines)).findings).toMatchObject([{ code: 'sdk-definition', severity: 'error' }])
})

test('pasted text needs no import and no export, and the parser is loaded when it arrives', async () => {
  const loaded = new LoadedProject({ 'pasted.pipe': 'SELECT 1' }, { scratchPath: 'pasted.pipe', lint: lintNode })
  loaded.edit('pasted.pipe', endpoint('"SELECT 2"'))
  expect(loaded.findings).toMatchObject([{ code: 'sdk-definition', severity: 'error' }])
  await loaded.readDefinitions()
  expect([loaded.findings, loaded.pipeAt('pasted.pipe').nodes[0].sql]).toEqual([[], 'SELECT 2'])
  loaded.edit('pasted.pipe', 'SELECT 3')
  expect([...loaded.entries.keys(), loaded.pipeAt('pasted.pipe').nodes[0].sql]).toEqual(['pasted.pipe', 'SELECT 3'])
})

test('an edit of an imported file changes the definitions that use it', async () => {
  const files = projectOf(['import { Q } from "./q.js"', exported('Q')], { 'src/q.ts': 'export const Q = "SELECT 1"' })
  const loaded = await new LoadedProject(files).readDefinitions()
  loaded.edit('src/q.ts', 'export const Q = "SELECT 2"')
  expect(loaded.resources.pipes.get('top').nodes[0].sql).toBe('SELECT 2')
})

test('source with any piece cut out loads, with every finding inside its file', () => {
  const files = generateSdkProject(4, 2)
  const text = files['src/definitions.ts']
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(30), (from, length) => {
      const cut = { ...files, 'src/definitions.ts': text.slice(0, from) + text.slice(from + length) }
      for (const { file, range } of loadProject(cut).findings.map(({ location }) => location)) {
        expect(range.from <= range.to && range.to <= cut[file].length).toBe(true)
      }
    }),
    { seed: 1, numRuns: 150 },
  )
})
