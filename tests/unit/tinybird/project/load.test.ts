import { strToU8, unzipSync, zipSync } from 'fflate'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { masked, withoutCredentials } from '../../../../src/lib/tinybird/datafile/credentials.ts'
import { loadProject } from '../../../../src/lib/index.ts'
import { openFiles, zipFiles } from '../../../../src/lib/tinybird/project/files.ts'
import { lineageOf } from '../../../../src/lib/tinybird/project/lineage.ts'
import { LoadedProject } from '../../../../src/lib/tinybird/project/loaded-project.ts'
import { SAVED_FORMS } from '../../../support/files.js'
import { datasource, EXAMPLE_FOLDER, folded, pipe, readFolder } from '../../../support/project.js'
import { adminToken } from '../../../support/tokens.js'

const example = readFolder(EXAMPLE_FOLDER)
const placesOf = (files, options) =>
  loadProject(files, options).findings.map(({ code, location: { file, line } }) => `${code} ${file}:${line}`)
const nodesOf = (text) =>
  loadProject({ 'a.pipe': text }).pipes[0].nodes.map(({ name, sql, templated }) => [name, folded(sql), templated])

test('the example project is clean', () => expect(loadProject(example).findings).toEqual([]))

test.each([...SAVED_FORMS, ['tabs', (text) => Buffer.from(text.replaceAll('    ', '\t'))]])(
  'files read alike as %s',
  (_, save) => {
    const essence = ({ pipes, datasources, findings }) => [
      pipes.map(({ nodes }) => nodes.map(({ sql }) => folded(sql))),
      datasources.map(({ columns }) => columns),
      findings,
    ]
    const saved = Object.fromEntries(Object.entries(example).map(([path, text]) => [path, save(text)]))
    expect(essence(loadProject(saved))).toEqual(essence(loadProject(example)))
  },
)

test.each([
  ['node a\nsql >\nSELECT 1\nFROM t\n# gone\n\nWHERE x\ntype endpoint', [['a', 'SELECT 1 FROM t WHERE x', false]]],
  ['NODE "a" # note\nSQL SELECT 1', [['a', 'SELECT 1', false]]],
  [
    'NODE a\nSQL >   \n  % SELECT {{x}},\n  type\nengine_id FROM t',
    [['a', 'SELECT {{x}}, type engine_id FROM t', true]],
  ],
  ["NODE a\nDESCRIPTION >\n  it's\nunindented\nSQL >\n  SELECT 5 % 2", [['a', 'SELECT 5 % 2', false]]],
])('nodes of %j', (text, nodes) => expect(nodesOf(text)).toEqual(nodes))

test('the output is the node before TYPE, else the last', () => {
  const { pipes } = loadProject({
    'a.pipe': `${pipe({ a: 'SELECT 1' }, 'TYPE endpoint\n')}${pipe({ b: 'SELECT 2' })}`,
    'b.pipe': pipe({ a: 'SELECT 1', b: 'SELECT 2' }),
  })
  expect(pipes.map(({ outputIndex }) => outputIndex)).toEqual([0, 1])
})

test('a schema gives types, JSONPaths, defaults and codecs', () => {
  const text = `SCHEMA >
    \`a b\` Map(String, Array(UInt8)) \`json:$.a[:]\` DEFAULT map('x, y', [1]) CODEC(Delta, ZSTD(1)), -- note
    default Enum8('a' = 1, 'b,' = 2) NULL, c DateTime DEFAULT now() \`json:$['c']\`,
    INDEX i c TYPE minmax GRANULARITY 1
ENGINE_SORTING_KEY "c, \`a b\`"`
  const { datasources, findings } = loadProject({ 'd.datasource': text })
  expect(findings).toEqual([])
  expect(datasources[0].settings).toEqual([{ name: 'ENGINE_SORTING_KEY', value: 'c, `a b`' }])
  expect(datasources[0].columns).toEqual([
    {
      name: 'a b',
      type: 'Map(String, Array(UInt8))',
      jsonPath: '$.a[:]',
      default: "DEFAULT map('x, y', [1])",
      codec: 'CODEC(Delta, ZSTD(1))',
    },
    { name: 'default', type: "Nullable(Enum8('a' = 1, 'b,' = 2))" },
    { name: 'c', type: 'DateTime', jsonPath: "$['c']", default: 'DEFAULT now()' },
  ])
})

