/* A table can mix tenants by how it stores rows, whatever the queries do. */
import { settingOf, sortingKeyOf } from '../../datafile/resource.ts'
import type { Datasource } from '../../datafile/types.ts'
import { baseType, typeArguments, typeName } from '../../sql/column-type.ts'
import { readItems } from '../../sql/items.ts'
import { parseList } from '../../sql/parse-expression.ts'
import type { Cause } from '../cause.ts'
import { Placeholders } from '../placeholders.ts'
import { plainColumn, unknownRelation } from '../sql/relation.ts'
import { emptyScope } from '../sql/scope.ts'
import { termOf } from '../sql/term-of.ts'
import { partsOf } from '../sql/term.ts'

/** What a table takes rows to be the same by. */
export interface RowKey {
  /** What it does with them, as in "merges". */
  verb: string
  /** The directive to change. */
  setting: string
  sql: string
}

/** Every engine of the family but MergeTree itself. Replicated and Shared only say where the data is. */
const MERGING_ENGINE = /^(?!(Replicated|Shared)?MergeTree)\w+MergeTree/

export const engineOf = (table: Datasource | undefined) => (table && settingOf(table, 'ENGINE')?.trim()) || 'MergeTree'

export function rowKeysOf(table: Datasource | undefined): RowKey[] {
  if (!table) return []
  const engine = engineOf(table)
  const keys: RowKey[] = []
  if (MERGING_ENGINE.test(engine))
    keys.push({ verb: 'merges', setting: 'ENGINE_SORTING_KEY', sql: sortingKeyOf(table) })
  if (/^Join\b/.test(engine)) {
    // The key may also follow the strictness and the kind, as in `Join(ANY, LEFT, user_id)`.
    const inline = typeArguments(engine).slice(2)
    const sql = settingOf(table, 'ENGINE_KEY_COLUMNS') ?? inline.map(({ type }) => type).join(', ')
    keys.push({ verb: 'looks up', setting: 'ENGINE_KEY_COLUMNS', sql })
  }
  const rollUp = /\bGROUP\s+BY\s(.*?)(?:\sSET\s|$)/is.exec(settingOf(table, 'ENGINE_TTL') ?? '')
  if (rollUp) keys.push({ verb: 'merges old', setting: 'GROUP BY in the ENGINE_TTL', sql: rollUp[1]! })
  return keys
}

/** Whether rows that differ in one of the columns always differ in the key. A hash or a part of a column isn't enough. */
export function keepsApart({ sql }: RowKey, columns: string[]): boolean {
  const relation = { ...unknownRelation(), columns: columns.map(plainColumn) }
  const scope = { ...emptyScope(new Placeholders()), tables: [{ names: [], relation, using: [] }] }
  const parts = parseList(readItems(sql).items).flatMap((part) => partsOf(termOf(part, scope)))
  return parts.some(({ kind }) => kind === 'column')
}

/** `columns` are those of which one must be in the key. */
export function keyLacksTenant(table: Datasource, columns: string[], isTarget: boolean): Cause | undefined {
  const key = rowKeysOf(table).find((each) => !keepsApart(each, columns))
  if (!key) return undefined
  const { name } = table
  return {
    code: isTarget && /Summing|Aggregating/.test(engineOf(table)) ? 'target-mixes-tenants' : 'final-merges-tenants',
    message: `${name} ${key.verb} rows by its key (${key.sql.trim() || 'none'}), which lacks ${columns[0]}, so another tenant's row can replace or change this one's.`,
    fix: `Add ${columns[0]} to the ${key.setting} of ${name}. If no two tenants can have the same key, say why under crossTenant, for ${name}.`,
  }
}

const BITS = new Map([
  ['UUID', 128],
  ['IPv6', 128],
  ['IPv4', 32],
  ['Float64', 53],
  ['Float32', 24],
])
/** As elsewhere in the audit, an id in text is taken to fit 64 bits. */
const BITS_OF_TEXT = 64

function itemTypeOf(type: string): string {
  const base = baseType(type)
  return typeName(base) === 'Array' ? itemTypeOf(typeArguments(base)[0]?.type ?? '') : base
}

const bitsOf = (type: string) =>
  BITS.get(type) ?? (/^U?Int\d+$/.test(type) ? Number(type.replace(/\D/g, '')) : undefined)

/** Whether two values of one type can become the same in the other. Text and enums refuse what doesn't fit. */
export function isNarrower(type: string, than: string): boolean {
  const [to, from] = [itemTypeOf(type), itemTypeOf(than)]
  if (to === from || /^(String|FixedString|Enum)/.test(to)) return false
  return (bitsOf(to) ?? 0) < (bitsOf(from) ?? BITS_OF_TEXT)
}
