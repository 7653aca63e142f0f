import type { Range } from '../../finding.ts'
import { KEYWORDS } from '../sql/keywords.ts'
import { quoteName, valueOf } from '../sql/lex.ts'
import type { Cte } from '../sql/query.ts'
import type { Reference } from '../sql/references.ts'
import type { Link } from './chain.ts'
import { applyEdits, type Edit } from './edits.ts'

/** A token's row filters: SQL conditions by the name of a data source or a pipe. */
export interface Filters {
  datasources: ReadonlyMap<string, string>
  pipes: ReadonlyMap<string, string>
}

export interface Composition {
  sql: string
  /** Where each node's own SQL is. */
  parts: (Range & { link: Link })[]
}

export const NO_FILTERS: Filters = { datasources: new Map(), pipes: new Map() }

const keywords = new Set(KEYWORDS)
const asName = (name: string) =>
  /^[A-Za-z_]\w*$/.test(name) && !keywords.has(name.toUpperCase()) ? name : quoteName(name)

/** The line break keeps a comment at the end of the filter from swallowing the bracket. */
const filtered = (table: string, filter: string) =>
  `SELECT * FROM ${table} WHERE (${filter}${/--|#|\/\//.test(filter) ? '\n' : ''})`

/** Makes a reference read something else, under its old name so that `name.column` still works. */
function redirect({ token, source }: Reference, insert: string): Edit[] {
  if (insert === token.text) return []
  return [{ ...token, insert: source && source.alias === undefined ? `${insert} AS ${token.text}` : insert }]
}

type Names = Map<Link | Cte, string>

/** Gives each node a name that nothing else in the statement has: ClickHouse lets CTEs and aliases reach into subqueries. */
function nameEverything(links: Link[]): Names {
  const tableReads = links.flatMap(({ reads }) => reads).filter(({ link }) => !link)
  const tables = new Set(tableReads.flatMap(({ name, reference }) => [name, reference.name]))
  const ctes = links.flatMap(({ parsed }) => parsed?.ctes ?? [])
  const taken = new Set([...tables, ...ctes.map(({ name }) => valueOf(name))])
  const text = links.map(({ parsed }) => parsed?.sql).join('\n')

  /** A name of our own making must not stand anywhere yet, not even as a column. */
  function makeUp(stem: string): string {
    let name = stem
    for (let number = 2; taken.has(name) || text.includes(name); number++) name = `${stem}_${number}`
    return name
  }
  function claim(written: string, stem = written): string {
    const name = taken.has(written) ? makeUp(stem) : written
    taken.add(name)
    return asName(name)
  }

  const root = links.at(-1)!.pipe
  const names: Names = new Map()
  for (const link of links.toReversed()) {
    const { pipe, node, index } = link
    const isReadAsPipe = pipe !== root && index === pipe.outputIndex
    names.set(link, claim(isReadAsPipe ? pipe.name : node.name, `${pipe.name}_${node.name}`))
  }
  // A CTE would hide a table of its name from the other nodes.
  const hiding = links.length > 1 ? ctes.filter(({ name }) => tables.has(valueOf(name))) : []
  for (const cte of hiding) names.set(cte, claim(valueOf(cte.name)))
  return names
}

function filterOn({ pipe, index }: Link, filters: Filters): string | undefined {
  return index === pipe.outputIndex ? filters.pipes.get(pipe.name) : undefined
}

function cteEdits({ parsed }: Link, names: Names): Edit[] {
  const { ctes, references } = parsed!
  const renamed = ctes.filter((cte) => names.has(cte))
  return [
    ...renamed.map((cte) => ({ ...cte.name, insert: names.get(cte)! })),
    ...references.flatMap((each) => (each.cte && names.has(each.cte) ? redirect(each, names.get(each.cte)!) : [])),
  ]
}

/** Points a read at the node's name in the statement, or at the table, through the token's filter if there is one. */
function readEdits({ reference, name, link }: Link['reads'][number], names: Names, filters: Filters): Edit[] {
  const stored = name === reference.name ? reference.token.text : asName(name)
  const table = link ? names.get(link)! : stored
  const filter = link ? filterOn(link, filters) : filters.datasources.get(name)
  if (!filter) return redirect(reference, table)
  const final = link ? undefined : reference.source?.final
  if (!final) return redirect(reference, `(${filtered(table, filter)})`)
  // A subquery can't be FINAL, so the word moves inside it.
  return [...redirect(reference, `(${filtered(`${table} FINAL`, filter)})`), { ...final, insert: '' }]
}

function bodyOf(link: Link, names: Names, filters: Filters): string {
  const { sql, end } = link.parsed!
  const ofReads = link.reads.flatMap((read) => readEdits(read, names, filters))
  return applyEdits(sql.slice(0, end), [...cteEdits(link, names), ...link.versionEdits, ...ofReads])
}

const trimmed = (sql: string) => sql.replace(/^\s*\n/, '').trimEnd()

/** One statement for a rendered chain. Only names of tables and nodes change; all else stays byte for byte. */
export function compose(links: Link[], filters: Filters = NO_FILTERS): Composition {
  const names = nameEverything(links)
  const last = links.at(-1)!
  const filter = filterOn(last, filters)
  const composition: Composition = { sql: '', parts: [] }
  function write(link: Link, body = trimmed(bodyOf(link, names, filters))) {
    const from = composition.sql.length
    composition.parts.push({ from, to: from + body.length, link })
    composition.sql += body
  }

  if (links.length === 1 && !filter) {
    write(last, bodyOf(last, names, filters))
    return composition
  }

  // The last node becomes a CTE too if it has a WITH of its own, which would be in scope for the nodes before it.
  const [opening] = last.parsed!.query.parts
  const standsAlone = !filter && opening?.kind === 'select' && !opening.clauses.WITH
  for (const [index, link] of (standsAlone ? links.slice(0, -1) : links).entries()) {
    composition.sql += `${index === 0 ? 'WITH ' : ',\n'}${names.get(link)} AS (\n`
    write(link)
    composition.sql += '\n)'
  }
  composition.sql += '\n'
  if (standsAlone) write(last)
  else composition.sql += filter ? filtered(names.get(last)!, filter) : `SELECT * FROM ${names.get(last)}`
  return composition
}
