import { cached } from '../../../memo.ts'
import { CannotFollow } from '../cause.ts'
import { NeedsExpansion, type Placeholders } from '../placeholders.ts'
import type { Path } from '../../requests/formula.ts'
import { collapseBlock, type Collapsed } from './collapse.ts'
import { checkPlacement } from './placement.ts'
import type { Choice, Piece } from './pieces.ts'

export interface Variant {
  sql: string
  /** What a request must meet to get this text. */
  path: Path
}

interface Search {
  /** The blocks that it tries branch by branch, though they could be collapsed. */
  opened: Choice[]
  /** Allowing more detours would give more texts. */
  hasMore: boolean
  spend(): void
}

const MAX_TEXTS_OF_A_BLOCK = 40

/** The texts that one node can print, with placeholders for the blocks that can be collapsed. */
export class Variants {
  readonly #pieces: Piece[]
  readonly #placeholders: Placeholders
  readonly #mayCollapse: (collapsed: Collapsed) => boolean
  readonly #collapsed = new Map<Choice, Collapsed | undefined>()

  constructor(pieces: Piece[], placeholders: Placeholders, mayCollapse: (collapsed: Collapsed) => boolean) {
    this.#pieces = pieces
    this.#placeholders = placeholders
    this.#mayCollapse = mayCollapse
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

  #textsOfChoice(choice: Choice, mayBeCollapsed: boolean): string[] | undefined {
    const collapsed = mayBeCollapsed && this.#collapse(choice)
    if (collapsed) return [collapsed.text]
    const lists = choice.options.map(({ pieces }) => this.#textsOf(pieces))
    return lists.every((list) => list !== undefined) ? [...new Set(lists.flat())] : undefined
  }

  #inner(choice: Choice): Choice[] {
    return choice.options.flatMap(({ pieces }) => pieces.filter((piece) => typeof piece !== 'string'))
  }

  #holds(choice: Choice, what: 'hasSubquery' | 'hasFixedValue'): boolean {
    return this.#inner(choice).some((inner) => this.#collapse(inner)?.[what] ?? this.#holds(inner, what))
  }

  #collapse(choice: Choice): Collapsed | undefined {
    return cached(this.#collapsed, choice, () => {
      const texts = this.#textsOfChoice(choice, false)
      const collapsed = texts && collapseBlock(choice, texts, this.#placeholders)
      // A placeholder must not hide a tag that is printed inside a string.
      if (!collapsed || !texts.every((text) => this.#isWellPlaced(text))) return undefined
      collapsed.hasSubquery ||= this.#holds(choice, 'hasSubquery')
      collapsed.hasFixedValue ||= this.#holds(choice, 'hasFixedValue')
      return this.#mayCollapse(collapsed) ? collapsed : undefined
    })
  }

  #isWellPlaced(text: string): boolean {
    try {
      checkPlacement(text, this.#placeholders)
      return true
    } catch (error) {
      if (error instanceof CannotFollow || error instanceof NeedsExpansion) return false
      throw error
    }
  }

  /** From now on the block is tried branch by branch. */
  expand(choice: object) {
    this.#collapsed.set(choice as Choice, undefined)
  }

  /** Each collapsed block that hides a subquery, with the collapsed blocks around it. */
  *#withSubqueries(choices: Choice[], around: Choice[]): Generator<Choice[]> {
    for (const choice of choices) {
      const collapsed = this.#collapse(choice)
      if (collapsed?.hasSubquery) yield [...around, choice]
      if (!collapsed || collapsed.hasSubquery)
        yield* this.#withSubqueries(this.#inner(choice), collapsed ? [...around, choice] : around)
    }
  }

  /** Undefined for a block that is tried branch by branch. */
  #textOf(piece: Piece, { opened }: Search): string | undefined {
    if (typeof piece === 'string') return piece
    return opened.includes(piece) ? undefined : this.#collapse(piece)?.text
  }

  /** The ways to go on from `start` with exactly so many detours. A detour is any branch but the first possible one. */
  *#walk(todo: Piece[], start: Variant, detours: number, search: Search): Generator<Variant> {
    let { sql } = start
    for (const [i, piece] of todo.entries()) {
      const text = this.#textOf(piece, search)
      if (text !== undefined) {
        sql += text
        continue
      }
      let cost = 0
      for (const { when, pieces } of (piece as Choice).options) {
        search.spend()
        const path = start.path.and(when)
        if (!path) continue
        if (cost > detours) {
          search.hasMore = true
          return
        }
        yield* this.#walk([...pieces, ...todo.slice(i + 1)], { sql, path }, detours - cost, search)
        cost = 1
      }
      return
    }
    if (detours === 0) yield { sql, path: start.path }
  }

  /** Those that need the fewest parameters come first, so that a search that is cut short has seen the likely leaks. */
  *all(path: Path, spend: () => void): Generator<Variant> {
    const top = this.#pieces.filter((piece) => typeof piece !== 'string')
    // One search leaves all blocks collapsed. Each other one opens a block that hides a subquery.
    let searches = [[], ...this.#withSubqueries(top, [])].map((opened): Search => ({ opened, hasMore: true, spend }))
    for (let detours = 0; searches.length > 0; detours++) {
      for (const search of searches) {
        search.hasMore = false
        yield* this.#walk(this.#pieces, { sql: '', path }, detours, search)
      }
      searches = searches.filter(({ hasMore }) => hasMore)
    }
  }
}
