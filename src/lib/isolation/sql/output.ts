import { isName, isParens, isSymbol, splitAtCommas, wordOf, type Item } from '../../sql/items.ts'
import { valueOf } from '../../sql/lex.ts'
import type { Select } from '../../sql/query.ts'
import type { Facts } from './facts.ts'
import { CROSS_ROW_FUNCTIONS } from './functions.ts'
import { pinsOf, type Stance } from './predicates.ts'
import { plainColumn, type Column, type Exposure, type Relation } from './relation.ts'
import { asName, columnsNamed, selectedItems, splitAlias, type Scope } from './scope.ts'
import { columnsIn, termOf, type Term } from './terms.ts'

const AGGREGATE = /^(any\w*|min|max|arg(Min|Max)|group\w+|uniq\w*|count\w*|sum\w*|topK|first_value|last_value)$/i

/** Each item at any depth, with its neighbours, but not those of subqueries. */
export function* walkItems(items: Item[]): Generator<[item: Item, siblings: Item[], index: number]> {
  for (const [i, item] of items.entries()) {
    yield [item, items, i]
    if (item.type === 'group' && !item.query) yield* walkItems(item.items)
  }
}

function partitionOf(window: Item | undefined, scope: Scope): Term[] {
  if (!isParens(window) || wordOf(window.items[0]) !== 'PARTITION') return []
  const end = window.items.findIndex((item) => /^(ORDER|ROWS|RANGE)$/.test(wordOf(item)))
  return splitAtCommas(window.items.slice(2, end < 0 ? undefined : end)).map((items) => termOf(items, scope))
}

/** Whether a later filter still restricts a read. It does not once rows of several tenants have been mixed. */
function staysSeparable(select: Select, scope: Scope, { isLenient }: Stance): (exposure: Exposure) => boolean {
  const { SELECT = [], WITH = [], ORDER = [], QUALIFY = [], WINDOW = [], LIMIT, OFFSET } = select.clauses
  const windows: Term[][] = []
  // Which of a tenant's own rows make the cut depends on the others' rows. That is not proven safe, but is no sure leak.
  let isMixed =
    !isLenient &&
    (!!LIMIT ||
      !!OFFSET ||
      wordOf(SELECT[1]) === 'ON' ||
      wordOf(SELECT[0]) === 'TOP' ||
      ORDER.some((item) => /^(FILL|FETCH)$/.test(wordOf(item))))
  for (const [item, siblings, i] of walkItems([...WITH, ...SELECT, ...ORDER, ...QUALIFY])) {
    const next = siblings[i + 1]
    if (item.type === 'word' && isParens(next) && CROSS_ROW_FUNCTIONS.test(item.text)) isMixed = true
    if (wordOf(item) !== 'OVER') continue
    const named = isName(next) ? WINDOW[WINDOW.findIndex((each) => isName(each) && each.text === next.text) + 2] : next
    windows.push(partitionOf(named, scope))
  }
  const isPartitionedBy = (terms: Term[], exposure: Exposure) =>
    terms.some((term) => term.kind === 'column' && term.columns.some(({ guards }) => guards.includes(exposure)))
  return (exposure) => !isMixed && !hasTotals(select) && windows.every((terms) => isPartitionedBy(terms, exposure))
}

/** The totals row is made of all groups, and passes later filters by. */
export const hasTotals = ({ clauses }: Select) =>
  Object.values(clauses).some((items) => items.some((item) => wordOf(item) === 'TOTALS'))

