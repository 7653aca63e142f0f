import assert from 'node:assert/strict'
import { loadProject } from '../dist/index.js'
import { pipe } from '../tests/support/project.js'
import { template } from './generate.js'
import { median, report, timed } from './measure.js'

const COLUMNS = ['org_id', 'user_id', 'kind', 'country', 'path', 'browser', 'day', 'amount']
const SIZE = 200

const IMPORTS = "import { defineDatasource, defineEndpoint, engine, node, p, t } from '@tinybirdco/sdk'\n"

/** One data source for each three endpoints. `run` makes every text new, so that no cache helps. */
function resourcesOf(run) {
  return Array.from({ length: SIZE }, (_, index) => {
    const id = `${run}_${index}`
    const table = `events_${run}_${index - (index % 4)}`
    return index % 4 === 0 ? { name: table } : { name: `report_${id}`, id, sql: template(id, table) }
  })
}

function datafileOf({ name, id, sql }) {
  if (!sql) {
    const schema = COLUMNS.map((column) => `    ${column} String \`json:$.${column}\``).join(',\n')
    return [`${name}.datasource`, `SCHEMA >\n${schema}\nENGINE "MergeTree"\nENGINE_SORTING_KEY "org_id, day"\n`]
  }
  const completed = sql.replaceAll(`size_${id}, 100`, '$&, required=False')
  return [`${name}.pipe`, pipe(completed, 'TYPE endpoint\n')]
}

function definitionOf({ name, id, sql }) {
  if (!sql) {
    return `export const ${name} = defineDatasource('${name}', {
  schema: { ${COLUMNS.map((column) => `${column}: t.string()`).join(', ')} },
  engine: engine.mergeTree({ sortingKey: ['org_id', 'day'] }),
})`
  }
  return `export const ${name} = defineEndpoint('${name}', {
  params: { org_id: p.string(), kind_${id}: p.string(), size_${id}: p.int32().optional(100) },
  nodes: [node({ name: 'result', sql: \`${sql}\` })],
  output: { kind: t.string(), country: t.string(), amount: t.float64(), users: t.uint64() },
})`
}

function load(files) {
  return timed(() => {
    const { pipes, datasources, findings } = loadProject(files)
    assert.deepEqual([pipes.length + datasources.length, findings], [SIZE, []])
  })
}

const times = { datafiles: [], definitions: [] }
for (let run = 0; run < 30; run += 2) {
  times.datafiles.push(await load(Object.fromEntries(resourcesOf(run).map(datafileOf))))
  const source = [IMPORTS, ...resourcesOf(run + 1).map(definitionOf)].join('\n')
  times.definitions.push(await load({ 'tinybird.config.json': '{ "include": ["defs.ts"] }', 'defs.ts': source }))
}

report('200 SDK definitions: load and lint', median(times.definitions), 'ms')
report('200 SDK definitions against their datafiles', median(times.definitions) / median(times.datafiles), '×', 2)
