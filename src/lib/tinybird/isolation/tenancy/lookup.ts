/* A table without a tenant column is taken to be shared only if it looks like a lookup table. This goes by English names. */
import { sortingKeyOf } from '../../datafile/resource.ts'
import type { Datasource } from '../../datafile/types.ts'
import { typeName } from '../../sql/column-type.ts'
import type { Cause } from '../cause.ts'
import { isDescriptive, isPerhapsTenant, isReferenceData, keyedThing, listedThing, wordsOf } from './names.ts'

export const NOT_A_LOOKUP_TABLE = 'not-a-lookup-table'

const TIME_WORD = /^(ts|time|timestamp|datetime|date|day|hour|week|month|at)$/
const NUMBER_TYPE = /^(U?Int\d+|Float\d+|Decimal\d*|Bool|AggregateFunction)$/

/** `type` is '' where it isn't known. */
type Column = { name: string; type: string }

const isTime = ({ name, type }: Column) => /^Date/.test(typeName(type)) || TIME_WORD.test(wordsOf(name).at(-1) ?? '')

/** The first column that may say whose a row is, since nothing explains it. */
function unexplainedColumn(table: string, columns: Column[], key: string[], isKeyEnough: boolean): string | undefined {
  const thing = wordsOf(listedThing(table)).at(-1)
  const isKnownWord = (word: string) => word === thing || isReferenceData(word) || isDescriptive(word)
  const isExplained = ({ name }: Column) => /^(is|has)_/.test(name) || wordsOf(name).every(isKnownWord)
  function mayBeOwner({ name, type }: Column): boolean {
    if (key.includes(name) || isPerhapsTenant(name)) return true
    const isAmount = NUMBER_TYPE.test(typeName(type)) && !keyedThing(name)
    return !isAmount && (!isKeyEnough || wordsOf(name).some(isPerhapsTenant))
  }
  const unexplained = columns.filter((column) => !isTime(column) && mayBeOwner(column) && !isExplained(column))
  return (unexplained.find(({ name }) => key.includes(name)) ?? unexplained[0])?.name
}

/**
 * `countries` may have any columns beside its key, and `fx_rates` may have a date. A table with another name must have no
 * time column, and only columns such as `id` and `label`.
 */
export function notALookupTable(name: string, names: string[], table: Datasource | undefined): Cause | undefined {
  const columns = table?.columns.length ? table.columns : names.map((each) => ({ name: each, type: '' }))
  const key = (table && sortingKeyOf(table).match(/\w+/g)) ?? names.slice(0, 1)
  // `hits_by_country` is no list of countries.
  const isReference = isReferenceData(listedThing(name)) && !wordsOf(name).some((word) => /^(by|per)$/.test(word))
  const time = columns.find(isTime)?.name
  const owner = unexplainedColumn(name, columns, key, isReference && !time)
  if (!owner && (isReference || !time)) return undefined

  const why = owner ? `its ${owner} may say whose a row is` : `its ${time} suggests that it records events`
  const isOwnerLikely = owner !== undefined && (key.includes(owner) || wordsOf(owner).some(isPerhapsTenant))
  return {
    code: NOT_A_LOOKUP_TABLE,
    message: `${name} has no known tenant column, and doesn't look like a lookup table: ${why}.`,
    fix: `Declare the tenant column of ${name}, or declare ${name} shared.`,
    answer: isOwnerLikely ? { tenantColumns: { [name]: owner } } : { shared: [name] },
  }
}
