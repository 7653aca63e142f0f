/*
 * The audit reads the SQL of all requests at once, so where the text depends on the request it holds a placeholder: one
 * private-use character, which lexes as a word. It stands for a printed value or for a whole template block.
 */
import type { PrintedValue } from '../requests/printing.ts'
import type { Item } from '../sql/items.ts'
import { CannotFollow, cutShort } from './cause.ts'

/** Stands for any of the texts that one template block can print. template/collapse.ts says which blocks qualify. */
export interface CollapsedBlock {
  kind: 'block'
  /** The block that it stands for. */
  choice: object
  /** Every name in it, other than those of plain functions. */
  names: Set<string>
  /** Those of the names that it may define as aliases. */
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

export type Placeholder = PrintedValue | CollapsedBlock

/** It may print any name at all. */
export function mayBeAnyName(placeholder: Placeholder | undefined): boolean {
  return placeholder?.kind === 'name' || (placeholder?.kind === 'block' && placeholder.isOpenEnded)
}

/** It may print several list items, which would shift those after it. */
export function mayBeSeveral(placeholder: Placeholder | undefined): boolean {
  if (placeholder?.kind === 'name') return placeholder.isList === true
  return placeholder?.kind === 'block' && placeholder.hasComma
}

/** A collapsed block stands where its contents matter, so it must be tried branch by branch. */
export class NeedsExpansion extends Error {
  readonly choice: object

  constructor({ choice }: CollapsedBlock) {
    super()
    this.choice = choice
  }
}

const FIRST_CODE = 0xe000
const CAPACITY = 6400
export const PLACEHOLDER = /[\ue000-\uf8ff]/g

/** Keeps a template's own text from being taken for placeholders. */
export const withoutPlaceholders = (text: string) => text.replace(PLACEHOLDER, '_')

/** Gives out the characters, and remembers what each stands for. */
export class Placeholders {
  readonly #placeholders: Placeholder[] = []
  readonly #characters = new Map<string | Placeholder, string>()

  write(placeholder: Placeholder): string {
    const key = placeholder.kind === 'block' ? placeholder : JSON.stringify(placeholder)
    const known = this.#characters.get(key)
    if (known) return known
    if (this.#placeholders.length === CAPACITY) throw new CannotFollow(cutShort('the templates have too many blocks'))
    const character = String.fromCharCode(FIRST_CODE + this.#placeholders.length)
    this.#placeholders.push(placeholder)
    this.#characters.set(key, character)
    return character
  }

  read(character: string): Placeholder | undefined {
    if (character.length !== 1 || character.charCodeAt(0) < FIRST_CODE) return undefined
    return this.#placeholders[character.charCodeAt(0) - FIRST_CODE]
  }

  of(item: Item | undefined): Placeholder | undefined {
    return item?.type === 'word' ? this.read(item.text) : undefined
  }

  blockAt(item: Item | undefined): CollapsedBlock | undefined {
    const placeholder = this.of(item)
    return placeholder?.kind === 'block' ? placeholder : undefined
  }

  /** For a place where a block's contents matter. Throws a `NeedsExpansion` if one stands there. */
  expand(item: Item | undefined) {
    const block = this.blockAt(item)
    if (block) throw new NeedsExpansion(block)
  }
}
