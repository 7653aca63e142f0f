import type { Column, Read } from './relation.ts'

/**
 * In the strict mode only what is understood restricts a read, so a query with no open read is isolated. In the lenient
 * mode whatever might restrict one does, so a read that stays open is a leak. An endpoint that is neither is unknown.
 */
export interface Mode {
  isLenient: boolean
  /** The fixed parameters. */
  params: string[]
}

/** What holds in every row that a condition lets through. */
export class Facts {
  /** No row gets through, so anything holds. */
  isImpossible = false
  readonly restricted = new Set<Read>()
  readonly #pins = new Map<Column, Set<string>>()

  /** Grows with each new fact. */
  get size(): number {
    let size = Number(this.isImpossible) + this.restricted.size
    for (const params of this.#pins.values()) size += params.size
    return size
  }

  /** The columns that conditions have pinned, as opposed to those that came pinned. */
  get columns(): Column[] {
    return [...this.#pins.keys()]
  }

  /** The fixed parameters whose value the column holds. */
  pinsOf(column: Column): string[] {
    const { key } = column
    const asKey = key?.reads.every((read) => this.restricted.has(read)) ? [key.name] : []
    return [...asKey, ...column.pinned, ...(this.#pins.get(column) ?? [])]
  }

  isPinned(column: Column): boolean {
    return this.pinsOf(column).length > 0
  }

  pin(columns: Column[], params: string[]) {
    for (const column of columns) {
      for (const param of params) {
        this.#addPins(column, [param])
        this.restrictBy(column, param)
      }
    }
  }

  restrictBy(column: Column, param: string) {
    for (const read of column.restricts) if (read.params.includes(param)) this.restricted.add(read)
  }

  #addPins(column: Column, params: Iterable<string>) {
    const pins = this.#pins.get(column) ?? new Set<string>()
    for (const param of params) pins.add(param)
    this.#pins.set(column, pins)
  }

  /** With `about`, takes only what is said of those columns and reads. */
  add(other: Facts, about?: ReadonlySet<Column | Read>): this {
    this.isImpossible ||= other.isImpossible && !about
    for (const [column, params] of other.#pins) if (!about || about.has(column)) this.#addPins(column, params)
    for (const read of other.restricted) if (!about || about.has(read)) this.restricted.add(read)
    return this
  }

  copy(): Facts {
    return new Facts().add(this)
  }

  /** Repeats `step` until it adds nothing, since one fact can lead to the next. */
  saturate(step: () => void) {
    let before
    do {
      before = this.size
      step()
    } while (this.size > before)
  }

  /** What holds whichever of the alternatives does. */
  static common(alternatives: Facts[]): Facts {
    const [first, ...others] = alternatives.filter(({ isImpossible }) => !isImpossible)
    const common = new Facts()
    common.isImpossible = !first
    if (!first) return common
    for (const [column, params] of first.#pins) {
      const shared = [...params].filter((param) => others.every((other) => other.#pins.get(column)?.has(param)))
      if (shared.length > 0) common.#addPins(column, shared)
    }
    for (const read of first.restricted)
      if (others.every(({ restricted }) => restricted.has(read))) common.restricted.add(read)
    return common
  }
}
