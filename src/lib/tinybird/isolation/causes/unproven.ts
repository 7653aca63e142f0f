/* Says why a read that is not proved restricted did not give a leaking request either. It never changes a verdict. */
import type { Location } from '../../../finding.ts'
import { listOf, show } from '../../../text/wording.ts'
import { locate } from '../../datafile/source.ts'
import { endsOperand, isName, isSymbol, splitAtCommas, wordOf, type Item } from '../../sql/items.ts'
import { valueOf } from '../../sql/lex.ts'
import { loadTemplate } from '../../template/parse.ts'
import { doubt, type Doubt } from '../doubt.ts'
import type { Mark } from '../marks.ts'
import type { Origin, Question } from '../prove.ts'
import type { Exposure } from '../sql/relation.ts'
import { asName, splitAlias } from '../sql/scope.ts'
import { callsIn, walkItems } from '../sql/walk.ts'
import type { FreeTest } from '../../requests/conditions.ts'
import { namesIn } from '../../requests/expressions.ts'
import type { Model } from '../../requests/formula.ts'
import { filtersOf, itemsOf, rangeOf, stagesAfter, type Filter, type Stage } from './filters.ts'
import { quoted, sourceOf } from './source.ts'

/** The condition that would restrict a read. */
export function tenantFilter({ table, params }: Pick<Exposure, 'table' | 'params'>, { tenancy }: Question): string {
  const rule = tenancy.sources.get(table)?.rules.find((each) => each.params.includes(params[0]!))
  return `\`${rule?.columns[0] ?? params[0]} = {{String(${params[0]})}}\``
}

const addFilter = (wanted: string, table: string) => `Add ${wanted} with AND to the SELECT that reads ${table}.`

const flat = (items: Item[]) => walkItems(items).map(([item]) => item)

const hasMark = ({ origin, items }: Filter, kind: Mark['kind']) =>
  flat(items).some((item) => origin.marks.of(item)?.kind === kind)

const cite = ({ origin, items }: Pick<Filter, 'origin' | 'items'>) => sourceOf(origin, rangeOf(items))

/** `a = b`, `t.a IN b` and the like. */
const isPlain = ({ items }: Filter) =>
  /^x(\.x)?(==?|IN)x(\.x)?$/.test(
    items.map((item) => (item.type === 'symbol' ? item.text : wordOf(item) === 'IN' ? 'IN' : 'x')).join(''),
  )

/** The definition of an alias that may stand for a name in the filter. */
function aliasHiding({ origin, select, items }: Filter): Item[] | undefined {
  const names = items
    .filter((item, i) => !isSymbol(items[i + 1], '.'))
    .filter(isName)
    .map(valueOf)
  const isUsed = (name: Item | undefined) =>
    isName(name) && (origin.marks.of(name)?.kind === 'name' || names.includes(valueOf(name).split('.').at(-1)!))
  const listed = [select.clauses.SELECT, select.clauses.WITH].flatMap((list = []) => splitAtCommas(list))
  const elsewhere = walkItems(itemsOf(select)).flatMap(([item, all, i]) =>
    wordOf(item) === 'AS' && i > 0 ? [all.slice(i - 1, i + 2)] : [],
  )
  return [...listed, ...elsewhere].find((each) => isUsed(splitAlias(each)[1]))
}

function readsOuterQuery({ select, items }: Filter): boolean {
  const own = select.sources.flatMap(({ name, alias }) => [alias, name && valueOf(name)])
  return walkItems(items).some(
    ([item, all, i]) => isName(item) && isSymbol(all[i + 1], '.') && isName(all[i + 2]) && !own.includes(valueOf(item)),
  )
}

/** The words, functions and operators that keep a condition from being a plain comparison. */
function oddPartsOf({ items }: Filter): string {
  const words = flat(items)
    .map(wordOf)
    .filter((word) => /^(OR|NOT|I?LIKE|REGEXP|BETWEEN|CASE)$/.test(word))
  const calls = callsIn(items)
    .filter(({ word }) => !/^(IN|AND|OR|NOT)$/.test(word))
    .map((name) => `${valueOf(name)}()`)
  const symbols = items.flatMap((item, i) => {
    if (item.type === 'group') return item.open === '[' && endsOperand(items, i - 1) ? 'a subscript' : []
    return item.type === 'symbol' && !/^(==?|\.)$/.test(item.text) ? item.text : []
  })
  return listOf([...new Set([...words, ...calls, ...symbols])].slice(0, 3)) || 'more than one comparison'
}

