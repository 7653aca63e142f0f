import { CannotFollow } from '../doubt.ts'
import { NeedsExpansion, type Marks } from '../marks.ts'
import type { Path } from '../../requests/formula.ts'
import { tame, type Tamed } from './fragments.ts'
import { checkPlacement } from './placement.ts'
import type { Choice, Piece } from './sketch.ts'

export interface Variant {
  sql: string
  /** What a request must meet to get this text. */
  path: Path
}

const MAX_TEXTS_OF_A_BLOCK = 40

/** The texts that one node can print, with tame blocks left as marks. */
export class Variants {
  readonly #pieces: Piece[]
  readonly #marks: Marks
  readonly #mayStandIn: (tamed: Tamed) => boolean
  readonly #tamed = new Map<Choice, Tamed | undefined>()

  constructor(pieces: Piece[], marks: Marks, mayStandIn: (tamed: Tamed) => boolean) {
    this.#pieces = pieces
    this.#marks = marks
    this.#mayStandIn = mayStandIn
  }

  /** Undefined where there are too many to list. */
  #textsOf(pieces: Piece[]): string[] | undefined {
    let texts = ['']
    for (const piece of pieces) {
      const endings = typeof piece === 'string' ? [piece] : this.#textsOfChoice(piece, true)
      if (!endings || texts.length * endings.length > MAX_TEXTS_OF_A_BLOCK) return undefined
      texts = texts.flatMap((text) => endings.map((ending) => text + ending))
    }
    return texts
  }

  #textsOfChoice(choice: Choice, mayBeMark: boolean): string[] | undefined {
    const tamed = mayBeMark && this.#tame(choice)
    if (tamed) return [tamed.text]
    const lists = choice.options.map(({ pieces }) => this.#textsOf(pieces))
    return lists.every((list) => list !== undefined) ? [...new Set(lists.flat())] : undefined
  }

  #inner(choice: Choice): Choice[] {
    return choice.options.flatMap(({ pieces }) => pieces.filter((piece) => typeof piece !== 'string'))
  }

  #holds(choice: Choice, what: 'hasSubquery' | 'hasFixedValue'): boolean {
    return this.#inner(choice).some((inner) => this.#tame(inner)?.[what] ?? this.#holds(inner, what))
  }

  #tame(choice: Choice): Tamed | undefined {
    if (this.#tamed.has(choice)) return this.#tamed.get(choice)
    const texts = this.#textsOfChoice(choice, false)
    let tamed = texts && tame(choice, texts, this.#marks)
    try {
      // A mark must not hide a tag that is printed inside a string.
      if (tamed) for (const text of texts!) checkPlacement(text, this.#marks)
    } catch (cause) {
      if (!(cause instanceof CannotFollow || cause instanceof NeedsExpansion)) throw cause
      tamed = undefined
    }
    if (tamed) {
      tamed.hasSubquery ||= this.#holds(choice, 'hasSubquery')
      tamed.hasFixedValue ||= this.#holds(choice, 'hasFixedValue')
    }
    return this.#tamed.set(choice, tamed && this.#mayStandIn(tamed) ? tamed : undefined).get(choice)
  }

  /** From now on the block is tried branch by branch. */
  expand(choice: object) {
    this.#tamed.set(choice as Choice, undefined)
  }

  /** Each marked block that hides a subquery, with the marked blocks around it. */
  *#hidingPlaces(choices: Choice[], around: Choice[]): Generator<Choice[]> {
    for (const choice of choices) {
      const tamed = this.#tame(choice)
      if (tamed?.hasSubquery) yield [...around, choice]
      if (!tamed || tamed.hasSubquery)
        yield* this.#hidingPlaces(this.#inner(choice), tamed ? [...around, choice] : around)
    }
  }

  /** The texts that leave the first possible branch exactly `detours` times. Sets `state.hasMore` if more detours would give more. */
  *#walk(
    todo: Piece[],
    sql: string,
    path: Path,
    detours: number,
    opened: Choice[],
    state: { hasMore: boolean; spend(): void },
  ): Generator<Variant> {
    for (const [i, piece] of todo.entries()) {
      const text = typeof piece === 'string' ? piece : opened.includes(piece) ? undefined : this.#tame(piece)?.text
      if (text !== undefined) {
        sql += text
        continue
      }
      let cost = 0
      for (const { when, pieces } of (piece as Choice).options) {
        state.spend()
        const next = path.and(when)
        if (!next) continue
        if (cost > detours) {
          state.hasMore = true
          return
        }
        yield* this.#walk([...pieces, ...todo.slice(i + 1)], sql, next, detours - cost, opened, state)
        cost = 1
      }
      return
    }
    if (detours === 0) yield { sql, path }
  }

  /** All of them, those that need the fewest parameters first, so that a search that is cut short has seen the likely leaks. */
  *all(path: Path, spend: () => void): Generator<Variant> {
    const top = this.#pieces.filter((piece) => typeof piece !== 'string')
    let open: Choice[][] = [[], ...this.#hidingPlaces(top, [])]
    for (let detours = 0; open.length > 0; detours++) {
      const unfinished = []
      for (const opened of open) {
        const state = { hasMore: false, spend }
        yield* this.#walk(this.#pieces, '', path, detours, opened, state)
        if (state.hasMore) unfinished.push(opened)
      }
      open = unfinished
    }
  }
}
