/* Says why a read that is not proved restricted did not give a leaking request either. It never changes a verdict. */
import { listOf, show } from '../../../text/wording.ts'
import { locate } from '../../datafile/source.ts'
import type { FreeTest } from '../../requests/conditions.ts'
import { namesIn } from '../../requests/expressions.ts'
import type { Model } from '../../requests/formula.ts'
import { loadTemplate } from '../../template/parse.ts'
import type { Cause } from '../cause.ts'
import type { AuditContext } from '../prove.ts'
import type { Read } from '../sql/relation.ts'
import {
  causeInFilter,
  cite,
  filtersIn,
  isPlain,
  mentionsTenantColumn,
  readsOuterQuery,
  stagesOf,
  usesFixed,
} from './filters.ts'
import { quoted } from './source.ts'

const IF_TAG = /\{%\s*(?:el)?if\b[^]*?%\}/g

/** The condition that would restrict a read. */
export function tenantFilter(read: Pick<Read, 'table' | 'params'>, context: AuditContext): string {
  return `\`${tenantColumn(read, context)} = {{String(${read.params[0]})}}\``
}

export function tenantColumn({ table, params }: Pick<Read, 'table' | 'params'>, { tenancy }: AuditContext): string {
  const rule = tenancy.sources.get(table)?.rules.find((each) => each.params.includes(params[0]!))
  return rule?.columns[0] ?? params[0]!
}

/** The first {% if %} that mentions the parameter. */
function locateTestOf(param: string, { origins = [] }: Read) {
  for (const { node } of origins) {
    const tag = [...node.sql.matchAll(IF_TAG)].find(([text]) => text.split(/\W+/).includes(param))
    if (tag) return locate(node.map, { from: tag.index, to: tag.index + tag[0].length })
  }
  return undefined
}

/** The read is open only for a token whose fixed value the template names, as in `org_id == 'admin'`. */
function namedTenant(read: Read, model: Model, { fixed }: AuditContext, fix: string): Cause | undefined {
  for (const [{ param }, value] of model) {
    if (param === undefined || !fixed.has(param) || value === fixed.get(param)) continue
    const message = `The read of ${read.table} is restricted, except for a token whose ${param} is ${show(value)}.`
    return { code: 'tenant-singled-out', message, fix, location: locateTestOf(param, read) }
  }
  return undefined
}

/** The read is open behind a test that the solver can't work out. */
function unsolvedTest(
  { table, origins = [] }: Read,
  model: Model,
  { fixed }: AuditContext,
  fix: string,
): Cause | undefined {
  for (const [variable, outcome] of model) {
    const { test, template } = variable as FreeTest
    const node = origins
      .map((each) => each.node)
      .find(({ templated, sql }) => templated && loadTemplate(sql) === template)
    // A test that the audit made up itself has no range.
    if (!test || !node || test.range.to === 0) continue
    const location = locate(node.map, test.range)
    const when = `The read of ${table} has no filter when ${quoted(node.sql.slice(test.range.from, test.range.to))} is ${String(outcome)}`
    if ([...namesIn(test)].some((name) => fixed.has(name)))
      return { code: 'tenant-singled-out', message: `${when}, which depends on the token.`, fix, location }
    const message = `${when}. No request was found that gets there, but one may exist.`
    return { code: 'branch-not-reached', message, fix, location }
  }
  return undefined
}

/** `model` leaves the read open. `failure` is why the first request that was tried gave no valid SQL, if none did. */
export function whyUnproven(read: Read, model: Model, context: AuditContext, failure?: string): Cause {
  const { table, params } = read
  const wanted = tenantFilter(read, context)
  const fix = `Add ${wanted} with AND to the SELECT that reads ${table}.`
  const stages = stagesOf(read)
  const filters = stages.flatMap(filtersIn)
  const own = filters.filter(({ select }) => select === stages[0]!.select)

  if (!own.some(usesFixed)) {
    const moveOut = `Move ${wanted} out of the {% if %}, so that every request gets it.`
    const inBranch = namedTenant(read, model, context, moveOut) ?? unsolvedTest(read, model, context, moveOut)
    if (inBranch) return inBranch
  }
  if (failure) {
    const message = `The read of ${table} is not proved restricted, and no request that was tried gives valid SQL: ${failure}`
    return {
      code: 'no-valid-request',
      message,
      fix: `Fix that, or add ${wanted} with AND to the SELECT that reads ${table}.`,
    }
  }

  const onTenantColumn = filters.filter((filter) => mentionsTenantColumn(filter, context.tenancy))
  const correlated = onTenantColumn.find((filter) => own.includes(filter) && readsOuterQuery(filter))
  if (correlated) {
    const { quote, location } = cite(correlated)
    const message = `${quote} ties ${table} to the query around it, which is not followed.`
    return { code: 'correlated-subquery', message, fix, location }
  }

  const withFixed = filters.filter(usesFixed)
  const likeliest = withFixed.find((filter) => !isPlain(filter)) ?? withFixed[0] ?? onTenantColumn[0]
  if (likeliest) {
    const ownStage = stages.findIndex(({ select }) => select === likeliest.select)
    return causeInFilter(likeliest, stages.slice(0, ownStage), read, fix)
  }
  const quotes = filters.slice(0, 3).map((filter) => cite(filter).quote)
  const though = quotes.length > 0 ? `, though ${listOf(quotes)} may keep other tenants out` : ''
  return {
    code: 'filter-missing',
    message: `No condition on the read of ${table} uses ${params.join(' or ')}${though}.`,
    fix,
  }
}
