/* Works through one node's SQL, from the innermost SELECT outwards, and gives the relation that its readers see. */
import type { Range } from '../../../finding.ts'
import { contains } from '../../sql/expression.ts'
import type { Source } from '../../sql/from.ts'
import type { Group } from '../../sql/items.ts'
import { valueOf, type Token } from '../../sql/lex.ts'
import type { Cte, Query, Select } from '../../sql/query.ts'
import { asName, expressionsOf } from '../../sql/select.ts'
import { cutShort, notUnderstood, pickedByCaller, type Cause } from '../cause.ts'
import { parsed } from '../parsed.ts'
import { NeedsExpansion, type Placeholders } from '../placeholders.ts'
import type { Facts, Mode } from './facts.ts'
import { filterRows } from './filtering.ts'
import { GENERATORS } from './functions.ts'
import { readAfterIn, unknownSet } from './membership.ts'
import { inheritAliases, NOTHING_OUTSIDE, withDeclarations, type Outer } from './outer.ts'
import { lenientOutput, strictOutput } from './output.ts'
import { copyOf, hasColumn, plainColumn, stillOpen, UNLISTED, unknownRead, unknownRelation } from './relation.ts'
import type { Read, Relation } from './relation.ts'
import { aliasesOf, emptyScope, type Scope, type Table } from './scope.ts'
import { combined } from './set-operations.ts'
import { expandMisplacedBlocks, placeholdersIn, walkExpressionItems, walkItems } from './tokens.ts'
import { lookupsIn, unsupportedIn } from './unsupported.ts'

/** What the SQL is read against. */
export interface Environment extends Mode {
  placeholders: Placeholders
  /** A new read of a data source, a node or a pipe. Undefined where the project has none of that name. */
  read(name: string, range: Range, aliasesInScope: string[]): Relation | undefined
  /** A new read of a table that the project doesn't have. */
  readOutside(name: string, range: Range): Relation
  isFromTag?: Scope['isFromTag']
}

const MAX_OPEN_READS = 200

const unknownBecause = (cause: Cause, range?: Range) => unknownRelation(unknownRead(cause, range))

const ownNameOf = ({ name }: Source) => (name ? valueOf(name) : '')

/** A table with an alias still answers to its own name, unless another one here does. */
function namesOf(source: Source, all: Source[]): string[] {
  const own = ownNameOf(source)
  if (source.alias === undefined) return [own]
  const isTaken = all.some((other) => other !== source && (other.alias === own || ownNameOf(other) === own))
  return own && !isTaken ? [source.alias, own] : [source.alias]
}

const isUnknownFunction = ({ name, group }: Source) => name && group && !GENERATORS.test(name.text)

function tableFunction(name: Token, { items }: Group, { isLenient, params, placeholders }: Environment): Relation {
  if (/^numbers(_mt)?$/i.test(name.text))
    return { columns: [plainColumn('number')], placed: 1, isPartial: false, openReads: [] }
  if (GENERATORS.test(name.text)) {
    // As in `values('org String', fixed)`.
    let mayBeFixed = false
    walkItems(items, (item) => {
      mayBeFixed ||= isLenient && placeholders.of(item)?.kind === 'fixed'
    })
    return { ...unknownRelation(), columns: mayBeFixed ? [{ ...plainColumn(UNLISTED), pinned: params }] : [] }
  }
  const message = `The table function ${name.text}() is not understood.`
  return unknownBecause({ code: 'table-function', message, fix: 'Read the data sources by name.' }, name)
}

function readsAhead(cte: Cte, read: Cte): Relation {
  const message = `The CTE ${valueOf(cte.name)} reads itself or a later one, ${valueOf(read.name)}.`
  const fix = 'Give each CTE a name of its own, and define it before it is read.'
  return unknownBecause(notUnderstood(message, fix), cte.name)
}

class Analysis {
  readonly #environment: Environment

  constructor(environment: Environment) {
    this.#environment = environment
  }

  query({ parts, operators }: Query, around: Outer): Relation {
    let outer = around
    const relations = parts.map((part, i) => {
      if (part.kind === 'query') return this.query(part, outer)
      const { scope, inside } = this.#scopeOf(part, outer)
      // The WITH of the first SELECT reaches the rest of a UNION.
      if (i === 0) outer = inside
      return this.#select(part, scope, inside)
    })
    return combined(relations, operators, this.#environment)
  }

  #select(select: Select, scope: Scope, outer: Outer): Relation {
    const mode = this.#environment
    const rows = filterRows(select, scope, mode)
    const openReads = this.#openReads(select, scope, rows.facts, outer)
    const outputOf = mode.isLenient ? lenientOutput : strictOutput
    return outputOf(select, scope, { ...rows, openReads }, mode)
  }

