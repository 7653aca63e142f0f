// A small model of JavaScript's values, so that a project's source can reach no real object or function.
import type { Location } from '../../finding.ts'
import { Text } from './text.ts'
import { Unreadable } from './unreadable.ts'

type Primitive = number | bigint | boolean | null | undefined

export type Value = Primitive | Text | Value[] | Fields | Definition | Opaque | SdkFunction | Unreadable

/** One of the SDK's functions. `call` is where it is called. */
export type SdkFunction = (args: Slot[], call: Location) => Value

/** Something that has members but can't be spread: a module, a column's type or a parameter. */
export abstract class Opaque {
  abstract member(name: string, at: Location): Value
}

/** A plain object. */
export class Fields {
  readonly slots: Map<string, Slot>

  constructor(slots: Iterable<[string, Slot]>) {
    this.slots = new Map(slots)
  }
}

/** What `defineEndpoint(name, options)` and its like return. Tokens and nodes are definitions too. */
export class Definition {
  readonly definer: string
  readonly name: Slot
  readonly options: Slot
  /** The whole call. */
  readonly location: Location

  constructor(definer: string, name: Slot, options: Slot, location: Location) {
    this.definer = definer
    this.name = name
    this.options = options
    this.location = location
  }
}

/** A value in its place: a property, an item or an argument. Reading it as what it isn't throws `Unreadable`. */
export class Slot {
  readonly location: Location
  /** What a message calls it, such as `sql`. */
  readonly label: string
  #content: Value
  #workOut?: () => Value

  constructor(content: Value, location: Location, label: string) {
    this.#content = content
    this.location = location
    this.label = label
  }

  /** Its value is worked out when it is first read. Some never are, such as an endpoint's `output`. */
  static lazy(workOut: () => Value, location: Location, label: string): Slot {
    const slot = new Slot(undefined, location, label)
    slot.#workOut = workOut
    return slot
  }

  get content(): Value {
    if (this.#workOut) this.#content = this.#workOut()
    this.#workOut = undefined
    return this.#content
  }

  get value(): Exclude<Value, Unreadable> {
    if (this.content instanceof Unreadable) throw this.content
    return this.content
  }

  /** As JavaScript's `if` sees it. */
  get isTruthy(): boolean {
    const { value } = this
    return value instanceof Text ? value.value !== '' : Boolean(value)
  }

  mismatch(expected: string): Unreadable {
    const reason = this.content === undefined ? `it has no ${this.label}` : `its ${this.label} is not ${expected}`
    return new Unreadable(reason, this.location)
  }

  as<Kind>(kind: abstract new (...args: never[]) => Kind, expected: string): Kind {
    if (this.value instanceof kind) return this.value
    throw this.mismatch(expected)
  }

  /** As a template string prints it. */
  get text(): Text {
    const { value } = this
    if (value instanceof Text) return value
    const isPrintable = ['number', 'bigint', 'boolean'].includes(typeof value)
    if (isPrintable) return Text.generated(String(value), this.location)
    throw this.mismatch('a string')
  }

  get string(): string {
    return this.text.value
  }

  /** An absent list is empty. */
  get items(): Slot[] {
    const list = this.value ?? []
    if (!Array.isArray(list)) throw this.mismatch('a list')
    return list.map((item) => new Slot(item, this.location, this.label))
  }

  /** An absent object is empty. */
  get entries(): [string, Slot][] {
    return this.value === undefined ? [] : [...this.as(Fields, 'an object').slots]
  }

  field(name: string): Slot {
    return this.as(Fields, 'an object').slots.get(name) ?? new Slot(undefined, this.location, name)
  }

  /** The name of the data source, token or connection that it holds. */
  get definedName(): Text {
    return this.as(Definition, "one of the SDK's definitions").name.text
  }
}

/** Turns a definition's options into the lines of its datafile. */
export interface Writer {
  extension: 'datasource' | 'pipe' | 'connection'
  write(options: Slot): Text[]
  /** What can still be said where `write` fails, such as a pipe's type and target. It never throws. */
  outline?(options: Slot): Text[]
}

/** The argument at an index, which may be absent. */
export const argument = (args: Slot[], index: number, call: Location) =>
  args[index] ?? new Slot(undefined, call, 'argument')

/** A member of the SDK that we don't know, perhaps because it is newer. */
export const unknownMember = (name: string, at: Location) =>
  new Unreadable(`it uses the SDK's ${name}, which Tokenscope doesn't know`, at)

/** The SDK itself, or one of its groups of functions, such as `t`. */
export class Namespace extends Opaque {
  readonly #members: Map<string, Value>

  constructor(members: Record<string, Value>) {
    super()
    this.#members = new Map(Object.entries(members))
  }

  member(name: string, at: Location): Value {
    return this.#members.get(name) ?? unknownMember(name, at)
  }
}
