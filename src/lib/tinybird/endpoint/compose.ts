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

/** Gives each node a name that nothing else in the statement has: ClickHouse lets CTEs and aliases reach into subqueries. */
function nameEverything(links: Link[]) {
  const tables = new Set(
    links.flatMap(({ reads }) =>
      reads.filter(({ link }) => !link).flatMap(({ name, reference }) => [name, reference.name]),
    ),
  )
  const ctes = links.flatMap(({ parsed }) => parsed?.ctes ?? [])
  const taken = new Set([...tables, ...ctes.map(({ name }) => valueOf(name))])
  const text = links.map(({ parsed }) => parsed?.sql).join('\n')
  function claim(...wishes: string[]): string {
    // A name of our own making must not stand anywhere yet, not even as a column.
    const isFree = (name: string, i: number) => !taken.has(name) && (i === 0 || !text.includes(name))
    let name = wishes.find(isFree)
    for (let n = 2; name === undefined; n++) if (isFree(`${wishes.at(-1)}_${n}`, n)) name = `${wishes.at(-1)}_${n}`
    taken.add(name)
    return asName(name)
  }
  const root = links.at(-1)!.pipe
  const names = new Map<Link | Cte, string>()
  for (const link of links.toReversed()) {
    const { pipe, node, index } = link
    names.set(
      link,
      claim(pipe !== root && index === pipe.outputIndex ? pipe.name : node.name, `${pipe.name}_${node.name}`),
    )
  }
  for (const cte of ctes)
    if (links.length > 1 && tables.has(valueOf(cte.name))) names.set(cte, claim(valueOf(cte.name)))
  return names
}

/** One statement for a rendered chain. Only names of tables and nodes change; all else stays byte for byte. */
export function compose(links: Link[], filters: Filters = NO_FILTERS): Composition {
  const names = nameEverything(links)
  const last = links.at(-1)!
  const filterOn = ({ pipe, index }: Link) => (index === pipe.outputIndex ? filters.pipes.get(pipe.name) : undefined)

  function bodyOf({ parsed, reads, versionEdits }: Link): string {
    const { sql, end, ctes, references } = parsed!
    const edits: Edit[] = ctes.flatMap((cte) => (names.has(cte) ? [{ ...cte.name, insert: names.get(cte)! }] : []))
    edits.push(...versionEdits)
    for (const reference of references)
      if (reference.cte && names.has(reference.cte)) edits.push(...redirect(reference, names.get(reference.cte)!))
    for (const { reference, name, link } of reads) {
      const final = link ? undefined : reference.source?.final
      const stored = name === reference.name ? reference.token.text : asName(name)
      const table = link ? names.get(link)! : stored
      const filter = link ? filterOn(link) : filters.datasources.get(name)
      edits.push(...redirect(reference, filter ? `(${filtered(final ? `${table} FINAL` : table, filter)})` : table))
      if (filter && final) edits.push({ ...final, insert: '' })
    }
    return applyEdits(sql.slice(0, end), edits)
  }

  const filter = filterOn(last)
  const [opening] = last.parsed!.query.parts
  // The last node's own WITH would be in scope for the nodes before it.
  const standsAlone = !filter && (links.length === 1 || (opening?.kind === 'select' && !opening.clauses.WITH))
  const composition: Composition = { sql: '', parts: [] }
  function write(link: Link, before: string, after: string) {
    const body =
      links.length === 1 && standsAlone
        ? bodyOf(link)
        : bodyOf(link)
            .replace(/^\s*\n/, '')
            .trimEnd()
    const from = composition.sql.length + before.length
    composition.parts.push({ from, to: from + body.length, link })
    composition.sql += before + body + after
  }
  const defined = standsAlone ? links.slice(0, -1) : links
  defined.forEach((link, i) =>
    write(link, `${i === 0 ? 'WITH ' : ''}${names.get(link)} AS (\n`, i < defined.length - 1 ? '\n),\n' : '\n)\n'),
  )
  if (standsAlone) write(last, '', '')
  else composition.sql += filter ? filtered(names.get(last)!, filter) : `SELECT * FROM ${names.get(last)}`
  return composition
}