/** The columns that `*` or `table.*` gives, if the items are such a star. */
function starOf(
  items: Item[],
  scope: Scope,
): { named: [string, Term | undefined][]; isPlaced: boolean; isPartial: boolean } | undefined {
  const at = isSymbol(items[0], '*') ? 0 : isSymbol(items[1], '.') && isSymbol(items[2], '*') ? 2 : undefined
  if (at === undefined) return undefined
  const qualifier = at > 0 ? asName(items.slice(0, 1))?.name : undefined
  const tables = scope.tables.filter(({ names }) => qualifier === undefined || names.includes(qualifier))
  const modifiers = items.slice(at + 1)
  if (tables.length === 0 || modifiers.some((item) => wordOf(item) === 'APPLY' || scope.marks.of(item)))
    return { named: [], isPlaced: false, isPartial: true }

  const except = modifiers.findIndex((item) => wordOf(item) === 'EXCEPT')
  const listed = except < 0 ? [] : [...walkItems(modifiers.slice(except + 1, except + 2))].map(([item]) => item)
  const dropped = listed.filter(isName).map(valueOf)
  const firstPartial = tables.findIndex(({ relation }) => relation.isPartial)
  const named = tables.slice(0, firstPartial < 0 ? undefined : firstPartial + 1).flatMap(({ relation }) =>
    relation.columns
      .filter(({ name }) => !dropped.includes(name))
      .map((column): [string, Term | undefined] => {
        const merged = qualifier === undefined ? columnsNamed(scope, column.name) : []
        // With an alias of the same name, whether from REPLACE or not, the star may give either.
        const isHidden =
          scope.isAnyNameHidden || scope.aliases.has(column.name) || listed.some(({ type }) => type === 'string')
        return [
          column.name,
          isHidden ? undefined : { kind: 'column', columns: merged[0] === column ? merged : [column] },
        ]
      }),
  )
  const [{ relation }] = tables as [(typeof tables)[0]]
  return {
    named,
    isPlaced: tables.length === 1 && !relation.isPartial && relation.placed === relation.columns.length,
    isPartial: firstPartial >= 0,
  }
}

/** What is known of the rows of a SELECT. */
export interface Rows {
  facts: Facts
  /** The reads that are still unrestricted. */
  exposures: Exposure[]
  /** What would hold if a later filter pinned these columns, and with them those that they are joined on. */
  ifPinned(columns: Column[], param: string): Facts
}

export function outputOf(select: Select, scope: Scope, { facts, exposures, ifPinned }: Rows, stance: Stance): Relation {
  const isSeparable = staysSeparable(select, scope, stance)
  const separable = new Set(
    scope.tables
      .flatMap(({ relation }) => relation.exposures)
      .filter((each) => exposures.includes(each) && isSeparable(each)),
  )
  const output: Relation = { columns: [], placed: Infinity, isPartial: false, exposures }
  const losePlace = () => (output.placed = Math.min(output.placed, output.columns.length))

  function columnOf(name: string, term: Term | undefined, items: Item[] = []): Column {
    if (!term) return plainColumn(name)
    const isAggregate = [...walkItems(items)].some(
      ([item, siblings, i]) => item.type === 'word' && isParens(siblings[i + 1]) && AGGREGATE.test(item.text),
    )
    const isMurky = stance.isLenient && term.kind === 'other'
    const sources = term.kind === 'column' || (isMurky && !isAggregate) ? columnsIn(term) : []
    const isPerhapsFixed = isMurky && (term.isSuspect || term.columns.some((column) => facts.pinsOf(column).length > 0))
    return {
      name,
      pinned:
        isPerhapsFixed || (facts.isImpossible && term.kind === 'column')
          ? stance.params
          : term.kind === 'list'
            ? []
            : pinsOf(term, facts),
      guards: sources.some(({ guards }) => guards.length > 0)
        ? [...separable].filter((each) => ifPinned(sources, each.params[0] ?? '').restricted.has(each))
        : [],
    }
  }

  for (const items of selectedItems(select)) {
    const star = starOf(items, scope)
    if (star) {
      if (!star.isPlaced) losePlace()
      output.isPartial ||= star.isPartial
      output.columns.push(...star.named.map(([name, term]) => columnOf(name, term)))
      continue
    }
    const [expression, alias] = splitAlias(items)
    const marks = items.flatMap((item) => scope.marks.of(item) ?? [])
    const fragments = marks.filter((mark) => mark.kind === 'fragment')
    const isOpenEnded =
      (!alias && marks.some(({ kind }) => kind === 'name')) ||
      fragments.some(({ isOpenEnded }) => isOpenEnded) ||
      wordOf(items[0]) === 'COLUMNS'
    output.isPartial ||= isOpenEnded
    if (isOpenEnded || fragments.length > 0 || marks.some((mark) => mark.kind === 'name' && mark.isList)) losePlace()
    output.columns.push(...fragments.flatMap(({ names }) => [...names].map(plainColumn)))

    const name = asName(alias ? [alias] : expression)?.name ?? ''
    output.columns.push(columnOf(name, termOf(expression, scope, alias ? [name] : []), expression))
  }
  losePlace()
  return output
}
