import type { Range } from '../../../finding.ts'
import type { Datasource } from '../../datafile/types.ts'
import type { Source } from '../../sql/from.ts'
import { joinWithCommas, wordOf, type Item } from '../../sql/items.ts'
import { valueOf, type Token } from '../../sql/lex.ts'
import { parseStatement, type Cte, type Query, type Select } from '../../sql/query.ts'
import { cutShort, doubt, type Doubt } from '../doubt.ts'
import { NeedsExpansion, type Marks } from '../marks.ts'
import type { Facts } from './facts.ts'
import { filterRows } from './filtering.ts'
import { GENERATORS, LOOKUP_FUNCTIONS } from './functions.ts'
import { readAfterIn, unclearSet } from './membership.ts'
import { callsCrossRow } from './mixing.ts'
import { declaredBy, notUnderstood, oddityOf, pickedByCaller } from './oddities.ts'
import { outputOf } from './output.ts'
import { doubtFinal } from './picking.ts'
import type { Stance } from './predicates.ts'
import { combined, copyOf, doubtful, remaining, unknownRelation, type Exposure, type Relation } from './relation.ts'
import { aliasesOf, asName, emptyScope, UNCLEAR, type Aliases, type Scope } from './scope.ts'
import { partsOf } from './term.ts'
import { termOf } from './terms.ts'
import { callsIn, walkItems } from './walk.ts'

export interface Surroundings extends Stance {
  marks: Marks
  /** A new read of a data source, a node or a pipe. Undefined where there is none of that name. */
  read(name: string, range: Range, aliasesInScope: string[]): Relation | undefined
  readOutside(name: string, range: Range): Relation
  /** For its sorting key, which only a proof needs. */
  datasource?: (name: string) => Datasource | undefined
  isFromTag?: Scope['isFromTag']
}

/** What the queries around a SELECT have defined. */
interface Outer {
  ctes: ReadonlyMap<string, () => Relation>
  /** Aliases from WITH, which reach into subqueries. Only those of a fixed value mean the same there. */
  aliases: Aliases
  inheritsMixing: boolean
  /** `SETTINGS final = 1` reads every table with FINAL. */
  isFinal?: boolean
}

const MAX_EXPOSURES = 200
const unclear = (cause: Doubt, range?: Range) => unknownRelation(doubtful(cause, range))

/** A table with an alias still answers to its own name, unless another one here does. */
function namesOf(source: Source, all: Source[]): string[] {
  const ownName = ({ name }: Source) => (name ? valueOf(name) : '')
  const own = ownName(source)
  const isShared = all.some((other) => other !== source && (other.alias === own || ownName(other) === own))
  return source.alias === undefined ? [own] : own && !isShared ? [source.alias, own] : [source.alias]
}

/** All that a SELECT works out, as one list. */
function expressionsOf({ clauses: { FROM: _from, SETTINGS: _settings, ...clauses }, sources, arrayJoins }: Select) {
  return joinWithCommas([...Object.values(clauses), ...sources.map(({ join }) => join?.on ?? []), ...arrayJoins])
}

const readsAhead = (cte: Cte, read: Cte) =>
  unclear(
    notUnderstood(
      `The CTE ${valueOf(cte.name)} reads itself or a later one, ${valueOf(read.name)}.`,
      'Give each CTE a name of its own, and define it before it is read.',
    ),
    cte.name,
  )

class Analysis {
  readonly #world: Surroundings

  constructor(world: Surroundings) {
    this.#world = world
  }