describe('includes', () => {
  const files = {
    'pipes/a.pipe': 'INCLUDE "../inc/outer.incl" "COL=a b" NAME=n\n    LIMIT 1',
    'inc/outer.incl': 'INCLUDE ../inc/inner.incl',
    'inc/inner.incl': 'NODE ${NAME}_1\nSQL >\n    %\n    SELECT $COL, $REGION, $COLUMN, {{UUID(x)}}',
  }
  const project = loadProject(files, { env: { REGION: "'eu'", COL: 'loses' } })

  test('take variables, nest, and let a block run on', () => {
    expect(project.pipes[0].nodes).toMatchObject([
      { name: 'n_1', sql: expect.stringMatching(/SELECT a b, 'eu', \$COLUMN, .*\s+LIMIT 1/) },
    ])
  })

  test('a line in an include points into the include, at its own column', () => {
    const { location } = project.findings.find(({ code }) => code === 'template-syntax')
    expect(location).toMatchObject({ file: 'inc/inner.incl', line: 4, column: 38 })
    expect(files[location.file].slice(location.range.from, location.range.to)).toBe('UUID')
  })
})

test('each fault gets its file and line, and the other files load', () => {
  const files = {
    'binary.pipe': new Uint8Array([0, 0, 0, 0, 255, 1]),
    'comma.datasource': 'SCHEMA >\n  `a` String\n  `b` String',
    'loop.incl': '\nINCLUDE "loop.incl"',
    'looped.pipe': 'INCLUDE "loop.incl"',
    'missing.pipe': '\n\nINCLUDE "nope.incl"',
    'odd.pipe': 'COLOUR red\nNODE a\nSQL SELECT 1\nNODE a\nSQL >\n  SELECT * FROM nowhere\nTYPO_HERE x',
    'ping.pipe': pipe('SELECT * FROM pong'),
    'pong.pipe': pipe('SELECT 1 {% if a %} FROM fine {% else %} FROM ping {% end %}'),
    'x/fine.pipe': pipe('SELECT * FROM comma'),
    'y/fine.pipe': pipe('SELECT * FROM commma'),
  }
  expect(placesOf(files)).toEqual([
    'file-unreadable binary.pipe:1',
    'schema-invalid comma.datasource:3',
    'include-cycle loop.incl:2',
    'include-missing missing.pipe:3',
    'directive-unknown odd.pipe:1',
    'directive-unknown odd.pipe:7',
    'name-duplicate odd.pipe:4',
    'pipe-cycle ping.pipe:4',
    'pipe-cycle pong.pipe:4',
    'name-duplicate y/fine.pipe:1',
    'table-unknown y/fine.pipe:4',
  ])
  expect(loadProject(files).pipes).toHaveLength(7)
})

test('includes that multiply stop at the limit', () => {
  const files = Object.fromEntries(
    Array.from({ length: 25 }, (_, i) => [`${i}.incl`, `INCLUDE ${i + 1}.incl\n`.repeat(3)]),
  )
  expect(placesOf({ ...files, '25.incl': '', 'a.pipe': 'INCLUDE 0.incl' })).toEqual([
    expect.stringContaining('input-too-large'),
  ])
})

const line = fc.oneof(
  fc.string(),
  fc.constantFrom(
    'NODE a',
    'NODE b',
    'SQL >',
    '  %',
    'SCHEMA >',
    'INCLUDE c.incl "X=1"',
    'TYPE endpoint',
    '  SELECT $X FROM a',
    '  FROM b',
    '  {% if a %}',
    '  {% end %}',
    "  '{{String(a)}}'",
    '  `a` Int,',
  ),
)
const text = fc.array(line, { maxLength: 14 }).map((lines) => lines.join('\n'))
const someFiles = fc.record({ 'a.pipe': text, 'b.pipe': text, 'c.incl': text, 'd.datasource': text })

test('any text loads, with every finding inside its file', () => {
  fc.assert(
    fc.property(someFiles, (files) =>
      loadProject(files).findings.every(
        ({ location: { file, range } }) => range.from <= range.to && range.to <= files[file].length,
      ),
    ),
    { seed: 1, numRuns: 1000 },
  )
})

test('an edited project equals one that is loaded anew', () => {
  const sorted = ({ findings }) => findings.map((finding) => JSON.stringify(finding)).sort()
  fc.assert(
    fc.property(someFiles, fc.constantFrom('a.pipe', 'b.pipe', 'c.incl'), text, (files, path, edited) => {
      const loaded = new LoadedProject(files)
      loaded.edit(path, edited)
      expect(sorted(loaded)).toEqual(sorted(new LoadedProject({ ...files, [path]: edited })))
    }),
    { seed: 1, numRuns: 1000 },
  )
})

