/* Constructs under which the usual rules of names, joins and filters don't hold. Each makes the SELECT unknown. */
import { nodesIn, type Alias } from '../../sql/expression.ts'
import { isName, type Item } from '../../sql/items.ts'
import { valueOf } from '../../sql/lex.ts'
import type { Select } from '../../sql/query.ts'
import { expressionsOf } from '../../sql/select.ts'
import { notUnderstood, pickedByCaller, type Cause } from '../cause.ts'
import { crossRowCallOf, looksAcrossUnfilteredRows } from './cross-row.ts'
import { LOOKUP_FUNCTIONS } from './functions.ts'
import { unknownRead, type Read } from './relation.ts'
import type { Scope } from './scope.ts'

type Check = (select: Select, scope: Scope) => Read | undefined

const CHANGES_MEANING = /^(PREFER_COLUMN_NAME|JOIN_DEFAULT|SINGLE_JOIN|ADDITIONAL_\w+_FILTER)/i

/** The aliases that a WITH defines, at any depth. */
export const declaredInWith = (select: Select): Alias[] =>
  nodesIn(expressionsOf(select).with).filter((node) => node.kind === 'alias')

/** Whether an item of the FROM clause is part of an ON, and so names no table. */
export const isInJoinCondition = ({ sources }: Select, item: Item) =>
  sources.some(({ join }) => join?.on?.includes(item))

const tooDeep: Check = (select) => {
  const deep = expressionsOf(select).nodes.find((node) => node.kind === 'unparsed' && node.isTooDeep)
  const cause = notUnderstood('An expression nests too deeply to be read.', 'Split it up with aliases.')
  return deep && unknownRead(cause, deep)
}

const setting: Check = ({ clauses }) => {
  const name = clauses.SETTINGS?.filter(isName).find((each) => CHANGES_MEANING.test(valueOf(each)))
  if (!name) return undefined
  const message = `The setting ${valueOf(name)} changes what names, joins or filters mean.`
  return unknownRead(notUnderstood(message, 'Remove it from SETTINGS.'), name)
}

const pickedAlias: Check = (select, { placeholders }) => {
  const alias = declaredInWith(select).find(({ token }) => placeholders.of(token))
  return alias && unknownRead(pickedByCaller('the name of an alias'), alias.token)
}

const crossRowFunction: Check = (select, scope) => {
  const readsTenants = scope.tables.some(({ relation }) => relation.openReads.length > 0)
  if (!readsTenants || !(scope.inheritsCrossRow || looksAcrossUnfilteredRows(select, scope))) return undefined
  const call = crossRowCallOf(select)
  const cause: Cause = {
    code: 'mixes-before-filter',
    message: `${call ? `${call.name}()` : 'A function in an outer WITH'} looks at other rows, and may run before the filter.`,
    fix: 'Filter by the tenant in a subquery, and call the function outside it.',
  }
  return unknownRead(cause, call?.token ?? select.sources[0])
}

const joinKind: Check = ({ sources }) => {
  for (const source of sources) {
    const word = source.join?.words.find((each) => each === 'PASTE' || each === 'NATURAL')
    if (word) return unknownRead(notUnderstood(`${word} JOIN is not understood.`, 'Join with ON or USING.'), source)
  }
  return undefined
}

const pickedTable: Check = (select, { placeholders }) => {
  const isPicked = (item: Item) => placeholders.of(item)?.kind === 'name' && !isInJoinCondition(select, item)
  const table = select.clauses.FROM?.find(isPicked)
  return table && unknownRead(pickedByCaller('a table'), table)
}

const CHECKS = [tooDeep, setting, pickedAlias, crossRowFunction, joinKind, pickedTable]

export function unsupportedIn(select: Select, scope: Scope): Read[] {
  return CHECKS.map((check) => check(select, scope)).filter((read) => read !== undefined)
}

/** The calls that may read a table. */
export function lookupsIn(select: Select, { placeholders }: Scope): Read[] {
  const calls = expressionsOf(select).nodes.filter((node) => node.kind === 'call')
  return calls.flatMap(({ name, token }) => {
    if (placeholders.of(token)?.kind === 'name') return unknownRead(pickedByCaller('a function'), token)
    // Without quotes, `in(x, table)` is followed.
    const isLookup = LOOKUP_FUNCTIONS.test(name) || (token.type === 'quoted' && name === 'in')
    if (!isLookup) return []
    const message = `${name}() reads a table in a way that is not followed.`
    return unknownRead({ code: 'lookup-function', message, fix: 'Use a JOIN that matches the tenant too.' }, token)
  })
}
