import { isName, isParens, readItems, splitAtCommas } from './items.ts'
import { valueOf } from './lex.ts'

/** One of the things in a type's brackets. A tuple's members may have names. */
export interface TypeArgument {
  name?: string
  type: string
}

const WRAPPER = /^(?:Nullable\(|LowCardinality\(|SimpleAggregateFunction\([^,]+,)(.*)\)$/s
const NULLABLE = /^(LowCardinality\(\s*|SimpleAggregateFunction\([^,]+,\s*)?Nullable\(/

/** The type inside the wrappers that don't change how a value is read: `LowCardinality(Nullable(String))` → `String`. */
export function baseType(type: string): string {
  const inner = WRAPPER.exec(type.trim())?.[1]
  return inner ? baseType(inner) : type.trim()
}

export const isNullable = (type: string) => NULLABLE.test(type)

/** The base type without its brackets: `Nullable(DateTime64(3))` → `DateTime64`. */
export const typeName = (type: string) => baseType(type).replace(/\s*\(.*/s, '')

/** What stands in the brackets of `Array(…)`, `Map(…)`, `Tuple(…)`, `Decimal(…)` and the like. */
export function typeArguments(type: string): TypeArgument[] {
  const [, brackets] = readItems(type).items
  if (!isParens(brackets)) return []
  return splitAtCommas(brackets.items).map((items) => {
    const [first, second] = items
    const end = items.at(-1)?.to ?? 0
    if (isName(first) && second?.type === 'word') return { name: valueOf(first), type: type.slice(second.from, end) }
    return { type: type.slice(first?.from, end) }
  })
}
