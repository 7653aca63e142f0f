/* The filters that a read's rows pass on their way to the caller, and why one of them proves nothing. */
import { listOf } from '../../../text/wording.ts'
import { childrenOf, conjunctsOf, contains, nodesIn, type Alias, type Expression } from '../../sql/expression.ts'
import { valueOf } from '../../sql/lex.ts'
import type { Select } from '../../sql/query.ts'
import { asName, expressionsOf, filtersOf, selectsIn } from '../../sql/select.ts'
import type { Cause } from '../cause.ts'
import { parsed } from '../parsed.ts'
import type { Placeholder } from '../placeholders.ts'
import { hasTotals } from '../sql/cross-row.ts'
import type { Origin, Read } from '../sql/relation.ts'
import type { Tenancy } from '../tenants.ts'
import { sourceOf } from './source.ts'

/** A SELECT that rows pass through. */
export interface Stage {
  origin: Origin
  select: Select
}

/** One of the conditions that AND joins in a stage's ON, PREWHERE, WHERE, HAVING or QUALIFY. */
export interface Filter extends Stage {
  condition: Expression
}

/** The SELECT that holds a read, and then those that may read its result. */
export function stagesOf({ range, origins = [] }: Read): Stage[] {
  const stages = origins.flatMap((origin) => selectsIn(parsed(origin.sql).query).map((select) => ({ origin, select })))
  function holdsRead({ origin, select }: Stage): boolean {
    const names = expressionsOf(select).nodes.filter(({ kind }) => kind === 'name')
    return origin === origins[0] && [...select.sources, ...names].some(({ from }) => from === range?.from)
  }
  return stages.slice(Math.max(0, stages.findIndex(holdsRead)))
}

export const filtersIn = (stage: Stage): Filter[] =>
  filtersOf(stage.select)
    .flatMap(conjunctsOf)
    .map((condition) => ({ ...stage, condition }))

const namesIn = ({ condition }: Filter) => nodesIn([condition]).filter((node) => node.kind === 'name')

export const mentionsTenantColumn = (filter: Filter, tenancy: Tenancy) =>
  namesIn(filter).some(({ path }) => path.some((part) => tenancy.mayBeTenantColumn(part)))

const hasPlaceholder = (filter: Filter, kind: Placeholder['kind']) =>
  namesIn(filter).some(({ tokens }) => tokens.some((token) => filter.origin.placeholders.of(token)?.kind === kind))

export const usesFixed = (filter: Filter) => hasPlaceholder(filter, 'fixed') || hasPlaceholder(filter, 'derived')

export const cite = ({ origin, condition }: Filter) => sourceOf(origin, condition)

/** `a = b`, `t.a IN b` and the like. */
export function isPlain({ condition }: Filter): boolean {
  if (condition.kind !== 'operation' || !/^(=|IN)$/.test(condition.operator)) return false
  return condition.operands.every(({ kind }) => /^(name|literal|list|subquery)$/.test(kind))
}

export function readsOuterQuery(filter: Filter): boolean {
  const own = filter.select.sources.flatMap(({ name, alias }) => [alias, name && valueOf(name)])
  return namesIn(filter).some(({ path }) => path.length > 1 && !own.includes(path[0]))
}

/** An alias of the stage that may stand for a name in the filter. */
function aliasHiding({ origin, select }: Stage, filter: Filter): Alias | undefined {
  const names = childrenOf(filter.condition).map((operand) => asName(operand)?.name)
  const mayHide = ({ name, token }: Alias) =>
    origin.placeholders.of(token)?.kind === 'name' || names.includes(name.split('.').at(-1))
  return expressionsOf(select)
    .nodes.filter((node) => node.kind === 'alias')
    .find(mayHide)
}

function unusualPartOf(node: Expression): string | undefined {
  if (node.kind === 'call') return `${node.name}()`
  if (node.kind === 'cast') return `a cast to ${node.type}`
  if (node.kind !== 'operation' || /^(=|IN|AND|\.)$/.test(node.operator)) return undefined
  return node.operator === '[]' ? 'a subscript' : node.operator
}

/** The first few functions and operators that keep a condition from being a plain comparison. */
function unusualPartsOf({ condition }: Filter): string {
  const parts = nodesIn([condition]).flatMap((node) => unusualPartOf(node) ?? [])
  const words = parts.filter((part) => /^[A-Z ]+$/.test(part))
  const calls = parts.filter((part) => part.endsWith('()'))
  return listOf([...new Set([...words, ...calls, ...parts])].slice(0, 3)) || 'more than one comparison'
}

/** For a plain filter that tests an alias: its own stage's, or one that an earlier stage computed. */
function aliasCause(filter: Filter, before: Stage[], table: string, fix: string): Cause | undefined {
  const code = 'alias-hides-column'
  const { quote } = cite(filter)
  const own = aliasHiding(filter, filter)
  if (own) {
    const { quote: definition, location } = sourceOf(filter.origin, own)
    const message = `${quote} may test the alias ${definition}, and not the column of ${table}.`
    return { code, message, fix: 'Give the alias another name.', location }
  }
  for (const stage of before) {
    const computed = aliasHiding(stage, filter)
    if (!computed || asName(computed.value)) continue
    const { quote: definition, location } = sourceOf(stage.origin, computed)
    const message = `${quote} tests ${definition}, which is not the tenant column of ${table} as it is stored.`
    return { code, message, fix, location }
  }
  return undefined
}

/** Why the filter doesn't restrict the read. `before` are the stages that the rows pass before the filter's own. */
export function causeInFilter(filter: Filter, before: Stage[], { table, params }: Read, fix: string): Cause {
  const { quote, location } = cite(filter)
  const because = (code: string, message: string): Cause => ({ code, message, fix, location })
  if (hasPlaceholder(filter, 'name'))
    return because('caller-picks-name', `${quote} filters by a column that the caller picks.`)
  if (hasPlaceholder(filter, 'derived')) {
    const message = `In ${quote}, the template changes the value of ${params[0]} before it prints it, so it may be another tenant's.`
    return because('fixed-value-changed', message)
  }
  if (!isPlain(filter)) {
    const message = `With ${unusualPartsOf(filter)}, ${quote} is not known to keep out other tenants' rows of ${table}.`
    return because('filter-not-understood', message)
  }
  const { qualify, having } = expressionsOf(filter.select)
  if (qualify && contains(qualify, filter.condition) && !aliasHiding(filter, filter)) {
    const message = `${quote} is in QUALIFY, which filters after the window functions have seen all tenants' rows of ${table}.`
    return { ...because('mixes-before-filter', message), fix: 'Move it to WHERE.' }
  }
  if (having && contains(having, filter.condition) && hasTotals(filter.select, filter.origin)) {
    const message = `${quote} is in HAVING, and WITH TOTALS may add up all tenants' rows of ${table} before that.`
    return { ...because('mixes-before-filter', message), fix: 'Move it to WHERE.' }
  }
  const message = `What ${quote} compares cannot be traced to ${params[0]} and the tenant column of this read of ${table}.`
  return aliasCause(filter, before, table, fix) ?? because('filter-not-traced', message)
}
