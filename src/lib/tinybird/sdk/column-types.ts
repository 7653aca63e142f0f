// The SDK's `t`: a column's type, and what else its line in the schema says.
import type { Location } from '../../finding.ts'
import { MAX_JSON_DEPTH } from '../../text/json.ts'
import { Text } from './text.ts'
import { Unreadable } from './unreadable.ts'
import { argument, Fields, Namespace, Opaque, Slot, unknownMember, type SdkFunction, type Value } from './values.ts'

interface Modifiers {
  /** As SQL. */
  default?: string
  codec?: string
  jsonPath?: string
}

/** The SDK escapes quotes here, but not backslashes. */
export const quoted = (text: string) => `'${text.replaceAll("'", "\\'")}'`

function jsonOf(slot: Slot, depth = 0): string {
  const { value, location } = slot
  if (depth > MAX_JSON_DEPTH) throw new Unreadable('its default is nested too deeply', location)
  function enclose<Item>(open: string, items: Item[], write: (item: Item) => string, close: string) {
    const parts = items.map((item, index) => (index > 0 ? ',' : '') + write(item))
    return Text.of(location, [open, ...parts, close]).value
  }
  const member = ([key, item]: [string, Slot]) => `${JSON.stringify(key)}:${jsonOf(item, depth + 1)}`
  if (Array.isArray(value)) return enclose('[', slot.items, (item) => jsonOf(item, depth + 1), ']')
  if (value instanceof Fields) return enclose('{', slot.entries, member, '}')
  if (value instanceof Text) return JSON.stringify(value.value)
  return value === null ? 'null' : slot.string
}

function sqlOf(slot: Slot): string | undefined {
  const { value } = slot
  if (value === undefined) return undefined
  if (value === null) return 'NULL'
  if (typeof value === 'boolean') return value ? '1' : '0'
  return value instanceof Text ? quoted(value.value) : jsonOf(slot)
}

/** ClickHouse wants Nullable inside LowCardinality, whichever was called first. */
function nullable(type: string): string {
  const inner = /^LowCardinality\((.*)\)$/s.exec(type)?.[1]
  return inner ? `LowCardinality(Nullable(${inner}))` : `Nullable(${type})`
}

export class ColumnType extends Opaque {
  readonly type: string
  readonly modifiers: Modifiers

  constructor(type: string, modifiers: Modifiers = {}) {
    super()
    this.type = type
    this.modifiers = modifiers
  }

  member(name: string, at: Location): Value {
    return (args, call) => this.#modified(name, argument(args, 0, call)) ?? unknownMember(`${name}()`, at)
  }

  #modified(method: string, given: Slot): ColumnType | undefined {
    const { type, modifiers } = this
    switch (method) {
      case 'optional':
        return this
      case 'nullable':
        return new ColumnType(nullable(type), modifiers)
      case 'lowCardinality':
        return new ColumnType(`LowCardinality(${type})`, modifiers)
      case 'default':
        return new ColumnType(type, { ...modifiers, default: sqlOf(given) })
      case 'defaultExpr':
        return new ColumnType(type, { ...modifiers, default: given.string.trim() })
      case 'codec':
      case 'jsonPath':
        return new ColumnType(type, { ...modifiers, [method]: given.string })
    }
    return undefined
  }
}

const WIDTHS = [8, 16, 32, 64, 128, 256]
const PLAIN_TYPES = [
  ...['String', 'UUID', 'Float32', 'Float64', 'Bool', 'Date', 'Date32', 'JSON', 'IPv4', 'IPv6'],
  ...WIDTHS.flatMap((width) => [`Int${width}`, `UInt${width}`]),
]

const typeIn = (slot: Slot) => slot.as(ColumnType, "a column's type").type
const stringIn = (slot: Slot) => slot.string
const zoneIn = (slot: Slot | undefined) => (slot?.isTruthy ? [`'${slot.string}'`] : [])
const enumMembers = (args: Slot[]) => args.map((slot, index) => `${quoted(slot.string)} = ${index + 1}`)
const functionAndTypes = (args: Slot[]) => [...args.slice(0, 1).map(stringIn), ...args.slice(1).map(typeIn)]

/** A type whose brackets hold what `write` makes of the arguments. */
function withArguments(name: string, write: (args: Slot[]) => string[]): SdkFunction {
  return (args, call) => {
    const parts = write(args).map((part, index) => (index > 0 ? ', ' : '') + part)
    return new ColumnType(parts.length > 0 ? Text.of(call, [name, '(', ...parts, ')']).value : name)
  }
}

export const COLUMN_TYPES = new Namespace({
  ...Object.fromEntries(PLAIN_TYPES.map((type) => [type.toLowerCase(), () => new ColumnType(type)])),
  fixedString: withArguments('FixedString', (args) => args.map(stringIn)),
  decimal: withArguments('Decimal', (args) => args.map(stringIn)),
  dateTime: withArguments('DateTime', ([zone]) => zoneIn(zone)),
  dateTime64: withArguments('DateTime64', ([precision, zone]) => [
    precision?.value === undefined ? '3' : precision.string,
    ...zoneIn(zone),
  ]),
  array: withArguments('Array', (args) => args.map(typeIn)),
  tuple: withArguments('Tuple', (args) => args.map(typeIn)),
  map: withArguments('Map', (args) => args.map(typeIn)),
  enum8: withArguments('Enum8', enumMembers),
  enum16: withArguments('Enum16', enumMembers),
  aggregateFunction: withArguments('AggregateFunction', functionAndTypes),
  simpleAggregateFunction: withArguments('SimpleAggregateFunction', functionAndTypes),
})
