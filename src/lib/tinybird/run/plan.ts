import { dateTimeText } from '../../text/time.ts'
import { settingOf } from '../datafile/resource.ts'
import type { Column, Datasource, Pipe, Resource } from '../datafile/types.ts'
import { plainRenderer } from '../endpoint/call.ts'
import { renderChain, type Params } from '../endpoint/chain.ts'
import { compose } from '../endpoint/compose.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import { quoteName } from '../sql/lex.ts'
import type { Copy, Definition } from './types.ts'

export interface Plan {
  definitions: Definition[]
  /** In the order in which their fixtures load. */
  tables: { name: string; columns: Column[] }[]
  copies: { name: string; file: string; target?: string }[]
}

const ENGINE_ARGUMENTS: Record<string, string[]> = {
  ReplacingMergeTree: ['VER', 'IS_DELETED'],
  CollapsingMergeTree: ['SIGN'],
  VersionedCollapsingMergeTree: ['SIGN', 'VERSION'],
  SummingMergeTree: ['COLUMNS', 'SUMMING_COLUMNS'],
  Join: ['JOIN_STRICTNESS', 'JOIN_TYPE', 'KEY_COLUMNS'],
}

/** Removing many parts at once takes more threads than the WebAssembly build has. */
const SERIAL_REMOVAL = 'concurrent_part_removal_threshold = 1000000'

const engineOption = (resource: Resource, name: string) => settingOf(resource, `ENGINE_${name}`)?.trim()

function withArguments(engine: string, resource: Resource): string {
  const names = Object.hasOwn(ENGINE_ARGUMENTS, engine) ? ENGINE_ARGUMENTS[engine]! : []
  const given = names.flatMap((name) => engineOption(resource, name) || []).join(', ')
  if (!given) return engine
  // Its columns are one argument, a tuple.
  return engine === 'SummingMergeTree' ? `${engine}((${given}))` : `${engine}(${given})`
}

/** TTLs are left out: fixtures age, and their rows would vanish at some moment after loading. */
function engineOf(resource: Resource): string {
  const engine = settingOf(resource, 'ENGINE')?.trim() || 'MergeTree'
  const head = `ENGINE = ${withArguments(engine, resource)}`
  if (!engine.includes('MergeTree')) return head
  function clause(keyword: string, option: string) {
    const key = engineOption(resource, option)
    return key && `${keyword} (${key})`
  }
  const settings = [SERIAL_REMOVAL, engineOption(resource, 'SETTINGS')].filter(Boolean)
  const clauses = [
    head,
    clause('PARTITION BY', 'PARTITION_KEY'),
    clause('PRIMARY KEY', 'PRIMARY_KEY'),
    clause('ORDER BY', 'SORTING_KEY') || clause('ORDER BY', 'PRIMARY_KEY') || 'ORDER BY tuple()',
    clause('SAMPLE BY', 'SAMPLING_KEY'),
    `SETTINGS ${settings.join(', ')}`,
  ]
  return clauses.filter(Boolean).join('\n')
}

const KAFKA_COLUMNS: Column[] = [
  { name: '__value', type: 'String' },
  { name: '__topic', type: 'LowCardinality(String)' },
  { name: '__partition', type: 'Int16' },
  { name: '__offset', type: 'Int64' },
  { name: '__timestamp', type: 'DateTime' },
  { name: '__key', type: 'String' },
]
const KAFKA_HEADERS: Column = { name: '__headers', type: 'Map(String, String)' }

/** The Kafka connector adds columns that the schema need not list, as the chkit project observed on Tinybird Local. */
function storedColumns(source: Datasource): Column[] {
  if (settingOf(source, 'KAFKA_TOPIC') === undefined) return source.columns
  const hasHeaders = settingOf(source, 'KAFKA_STORE_HEADERS')?.toLowerCase() === 'true'
  const added = hasHeaders ? [...KAFKA_COLUMNS, KAFKA_HEADERS] : KAFKA_COLUMNS
  return [...source.columns, ...added.filter(({ name }) => !source.columns.some((column) => column.name === name))]
}