/** `before` are the stages that the rows pass before the filter's own. */
function ofFilter(filter: Filter, before: Stage[], exposure: Exposure, wanted: string): Doubt {
  const { table, params } = exposure
  const { quote, location } = cite(filter)
  const fix = addFilter(wanted, table)
  const at = (place: Location, cause: Doubt) => ({ ...cause, location: place })
  if (hasMark(filter, 'name'))
    return at(location, doubt('caller-picks-name', `${quote} filters by a column that the caller picks.`, fix))
  if (hasMark(filter, 'derived')) {
    const message = `In ${quote}, the template changes the value of ${params[0]} before it prints it, so it may be another tenant's.`
    return at(location, doubt('fixed-value-changed', message, fix))
  }
  if (!isPlain(filter)) {
    const message = `With ${oddPartsOf(filter)}, ${quote} is not known to keep out other tenants' rows of ${table}.`
    return at(location, doubt('filter-not-understood', message, fix))
  }
  const alias = aliasHiding(filter)
  if (alias) {
    const defined = cite({ ...filter, items: alias })
    const message = `${quote} may test the alias ${defined.quote}, and not the column of ${table}.`
    return at(defined.location, doubt('alias-hides-column', message, 'Give the alias another name.'))
  }
  if (filter.select.clauses.QUALIFY?.includes(filter.items[0]!)) {
    const message = `${quote} is in QUALIFY, which filters after the window functions have seen all tenants' rows of ${table}.`
    return at(location, doubt('mixes-before-filter', message, 'Move it to WHERE.'))
  }
  for (const stage of before) {
    const computed = aliasHiding({ ...stage, items: filter.items })
    if (!computed || asName(splitAlias(computed)[0])) continue
    const defined = cite({ ...stage, items: computed })
    const message = `${quote} tests ${defined.quote}, which is not the tenant column of ${table} as it is stored.`
    return at(defined.location, doubt('alias-hides-column', message, fix))
  }
  const message = `What ${quote} compares cannot be traced to ${params[0]} and the tenant column of this read of ${table}.`
  return at(location, doubt('filter-not-traced', message, fix))
}

/** The template's tests that decide whether the read is left open, where no request was found to pass them. */
function ofBranch(
  model: Model,
  origins: Origin[],
  { table }: Exposure,
  { fixed }: Question,
  wanted: string,
): Doubt | undefined {
  const fix = `Move ${wanted} out of the {% if %}, so that every request gets it.`
  const special = [...model].find(
    ([{ param }, value]) => param !== undefined && fixed.has(param) && value !== fixed.get(param),
  )
  if (special) {
    const [{ param }, value] = special
    const tests = origins.flatMap(({ node }) =>
      [...node.sql.matchAll(/\{%\s*(?:el)?if\b[^]*?%\}/g)].map((match) => ({ node, match })),
    )
    const test = tests.find(({ match }) => match[0].split(/\W+/).includes(param!))
    return {
      ...doubt(
        'tenant-singled-out',
        `The read of ${table} is restricted, except for a token whose ${param} is ${show(value)}.`,
        fix,
      ),
      location: test && locate(test.node.map, { from: test.match.index, to: test.match.index + test.match[0].length }),
    }
  }
  for (const [variable, outcome] of model) {
    const { test, template } = variable as FreeTest
    const node = test && origins.find((each) => each.node.templated && loadTemplate(each.node.sql) === template)?.node
    if (!node || test.range.to === 0) continue
    const when = `The read of ${table} has no filter when ${quoted(node.sql.slice(test.range.from, test.range.to))} is ${String(outcome)}`
    const cause = [...namesIn(test)].some((name) => fixed.has(name))
      ? doubt('tenant-singled-out', `${when}, which depends on the token.`, fix)
      : doubt('branch-not-reached', `${when}. No request was found that gets there, but one may exist.`, fix)
    return { ...cause, location: locate(node.map, test.range) }
  }
  return undefined
}

/** `failure` is why the first request that was tried gave no valid SQL, if none did. */
export function whyUnproven(exposure: Exposure, model: Model, question: Question, failure?: string): Doubt {
  const { table, params, range } = exposure
  const origins = exposure.owner as Origin[]
  const wanted = tenantFilter(exposure, question)
  const fix = addFilter(wanted, table)
  const stages = stagesAfter(range, origins)
  const filters = stages.flatMap(filtersOf)
  const own = filters.filter(({ select }) => select === stages[0]!.select)
  const usesFixed = (filter: Filter) => hasMark(filter, 'fixed') || hasMark(filter, 'derived')
  const isOfTenant = ({ items }: Filter) =>
    flat(items).some((item) => isName(item) && question.tenancy.columnNames.has(valueOf(item)))

  const branch = own.some(usesFixed) ? undefined : ofBranch(model, origins, exposure, question, wanted)
  if (branch) return branch
  if (failure)
    return doubt(
      'no-valid-request',
      `The read of ${table} is not proved restricted, and no request that was tried gives valid SQL: ${failure}`,
      `Fix that, or add ${wanted} with AND to the SELECT that reads ${table}.`,
    )
  const correlated = own.find((each) => readsOuterQuery(each) && isOfTenant(each))
  if (correlated) {
    const { quote, location } = cite(correlated)
    return {
      ...doubt('correlated-subquery', `${quote} ties ${table} to the query around it, which is not followed.`, fix),
      location,
    }
  }
  const suspects = [...own.filter(usesFixed), ...filters.filter(usesFixed), ...filters.filter(isOfTenant)]
  const filter = suspects.find((each) => usesFixed(each) && !isPlain(each)) ?? suspects[0]
  if (filter) {
    const before = stages.slice(
      0,
      stages.findIndex(({ select }) => select === filter.select),
    )
    return ofFilter(filter, before, exposure, wanted)
  }
  const others =
    filters.length > 0
      ? `, though ${listOf(filters.slice(0, 3).map((each) => cite(each).quote))} may keep other tenants out`
      : ''
  return doubt('filter-missing', `No condition on the read of ${table} uses ${params.join(' or ')}${others}.`, fix)
}
