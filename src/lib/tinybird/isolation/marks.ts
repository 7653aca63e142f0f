import type { PrintedValue } from '../requests/printing.ts'
import type { Item } from '../sql/items.ts'
import { CannotFollow, cutShort } from './doubt.ts'

/** Stands for any of the texts that one template block can print. See fragments.ts for what those may hold. */
export interface Fragment {
  kind: 'fragment'
  /** The block that it stands for. */
  choice: object
  /** Every name in it but those of plain functions, and those of them that it may define as aliases. */
  names: Set<string>
  aliases: Set<string>
  /** It may be any number of list items. */
  hasComma: boolean
  /** It holds a star, or a column that the caller picks. */
  isOpenEnded: boolean
  /** It may start with a bracket, which would call a name before it. */
  mayOpenCall: boolean
  hasWindow: boolean
  /** It comes with an AND, OR or comma before or after it, and both may be absent. */
  separator?: { text: string; leads: boolean }
}

export type Mark = PrintedValue | Fragment

/** A fragment stands where its contents matter, so its block must be tried branch by branch. */
export class NeedsExpansion extends Error {
  readonly choice: object

  constructor({ choice }: Fragment) {
    super()
    this.choice = choice
  }
}

const FIRST_CODE = 0xe000
const CAPACITY = 6400
export const MARK = /[\ue000-\uf8ff]/g

/** Keeps a template's own text from being taken for marks. */
export const withoutMarks = (text: string) => text.replace(MARK, '_')

/** Puts into SQL what is not known letter by letter. Each mark is one private-use character, which lexes as a word. */
export class Marks {
  readonly #marks: Mark[] = []
  readonly #characters = new Map<string | Mark, string>()

  write(mark: Mark): string {
    const key = mark.kind === 'fragment' ? mark : JSON.stringify(mark)
    if (!this.#characters.has(key)) {
      if (this.#marks.length === CAPACITY) throw new CannotFollow(cutShort('the templates have too many blocks'))
      this.#characters.set(key, String.fromCharCode(FIRST_CODE + this.#marks.push(mark) - 1))
    }
    return this.#characters.get(key)!
  }

  read(character: string): Mark | undefined {
    return character.length === 1 ? this.#marks[character.charCodeAt(0) - FIRST_CODE] : undefined
  }

  of(item: Item | undefined): Mark | undefined {
    return item?.type === 'word' ? this.read(item.text) : undefined
  }
}
