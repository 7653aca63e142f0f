/* The steps of a SELECT in which rows affect each other: windows, LIMIT, TOTALS and functions such as neighbor(). */
import type { Range } from '../../../finding.ts'
import { contains, nodesIn, type Call, type Expression, type WindowDefinition } from '../../sql/expression.ts'
import { wordOf } from '../../sql/items.ts'
import { parseList } from '../../sql/parse-expression.ts'
import type { Select } from '../../sql/query.ts'
import { asName, expressionsOf } from '../../sql/select.ts'
import { mayBeAnyName } from '../placeholders.ts'
import { CROSS_ROW_FUNCTIONS } from './functions.ts'
import { UNCLEAR, type Scope } from './scope.ts'
import { termOf } from './term-of.ts'
import { partsOf, type Term } from './term.ts'

/** Rows affect each other within groups of equal `keys`. A step that spans all rows has none. */
export interface CrossRowStep {
  /** Its name, for the start of a sentence. */
  construct: string
  at?: Range
  keys: Term[]
}

export const isCrossRowCall = (node: Expression): node is Call & { name: string } =>
  node.kind === 'call' && CROSS_ROW_FUNCTIONS.test(node.name)

export const crossRowCallOf = (select: Select): Call | undefined => expressionsOf(select).nodes.find(isCrossRowCall)

/** The names that an expression may use. Undefined where it may use any. */
function namesUsedIn(expression: Expression, { printed }: Scope): string[] | undefined {
  const placeholders = printed.filter((each) => contains(expression, each)).map(({ placeholder }) => placeholder)
  if (placeholders.some(mayBeAnyName)) return undefined
  const written = nodesIn([expression]).flatMap((node) => {
    if (node.kind === 'name') return node.path
    return node.kind === 'call' ? node.name : []
  })
  return [...written, ...placeholders.flatMap((each) => (each.kind === 'block' ? [...each.names] : []))]
}

/** Whether a function such as neighbor() may run on rows that the WHERE beside it has yet to drop. */
export function looksAcrossUnfilteredRows(select: Select, scope: Scope): boolean {
  if (!crossRowCallOf(select)) return false
  const { prewhere, where, joins, arrayJoins } = expressionsOf(select)
  const whileReading = [prewhere, where, ...joins.map(({ on }) => on), ...arrayJoins]
  const reached = new Set(whileReading.filter((each) => each !== undefined))
  for (const expression of reached) {
    const names = namesUsedIn(expression, scope)
    if (!names || nodesIn([expression]).some(isCrossRowCall)) return true
    for (const meaning of names.map((name) => scope.aliases.get(name))) {
      if (meaning === UNCLEAR) return true
      if (meaning) reached.add(meaning)
    }
  }
  return false
}

/** The totals row is made of all groups, and may pass later filters by. A tag after WITH may print TOTALS. */
export function hasTotals({ clauses }: Select, { placeholders }: Pick<Scope, 'placeholders'>): boolean {
  return Object.values(clauses).some((items) =>
    items.some((item, i) => wordOf(items[i - 1]) === 'WITH' && (wordOf(item) === 'TOTALS' || placeholders.of(item))),
  )
}

const keysIn = (expressions: Expression[], scope: Scope) => expressions.flatMap((each) => partsOf(termOf(each, scope)))

/** A window's own PARTITION BY, or that of the named window that it starts from. */
function partitionOf(window: WindowDefinition, named: Map<string, WindowDefinition>): Expression[] {
  const chain = new Set([window])
  for (const { base, partitionBy } of chain) {
    if (base === undefined) return partitionBy
    if (named.has(base)) chain.add(named.get(base)!)
  }
  return []
}

/** Steps in which other rows go into a row's values. */
export function computingSteps(select: Select, scope: Scope): CrossRowStep[] {
  const call = crossRowCallOf(select)
  if (call || scope.inheritsCrossRow)
    return [{ construct: 'A function that looks at other rows', at: call?.token, keys: [] }]
  const construct = 'A window function'
  const { nodes, windows } = expressionsOf(select)
  const written = nodes
    .filter((node) => node.kind === 'over')
    .map(({ token, window }) => ({ construct, at: token, keys: keysIn(partitionOf(window, windows), scope) }))
  const inBlocks = scope.printed.filter(({ placeholder }) => placeholder.kind === 'block' && placeholder.hasWindow)
  return [...written, ...inBlocks.map((at) => ({ construct, at, keys: [] }))]
}

function limitStep(items: NonNullable<Select['clauses']['LIMIT']>, scope: Scope): CrossRowStep {
  const [at, next] = items
  if (wordOf(next) !== 'BY') return { construct: 'LIMIT', at, keys: [] }
  const keys = parseList(items.slice(2))
  // A second LIMIT runs on in the same items, and then the last key is no plain name.
  const isPlain = keys.every(asName) && !items.slice(2).some((item) => scope.placeholders.of(item))
  return { construct: 'LIMIT BY', at, keys: isPlain ? keysIn(keys, scope) : [] }
}

/** Steps in which other rows decide which rows there are. That can't be proved safe, but it is no sure leak. */
export function selectingSteps(select: Select, scope: Scope): CrossRowStep[] {
  const { SELECT = [], GROUP, ORDER = [], LIMIT, OFFSET } = select.clauses
  const steps: CrossRowStep[] = []
  if (hasTotals(select, scope)) steps.push({ construct: 'WITH TOTALS', at: GROUP?.at(-1), keys: [] })
  const word = wordOf(SELECT[0]) === 'TOP' ? SELECT[0] : ORDER.find((item) => /^(FILL|FETCH)$/.test(wordOf(item)))
  if (word) steps.push({ construct: wordOf(word), at: word, keys: [] })
  if (OFFSET) steps.push({ construct: 'OFFSET', at: OFFSET[0], keys: [] })
  if (wordOf(SELECT[1]) === 'ON')
    steps.push({ construct: 'DISTINCT ON', at: SELECT[0], keys: keysIn(expressionsOf(select).distinctOn, scope) })
  if (LIMIT) steps.push(limitStep(LIMIT, scope))
  return steps
}
