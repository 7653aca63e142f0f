/** The type inside the wrappers that do not change how a value is read. */
export function baseType(type: string): string {
  const inner = /^(?:Nullable\(|LowCardinality\(|SimpleAggregateFunction\([^,]+,)(.*)\)$/s.exec(type.trim())?.[1]
  return inner ? baseType(inner) : type.trim()
}

export const isNullable = (type: string) =>
  /^(LowCardinality\(\s*|SimpleAggregateFunction\([^,]+,\s*)?Nullable\(/.test(type)

const DAYS: Record<string, [first: string, last: string]> = {
  Date: ['1970-01-01', '2149-06-06'],
  Date32: ['1900-01-01', '2299-12-31'],
  DateTime: ['1970-01-01', '2106-02-06'],
  DateTime64: ['1900-01-01', '2299-12-31'],
}

function isInRange(digits: string, isUnsigned: boolean, bits: number): boolean {
  const value = BigInt(digits)
  return (isUnsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value)) === value
}

/** What ClickHouse would store as another value without a word: it wraps integers around, and clamps dates. */
export function silentChange(type: string, text: string): string | undefined {
  const base = baseType(type)
  const element = /^Array\((.*)\)$/s.exec(base)?.[1]
  if (element) {
    if (!/Int|Date/.test(element)) return undefined
    const values = text.match(/"[^"]*"|'[^']*'|[^\s,[\]]+/g) ?? []
    return values.map((value) => silentChange(element, value)).find(Boolean)
  }
  const [, unsigned, bits] = /^(U?)Int(\d+)$/.exec(base) ?? []
  const digits = bits && /^["']?(-?\d+)["']?$/.exec(text)?.[1]
  if (digits) return isInRange(digits, !!unsigned, Number(bits)) ? undefined : `${digits} is out of range for ${base}`

  const days = base.startsWith('Date') ? DAYS[base.replace(/\(.*/s, '')] : undefined
  const day = days && /^["']?(\d{4}-\d\d-\d\d)/.exec(text)?.[1]
  if (!day) return undefined
  if (!new Date(day).toJSON()?.startsWith(day)) return `${day} is not a date`
  return day < days[0] || day > days[1] ? `${day} is out of range for ${base}` : undefined
}
