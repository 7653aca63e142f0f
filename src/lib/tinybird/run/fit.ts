import { parseTree, type Node } from 'jsonc-parser'
import { sourceOf } from '../../text/position.ts'
import { shorten } from '../../text/wording.ts'
import type { Column } from '../datafile/types.ts'
import { baseType, typeArguments, typeName } from '../sql/column-type.ts'

/** A value that its column can't hold. */
export class Misfit extends Error {}

/** ClickHouse computes the other columns itself. */
export const isInsertable = (column: Column) => !/^(MATERIALIZED|ALIAS)/i.test(column.default ?? '')

/** Takes a value as JSON text and gives the text to insert, or throws a `Misfit`. */
export type Fitter = (json: string) => string

const DATE_RANGES: Record<string, [first: string, last: string]> = {
  Date: ['1970-01-01', '2149-06-06'],
  Date32: ['1900-01-01', '2299-12-31'],
  DateTime: ['1970-01-01', '2106-02-06'],
  DateTime64: ['1900-01-01', '2299-12-31'],
}

const UNIX_TIME = /^(\d+)(?:\.(\d+))?$/
/** In quotes, only these lengths are Unix times: "20260131" is a date. */
const QUOTED_UNIX_TIME = /^"(\d{9,10}|\d{13}|\d{16}|\d{19})(?:\.(\d+))?"$/

/** `1.5`, `1e3` or `"12px"`. */
const FRACTION_OR_SUFFIX = /^"?[+-]?\d+[.a-z]/i
/** ClickHouse would read `"12"` as a day of this year, and roll `25:61` over into the next day. */
const NOT_A_TIME = /^"\d{1,7}"$|[T ](2[5-9]|[3-9]\d):\d\d|[T ]\d\d:[6-9]\d/

const fitString: Fitter = (json) => (json[0] === '"' ? json : JSON.stringify(json))

const fitBool: Fitter = (json) => /^"(true|false|[01])"$/i.exec(json)?.[1]!.toLowerCase() ?? json

const QUOTED_UUID = /^"([\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{32})"$/i

const fitUuid: Fitter = (json) => {
  if (!QUOTED_UUID.test(json)) throw new Misfit(`${shorten(json, 60)} is not a UUID`)
  return json
}

function numberFitter(name: string): Fitter {
  const [, unsigned, bits] = /^(U?)Int(\d+)$/.exec(name) ?? []
  const wrapAround = unsigned ? BigInt.asUintN : BigInt.asIntN
  return (json) => {
    if (/^"\s*"$/.test(json)) throw new Misfit(`an empty string is not a ${name}`)
    if (bits && FRACTION_OR_SUFFIX.test(json))
      throw new Misfit(`${name} needs a whole number in plain digits, not ${shorten(json, 60)}`)
    const digits = bits && /^"?([+-]?\d+)"?$/.exec(json)?.[1]
    if (digits && wrapAround(Number(bits), BigInt(digits)) !== BigInt(digits))
      throw new Misfit(`${digits} is out of range for ${name}`)
    return json
  }
}

/** Seconds, or by their length milli-, micro- or nanoseconds. */
function fromUnixTime(whole: string, fraction = ''): string {
  const subsecondDigits = 3 * Math.max(0, Math.ceil((whole.length - 11) / 3))
  const seconds = whole.slice(0, whole.length - subsecondDigits)
  const digits = (whole.slice(seconds.length) + fraction).slice(0, 9)
  const time = new Date(Number(seconds) * 1000).toISOString().slice(0, 19)
  return digits ? `"${time}.${digits}Z"` : `"${time}Z"`
}

function isRealDay(day: string): boolean {
  // Date rolls 30 February over into March.
  return new Date(day).getUTCDate() === Number(day.slice(8))
}

function dateFitter(name: string): Fitter {
  const hasTime = name.startsWith('DateTime')
  const [first, last] = DATE_RANGES[name]!
  return (given) => {
    const [, whole, fraction] = UNIX_TIME.exec(given) ?? QUOTED_UNIX_TIME.exec(given) ?? []
    const json = hasTime && whole ? fromUnixTime(whole, fraction) : given
    if (NOT_A_TIME.test(json)) throw new Misfit(`${given} is not a date or a time`)
    const day = /^"(\d{4}-\d\d-\d\d)/.exec(json)?.[1]
    // ClickHouse reads many other ways to write a time.
    if (!day && hasTime && /^".*\S.*"$/.test(json)) return json
    if (!day) throw new Misfit(`${given} is not a date such as "2026-01-31"`)
    if (!isRealDay(day)) throw new Misfit(`${given} is not a date`)
    if (day < first || day > last) throw new Misfit(`${day} is out of range for ${name}`)
    return json
  }
}

/** For an `Array`, a `Map` or a `Tuple`. */
function compoundFitter(name: string, type: string): Fitter {
  const parts = typeArguments(type).map((argument) => ({ name: argument.name, fit: fitterFor(argument.type) }))
  function partAt(index: number, key?: string) {
    if (name !== 'Tuple') return parts.at(-1)
    return key === undefined ? parts[index] : parts.find((part) => part.name === key)
  }
  return (json) => {
    const { type: shape, children = [] } = parseTree(json)!
    const textOf = (node: Node) => sourceOf(json, node)
    const fit = (node: Node, index: number, key?: string) => partAt(index, key)?.fit(textOf(node)) ?? textOf(node)
    if (shape === 'array') return `[${children.map((child, i) => fit(child, i)).join()}]`
    if (shape !== 'object') return json
    const members = children.map((member) => member.children as [Node, Node])
    if (name === 'Map') for (const [key] of members) parts[0]?.fit(textOf(key))
    return `{${members.map(([key, value], i) => `${textOf(key)}:${fit(value, i, key.value as string)}`).join()}}`
  }
}

function valueFitter(type: string): Fitter {
  const name = typeName(type)
  if (name === 'String') return fitString
  if (name === 'UUID') return fitUuid
  if (name.startsWith('Bool')) return fitBool
  if (/^(U?Int\d|Float|Decimal)/.test(name)) return numberFitter(name)
  if (Object.hasOwn(DATE_RANGES, name)) return dateFitter(name)
  if (/^(Array|Map|Tuple)$/.test(name)) return compoundFitter(name, baseType(type))
  return (json) => json
}

/** Stops what ClickHouse would silently store as another value: it wraps integers around, and clamps dates. */
export function fitterFor(type: string): Fitter {
  const fit = valueFitter(type)
  return (json) => (json === 'null' ? json : fit(json))
}