test('credentials are masked for show and left out for storage', () => {
  expect(masked({ name: 'KAFKA_SECRET', value: 'hunter2' }).value).not.toContain('hunter2')
  expect(masked({ name: 'KAFKA_KEY', value: '{{ tb_secret("K", "hunter2") }}' }).value).not.toContain('hunter2')
  expect(masked({ name: 'KAFKA_SCHEMA_REGISTRY_URL', value: 'https://me:hunter2@a.test' }).value).toBe(
    'https://me:…@a.test',
  )
  const named =
    'KAFKA_KEY ${KEY}\nKAFKA_SECRET {{ tb_secret("S") }}\nENGINE_SORTING_KEY id\nSQL >\n    SELECT user_secret FROM t'
  expect(withoutCredentials(named)).toBe(named)
  const stored = withoutCredentials(
    `DESCRIPTION ?token=${adminToken()}\nS3_SECRET hunter2\nGCS_SERVICE_ACCOUNT_CREDENTIALS_JSON >\n  hunter2\nTYPE s3`,
  )
  expect(stored).not.toMatch(new RegExp(`hunter2|${adminToken().slice(-20)}`))
  expect(stored).toContain('TYPE s3')
})

test.each(['e.ndjson', 'e.jsonl', 'e.csv'])('a loose %s becomes a fixture', async (name) => {
  expect(Object.keys((await openFiles([[name, new Blob(['{}'])]])).files)).toEqual([`fixtures/${name}`])
})

test('a zip opens with only what belongs to a project, and zips up again', async () => {
  const junk = { 'p/node_modules/x.pipe': '', '__MACOSX/p/._a.pipe': '', 'p/README.md': '' }
  const inside = { ...junk, 'p/a.pipe': 'é\r\n', '../b.pipe': 'b', 'p/fixtures/e.ndjson': '{}' }
  const zip = new Blob([
    zipSync(Object.fromEntries(Object.entries(inside).map(([path, content]) => [path, strToU8(content)]))),
  ])
  const { files } = await openFiles([['p.zip', zip]])
  expect(files).toEqual({ 'p/a.pipe': 'é\n', 'b.pipe': 'b', 'p/fixtures/e.ndjson': expect.any(Blob) })
  expect(Object.keys(unzipSync(new Uint8Array(await (await zipFiles(files)).arrayBuffer()))).sort()).toEqual(
    Object.keys(files).sort(),
  )
  await expect(openFiles([['p.zip', new Blob(['not a zip'])]])).rejects.toThrow('not a zip file')
})

test('lineage follows reads and writes from the focus', () => {
  const { vertices, edges } = lineageOf(
    new LoadedProject({ ...example, 'lone.datasource': datasource('a') }),
    'endpoints/daily_totals.pipe',
    false,
  )
  expect(vertices.toSorted((a, b) => a.y - b.y).map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    'data source page_views',
    'materialized count_days',
    'data source daily_views',
    'node totals',
    'endpoint daily_totals',
  ])
  expect(edges.filter(({ writes }) => writes)).toHaveLength(1)
})

test.each([
  'INCLUDE "k.incl" "KAFKA_SECRET=hunter2" "TOPIC=a"',
  '# KAFKA_SECRET hunter2',
  'KAFKA_SSL_KEY_PEM hunter2',
  "defineS3Connection('s', { accessKey: 'hunter2', secret: `hunter2` })",
  "defineKafkaConnection('k', { key: \"hunter2\", secret: secret('NAME', 'hunter2') })",
  "export const kafkaPassword = 'hunter2'",
  'GCS_SERVICE_ACCOUNT_CREDENTIALS_JSON {\n  "private_key": "hunter2"\n}',
  "  SELECT * FROM postgresql('h:5432', 'db', 't', 'me', 'hunter2')",
])('%j is stored without its secret', (text) => expect(withoutCredentials(text)).not.toContain('hunter2'))

test('dotted column names are read, and a forgotten comma and SQL that is cut short are named', () => {
  expect(loadProject({ 'd.datasource': 'SCHEMA >\n  n.x Array(String)' }).datasources[0].columns).toEqual([
    { name: 'n.x', type: 'Array(String)' },
  ])
  expect(placesOf({ 'd.datasource': 'SCHEMA >\n  a String\n  b Int32' })).toEqual(['schema-invalid d.datasource:3'])
  expect(placesOf({ 'a.pipe': 'NODE a\nSQL >\nSELECT\ndescription' })).toEqual(['sql-cut-short a.pipe:4'])
})
