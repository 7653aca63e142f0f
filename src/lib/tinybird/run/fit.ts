import { parseTree, type Node } from 'jsonc-parser'
import type { Column } from '../datafile/types.ts'
import { isParens, readItems, splitAtCommas } from '../sql/items.ts'

export class Misfit extends Error {}

/** The type inside the wrappers that do not change how a value is read. */
export function baseType(type: string): string {
  const inner = /^(?:Nullable\(|LowCardinality\(|SimpleAggregateFunction\([^,]+,)(.*)\)$/s.exec(type.trim())?.[1]
  return inner ? baseType(inner) : type.trim()
}

export const isNullable = (type: string) =>
  /^(LowCardinality\(\s*|SimpleAggregateFunction\([^,]+,\s*)?Nullable\(/.test(type)

/** ClickHouse computes the other columns itself. */
export const isInsertable = (column: Column) => !/^(MATERIALIZED|ALIAS)/i.test(column.default ?? '')

/** Takes a value as JSON text and gives the text to insert, or throws a `Misfit`. */
export type Fitter = (json: string) => string

const DAYS: Record<string, [first: string, last: string]> = {
  Date: ['1970-01-01', '2149-06-06'],
  Date32: ['1900-01-01', '2299-12-31'],
  DateTime: ['1970-01-01', '2106-02-06'],
  DateTime64: ['1900-01-01', '2299-12-31'],
}

function fitNumber(type: string, json: string): string {
  if (/^"\s*"$/.test(json)) throw new Misfit(`an empty string is not a ${type}`)
  const [, unsigned, bits] = /^(U?)Int(\d+)$/.exec(type) ?? []
  const digits = bits && /^"?([+-]?\d+)"?$/.exec(json)?.[1]
  if (digits && (unsigned ? BigInt.asUintN : BigInt.asIntN)(Number(bits), BigInt(digits)) !== BigInt(digits))
    throw new Misfit(`${digits} is out of range for ${type}`)
  return json
}

/** Seconds, or by their length milli-, micro- or nanoseconds. */
function fromEpoch(whole: string, fraction = ''): string {
  const extra = 3 * Math.max(0, Math.ceil((whole.length - 11) / 3))
  const seconds = whole.slice(0, whole.length - extra)
  const digits = (whole.slice(seconds.length) + fraction).slice(0, 9)
  return `"${new Date(Number(seconds) * 1000).toISOString().slice(0, 19)}${digits && `.${digits}`}Z"`
}

function fitDate(type: string, given: string): string {
  const hasTime = type.startsWith('DateTime')
  const [, whole, fraction] =
    /^(\d+)(?:\.(\d+))?$/.exec(given) ?? /^"(\d{9,10}|\d{13}|\d{16}|\d{19})(?:\.(\d+))?"$/.exec(given) ?? []
  const json = hasTime && whole ? fromEpoch(whole, fraction) : given
  const day = /^"(\d{4}-\d\d-\d\d)/.exec(json)?.[1]
  if (!day && hasTime && /^".*\S.*"$/.test(json)) return json
  if (!day || !new Date(day).toJSON()?.startsWith(day))
    throw new Misfit(`${given} is not a date${day ? '' : ' such as "2026-01-31"'}`)
  const [first, last] = DAYS[type]!
  if (day < first || day > last) throw new Misfit(`${day} is out of range for ${type}`)
  return json
}

/** The types in `Array(…)`, `Map(…)` or `Tuple(…)`, with the names that a tuple gives them. */
function partsOf(type: string): { name?: string; fit: Fitter }[] {
  const [, group] = readItems(type).items
  return (isParens(group) ? splitAtCommas(group.items) : []).map((items) => {
    const isNamed = items[1]?.type === 'word'
    const textOf = (part: typeof items) => type.slice(part[0]?.from, part.at(-1)?.to ?? 0)
    return {
      name: isNamed ? textOf(items.slice(0, 1)) : undefined,
      fit: fitterFor(textOf(items.slice(Number(isNamed)))),
    }
  })
}

function compoundFitter(kind: string, type: string): Fitter {
  const parts = partsOf(type)
  const partAt = (i: number, key?: string) =>
    kind !== 'Tuple' ? parts.at(-1) : key === undefined ? parts[i] : parts.find(({ name }) => name === key)
  return (json) => {
    const { type: shape, children = [] } = parseTree(json)!
    const textOf = ({ offset, length }: Node) => json.slice(offset, offset + length)
    const fit = (node: Node, i: number, key?: string) => partAt(i, key)?.fit(textOf(node)) ?? textOf(node)
    if (shape === 'array') return `[${children.map((child, i) => fit(child, i)).join()}]`
    if (shape !== 'object') return json
    const members = children.map((member) => member.children as [Node, Node])
    if (kind === 'Map') for (const [key] of members) parts[0]?.fit(textOf(key))
    return `{${members.map(([key, value], i) => `${textOf(key)}:${fit(value, i, key.value as string)}`).join()}}`
  }
}

/** Stops what ClickHouse would store as another value without a word: it wraps integers around, and clamps dates. */
export function fitterFor(fullType: string): Fitter {
  const type = baseType(fullType)
  const kind = type.replace(/\s*\(.*/s, '')
  let fit: Fitter = (json) => json
  if (kind === 'String') fit = (json) => (json[0] === '"' ? json : JSON.stringify(json))
  else if (/^Bool/.test(kind)) fit = (json) => /^"(true|false|[01])"$/i.exec(json)?.[1]!.toLowerCase() ?? json
  else if (/^(U?Int\d|Float|Decimal)/.test(kind)) fit = (json) => fitNumber(kind, json)
  else if (Object.hasOwn(DAYS, kind)) fit = (json) => fitDate(kind, json)
  else if (/^(Array|Map|Tuple)$/.test(kind)) fit = compoundFitter(kind, type)
  return (json) => (json === 'null' ? json : fit(json))
}