function declarationOf({ name, type, default: given = '' }: Column): string {
  // Deployed projects have this. Newer ClickHouse refuses it, and the type's own default is the same.
  const isEmptyTime = /^(Nullable\()?Date/.test(type) && /^DEFAULT\s*''$/i.test(given)
  return `${quoteName(name)} ${type} ${isEmptyTime ? '' : given}`.trim()
}

export function definitionOf(source: Datasource): Definition {
  const { name, path: file } = source
  const columns = storedColumns(source).map(declarationOf)
  if (source.broken && columns.length === 0) return { kind: 'table', name, file, problem: source.broken.message }
  if (columns.length === 0) return { kind: 'table', name, file, problem: 'It has no columns.' }
  return {
    kind: 'table',
    name,
    file,
    sql: `CREATE TABLE ${quoteName(name)} (\n${columns.join(',\n')}\n)\n${engineOf(source)}`,
  }
}

/** What a materialized or copy pipe writes, or why that isn't known, and the tables that it reads. */
interface Selection {
  sql?: string
  problem?: string
  reads: string[]
}

type View = Selection & { pipe: Pipe }

function selectOf(resources: Resources, pipe: Pipe, params: Params = {}): Selection {
  const { links, failure } = renderChain(resources, outputOf(pipe), plainRenderer(resources)(params))
  if (failure || !pipe.target) return { problem: failure?.cause ?? 'It names no data source to write to.', reads: [] }
  const reads = links.flatMap(({ reads }) => reads.filter(({ link }) => !link).map(({ name }) => name))
  return { sql: compose(links).sql, reads }
}

/** Each view after those whose targets it reads, since a target without a file takes its columns from its query. */
function inReadingOrder(resources: Resources, views: View[]): View[] {
  const seen = new Set<View>()
  function withEarlier(view: View): View[] {
    if (seen.has(view)) return []
    seen.add(view)
    const earlier = views.filter(({ pipe }) => view.reads.includes(targetOf(resources, pipe)))
    return [...earlier.flatMap(withEarlier), view]
  }
  return views.flatMap(withEarlier)
}

/** An old form: with an ENGINE and no DATASOURCE, a view is read by its own name, like any pipe. */
const isReadAsPipe = (view: Pipe) => !view.target && settingOf(view, 'ENGINE') !== undefined

const pipesOfType = (resources: Resources, wanted: string) =>
  [...resources.pipes.values()].filter(({ type }) => type === wanted)

const targetOf = (resources: Resources, { target = '' }: Pipe) => resources.nameOf(target)

/** In a Classic project, a materialized pipe alone may define its target. */
function impliedTable(resources: Resources, { pipe, sql }: View): Definition[] {
  const name = targetOf(resources, pipe)
  if (!sql || resources.datasources.has(name)) return []
  const create = `CREATE TABLE IF NOT EXISTS ${quoteName(name)}\n${engineOf(pipe)}\nEMPTY AS ${sql}`
  return [{ kind: 'table', name, file: pipe.path, sql: create }]
}

function viewOf(resources: Resources, { pipe, sql, problem }: View): Definition {
  const { name, path: file } = pipe
  const target = targetOf(resources, pipe)
  // A pipe may have the name of its target.
  const create = `CREATE MATERIALIZED VIEW ${quoteName(`${name}.pipe`)} TO ${quoteName(target)} AS`
  return { kind: 'view', name, file, target, problem, sql: sql && `${create}\n${sql}` }
}

export function planFor(resources: Resources): Plan {
  const views = pipesOfType(resources, 'materialized')
    .filter((pipe) => !isReadAsPipe(pipe))
    .map((pipe) => ({ pipe, ...selectOf(resources, pipe) }))
  const sources = [...resources.datasources.values()]
  // A view fires on its first table, and sees only the rows that the others already have.
  const triggers = new Set(views.map(({ reads }) => reads[0]))
  const triggersLast = sources.toSorted((a, b) => Number(triggers.has(a.name)) - Number(triggers.has(b.name)))
  return {
    definitions: [
      ...sources.map(definitionOf),
      ...inReadingOrder(resources, views).flatMap((view) => impliedTable(resources, view)),
      ...views.map((view) => viewOf(resources, view)),
    ],
    // Without locations, so that a line added above a schema doesn't load its rows again.
    tables: triggersLast.map(({ name, columns }) => ({ name, columns: columns.map(({ location, ...rest }) => rest) })),
    copies: pipesOfType(resources, 'copy').map(({ name, path, target }) => ({
      name,
      file: path,
      target: target && resources.nameOf(target),
    })),
  }
}

/** The steps that make the tables alone, without views or rows. */
export const tablesOf = (resources: Resources) => planFor(resources).definitions.filter(({ kind }) => kind === 'table')

/** One run of a copy pipe, as a job that starts `at` a time. Undefined if the project no longer has it. */
export function copyStep(resources: Resources, name: string, at: number, params: Params = {}): Copy | undefined {
  const pipe = resources.pipes.get(name)
  if (pipe?.type !== 'copy') return undefined
  const { sql, problem } = selectOf(resources, pipe, {
    job_timestamp: dateTimeText(at),
    ...params,
  })
  const replaces = settingOf(pipe, 'COPY_MODE')?.toLowerCase() === 'replace'
  return { kind: 'copy', name, file: pipe.path, target: targetOf(resources, pipe), replaces, sql, problem }
}