  /** What the names in a SELECT refer to, and what the queries inside it inherit. */
  #scopeOf(select: Select, around: Outer): { scope: Scope; inside: Outer } {
    const { placeholders, isFromTag } = this.#environment
    const printed = placeholdersIn(select, placeholders)
    expandMisplacedBlocks(select, printed, placeholders)
    const own = aliasesOf(select, { placeholders, printed })
    const inside = this.#withCtes(select, withDeclarations(select, own.aliases, around, this.#environment))
    const tables = this.#tables(select, inside)
    const scope: Scope = {
      ...emptyScope(placeholders),
      printed,
      tables,
      aliases: inheritAliases(own.aliases, around, tables),
      isAnyNameHidden: own.isAnyNameHidden,
      definitions: [...around.definitions, ...expressionsOf(select).nodes.filter((node) => node.kind === 'alias')],
      subqueries: this.#subqueries(select, inside),
      inheritsCrossRow: around.hasCrossRow,
      mayFillDefaults: tables.length > 1 || select.clauses.HAVING !== undefined,
      isFromTag,
    }
    return { scope, inside }
  }

  /** A CTE is analysed when it is first read, so one that nobody reads can't leak. */
  #withCtes({ ctes, isRecursive }: Select, around: Outer): Outer {
    let outer = around
    for (const [i, cte] of ctes.entries()) {
      this.#environment.placeholders.expand(cte.name)
      const inside = { ...outer, ctes: new Map(outer.ctes) }
      // Versions of ClickHouse differ on whether a CTE sees itself and the later ones.
      for (const later of ctes.slice(isRecursive ? i : i + 1))
        inside.ctes.set(valueOf(later.name), () => readsAhead(cte, later))
      let relation: Relation | undefined
      const analysed = () => (relation ??= this.query(cte.query, inside))
      outer = { ...outer, ctes: new Map(outer.ctes).set(valueOf(cte.name), analysed) }
    }
    return outer
  }

  #tables(select: Select, outer: Outer): Table[] {
    const { joins } = expressionsOf(select)
    return select.sources.map((source, i) => ({
      names: namesOf(source, select.sources),
      relation: this.#source(source, outer),
      using: joins[i]!.using.flatMap((column) => asName(column)?.name ?? []),
    }))
  }

  #source(source: Source, outer: Outer): Relation {
    const { name, database, group } = source
    if (!name) return this.query(group!.query!, outer)
    if (group) return tableFunction(name, group, this.#environment)
    if (database === 'system' && /^(numbers|one|zeros)/.test(name.text)) return unknownRelation()
    if (database !== undefined) return this.#environment.readOutside(`${database}.${valueOf(name)}`, source)
    return this.#named(name, outer) ?? this.#environment.readOutside(valueOf(name), name)
  }

  /** A new read of a CTE or of something in the project. */
  #named(token: Token, outer: Outer): Relation | undefined {
    const { placeholders } = this.#environment
    placeholders.expand(token)
    if (placeholders.of(token)) return unknownBecause(pickedByCaller('a table'), token)
    const cte = outer.ctes.get(valueOf(token))
    if (cte) return copyOf(cte())
    return this.#environment.read(valueOf(token), token, [...outer.aliases.keys()])
  }

  /** The one in `view(SELECT …)` is left out: it isn't known what the table function does with its rows. */
  #subqueries(select: Select, outer: Outer): Scope['subqueries'] {
    const unknownFunctions = select.sources.filter(isUnknownFunction)
    const subqueries = expressionsOf(select)
      .nodes.filter((node) => node.kind === 'subquery')
      .filter((node) => !unknownFunctions.some((source) => contains(source, node)))
    return new Map(subqueries.map(({ query }) => [query, this.query(query, outer)]))
  }

  /** The reads of the form `x IN name`. */
  #setReads(select: Select, scope: Scope, outer: Outer): Read[] {
    const reads: Read[] = []
    walkExpressionItems(select, (item, i, siblings) => {
      const set = readAfterIn(siblings, i, scope.placeholders)
      if (set?.kind === 'block') throw new NeedsExpansion(set)
      if (set?.kind === 'unknown') reads.push(unknownRead(set.cause, item))
      if (set?.kind !== 'name') return
      const name = valueOf(set.name)
      const relation = this.#named(set.name, outer)
      const isValue = scope.aliases.has(name) || scope.tables.some((table) => hasColumn(table.relation, name))
      if (relation) reads.push(...relation.openReads)
      else if (!isValue)
        reads.push(unknownRead(unknownSet(`${name}, which may be a table outside the project`), set.name))
    })
    return reads
  }

  #openReads(select: Select, scope: Scope, { restricted, isImpossible }: Facts, outer: Outer): Read[] {
    const inTables = stillOpen(
      scope.tables.flatMap(({ relation }) => relation.openReads),
      restricted,
    )
    const inSubqueries = stillOpen(
      [...scope.subqueries.values()].flatMap(({ openReads }) => openReads),
      restricted,
    )
    const unsupported = unsupportedIn(select, scope)
    // Leniently, what isn't understood may be the filter.
    const mayBeFiltered =
      this.#environment.isLenient && unsupported.some(({ cause }) => cause?.code === 'sql-not-understood')
    const reads = [
      // Where no row gets through, only what may hide a read is left.
      ...inTables.filter(({ params }) => !(isImpossible || mayBeFiltered) || params.length === 0),
      ...inSubqueries,
      ...lookupsIn(select, scope),
      ...this.#setReads(select, scope, outer),
    ]
    if (reads.length < MAX_OPEN_READS) return [...reads, ...unsupported]
    return [...reads.slice(0, MAX_OPEN_READS), unknownRead(cutShort('the query reads too many tables'))]
  }
}

/** Which reads of tenants' rows one node's SQL leaves open, and what a later filter could still restrict. */
export function analyse(sql: string, environment: Environment): Relation {
  const { query, problems } = parsed(sql)
  if (problems.length === 0) return new Analysis(environment).query(query, NOTHING_OUTSIDE)
  // A block in the wrong place can be all that is wrong with the SQL.
  for (const character of sql) {
    const placeholder = environment.placeholders.read(character)
    if (placeholder?.kind === 'block' && !placeholder.separator) throw new NeedsExpansion(placeholder)
  }
  const message = `The SQL is not understood: it has ${problems[0]}.`
  return unknownBecause(notUnderstood(message, 'Check that every branch prints one valid SELECT.'))
}