  #expandIfFragment(item: Item | undefined) {
    const mark = this.#world.marks.of(item)
    if (mark?.kind === 'fragment') throw new NeedsExpansion(mark)
  }

  #named(token: Token, outer: Outer): Relation | undefined {
    this.#expandIfFragment(token)
    if (this.#world.marks.of(token)) return unclear(pickedByCaller('a table'), token)
    const name = valueOf(token)
    const cte = outer.ctes.get(name)
    if (cte) return copyOf(cte())
    return this.#world.read(name, token, [...outer.aliases.keys()])
  }

  #source(source: Source, outer: Outer): Relation {
    const { name, database, group } = source
    if (!name) return this.query(group!.query!, outer)
    if (group) {
      const hasSubquery = group.query ?? walkItems(group.items).some(([item]) => item.type === 'group' && item.query)
      const inner = hasSubquery
        ? [...this.#subqueries([group], outer).values()].flatMap(({ exposures }) => exposures)
        : []
      if (!GENERATORS.test(name.text))
        return unclear(
          doubt(
            'table-function',
            `The table function ${name.text}() is not understood.`,
            'Read the data sources by name.',
          ),
          name,
        )
      return /^numbers/i.test(name.text)
        ? { columns: [{ name: 'number', pinned: [], guards: [] }], placed: 1, isPartial: false, exposures: inner }
        : unknownRelation(...inner)
    }
    if (database === 'system' && /^(numbers|one|zeros)/.test(name.text)) return unknownRelation()
    if (database !== undefined) return this.#world.readOutside(`${database}.${valueOf(name)}`, source)
    const relation = this.#named(name, outer) ?? this.#world.readOutside(valueOf(name), name)
    const isStored = relation.columns.some((column) => column.isStored)
    const datasource = isStored && (source.final ?? outer.isFinal) && this.#world.datasource?.(valueOf(name))
    if (datasource) doubtFinal(source, relation, datasource)
    return relation
  }

  #subqueries(items: Item[], outer: Outer): Scope['subqueries'] {
    const found: Scope['subqueries'] = new Map()
    for (const [item] of walkItems(items))
      if (item.type === 'group' && item.query) found.set(item, this.query(item.query, outer))
    return found
  }

  /** Reads that are neither in FROM nor subqueries: `x IN table`, and functions that look into a table. */
  #otherReads(items: Item[], scope: Scope, outer: Outer): Exposure[] {
    const { marks } = this.#world
    const lookups = callsIn(items).flatMap((name) => {
      if (marks.of(name)?.kind === 'name') return doubtful(pickedByCaller('a function'), name)
      const isLookup = LOOKUP_FUNCTIONS.test(valueOf(name)) || (name.type === 'quoted' && valueOf(name) === 'in')
      const message = `${valueOf(name)}() reads a table in a way that is not followed.`
      return isLookup
        ? doubtful(doubt('lookup-function', message, 'Use a JOIN that matches the tenant too.'), name)
        : []
    })
    const sets = walkItems(items).flatMap(([, siblings, i]) => {
      const read = readAfterIn(siblings, i, marks)
      if (!read) return []
      if (read.kind === 'fragment') throw new NeedsExpansion(read)
      if (read.kind === 'doubt') return doubtful(read.doubt, siblings[i])
      const name = valueOf(read.name)
      const isValue =
        scope.aliases.has(name) ||
        scope.tables.some(({ relation }) => relation.columns.some((each) => each.name === name))
      const unknown = isValue
        ? []
        : doubtful(unclearSet(`${name}, which may be a table outside the project`), read.name)
      return this.#named(read.name, outer)?.exposures ?? unknown
    })
    return [...lookups, ...sets]
  }

  #withAliases(items: Item[], own: Aliases, around: Outer): Outer {
    const aliases = new Map(around.aliases)
    for (const name of declaredBy(items).map(valueOf)) {
      const meaning = own.get(name) ?? UNCLEAR
      const isFixed =
        meaning !== UNCLEAR &&
        !around.aliases.has(name) &&
        partsOf(termOf(meaning, emptyScope(this.#world.marks))).every(({ kind }) => kind === 'fixed')
      aliases.set(name, isFixed ? meaning : UNCLEAR)
    }
    const mixes =
      !this.#world.isLenient && (callsCrossRow(items) || walkItems(items).some(([item]) => wordOf(item) === 'OVER'))
    return { ...around, aliases, inheritsMixing: around.inheritsMixing || mixes }
  }

  #withCtes({ ctes, isRecursive }: Select, outer: Outer): Outer {
    return ctes.reduce((before: Outer, cte: Cte, i): Outer => {
      this.#expandIfFragment(cte.name)
      // Versions of ClickHouse differ on whether a CTE sees itself and the later ones.
      const ambiguous = ctes
        .slice(isRecursive ? i : i + 1)
        .map((read) => [valueOf(read.name), () => readsAhead(cte, read)] as const)
      const inside = { ...before, ctes: new Map([...before.ctes, ...ambiguous]) }
      let relation: Relation | undefined
      return {
        ...before,
        ctes: new Map(before.ctes).set(valueOf(cte.name), () => (relation ??= this.query(cte.query, inside))),
      }
    }, outer)
  }

  /** What the names in a SELECT refer to, and what it defines for the queries inside it. */
  #scopeOf(select: Select, expressions: Item[], around: Outer): { scope: Scope; outer: Outer } {
    const { marks } = this.#world
    const { WITH = [], FROM = [], HAVING, SETTINGS = [] } = select.clauses
    const conditions = select.sources.flatMap(({ join }) => join?.on ?? [])
    for (const item of FROM) {
      const mark = marks.of(item)
      if (mark?.kind === 'fragment' && (mark.hasComma || !conditions.includes(item))) throw new NeedsExpansion(mark)
    }
    const own = aliasesOf(select, marks)
    for (const item of [...WITH, ...SETTINGS]) this.#expandIfFragment(item)
    const isFinal = around.isFinal || SETTINGS.some((item) => wordOf(item) === 'FINAL')
    const outer = this.#withCtes(select, this.#withAliases(WITH, own.aliases, { ...around, isFinal }))

    const tables = select.sources.map((source) => ({
      names: namesOf(source, select.sources),
      relation: this.#source(source, outer),
      using: (source.join?.using ?? []).flatMap((items) => asName(items)?.name ?? []),
    }))
    const subqueries = this.#subqueries(expressions, outer)
    const scope: Scope = {
      ...emptyScope(marks),
      tables,
      ...own,
      subqueries,
      inheritsMixing: around.inheritsMixing,
      mayFillDefaults: tables.length > 1 || HAVING !== undefined,
      isFromTag: this.#world.isFromTag,
    }
    for (const [name, meaning] of around.aliases) {
      // Versions of ClickHouse differ on whether an outer alias hides a column.
      const mayBeColumn = tables.some(
        ({ relation }) => relation.isPartial || relation.columns.some((each) => each.name === name),
      )
      if (!own.aliases.has(name)) scope.aliases.set(name, mayBeColumn ? UNCLEAR : meaning)
    }
    return { scope, outer }
  }

  /** The reads of a SELECT that `facts` leave open, and the doubts about it. */
  #exposuresOf(select: Select, expressions: Item[], scope: Scope, facts: Facts, outer: Outer): Exposure[] {
    const readsIn = (relations: Relation[]) =>
      remaining(
        relations.flatMap(({ exposures }) => exposures),
        facts,
      )
    const inRows = readsIn(scope.tables.map(({ relation }) => relation)).filter(
      (each) => !(facts.isImpossible && each.params.length > 0),
    )
    const exposures = [
      ...inRows,
      ...readsIn([...scope.subqueries.values()]),
      ...this.#otherReads(expressions, scope, outer),
    ].slice(0, MAX_EXPOSURES)
    const oddity =
      exposures.length === MAX_EXPOSURES
        ? doubtful(cutShort('the query reads too many tables'))
        : oddityOf(select, scope)
    if (oddity) exposures.push(oddity)
    return exposures
  }

  #select(select: Select, around: Outer): { relation: Relation; outer: Outer } {
    const expressions = expressionsOf(select)
    const { scope, outer } = this.#scopeOf(select, expressions, around)
    const { facts, ifPinned } = filterRows(select, scope, this.#world)
    const exposures = this.#exposuresOf(select, expressions, scope, facts, outer)
    return { relation: outputOf(select, scope, { facts, exposures, ifPinned }, this.#world), outer }
  }

  query({ parts, operators }: Query, around: Outer): Relation {
    let outer = around
    return combined(
      parts.map((part, i) => {
        if (part.kind === 'query') return this.query(part, outer)
        const result = this.#select(part, outer)
        if (i === 0) outer = result.outer
        return result.relation
      }),
      operators,
    )
  }
}

/** Which reads of tenants' rows one node's SQL leaves unrestricted, and what a later filter could still restrict. */
export function analyse(sql: string, world: Surroundings): Relation {
  const { query, problems } = parseStatement(sql)
  if (problems.length === 0)
    return new Analysis(world).query(query, { ctes: new Map(), aliases: new Map(), inheritsMixing: false })
  // A fragment in the wrong place can be all that is wrong with the SQL.
  for (const character of sql) {
    const mark = world.marks.read(character)
    if (mark?.kind === 'fragment' && !mark.separator) throw new NeedsExpansion(mark)
  }
  return unclear(
    notUnderstood(
      `The SQL is not understood: it has ${problems[0]}.`,
      'Check that every branch prints one valid SELECT.',
    ),
  )
}
