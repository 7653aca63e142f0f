import { LiteralReader, type Literal } from './literal.ts'

/** `const options = `, `headers.append(` or `headers["Accept"] = `, at the start of a line. */
const STATEMENT = /^[ \t]*(?:(?:const|let|var) +)?([\w$]+) *(=(?![=>])|\.(?:append|set)\(|\[)/gm

/** The strings and objects that the statements before a call put in variables. It runs nothing. */
export class Variables {
  /** The offset of the first statement whose variable was asked for. */
  firstUsedAt: number
  readonly #known = new Map<string, { value: Literal; at: number }>()

  constructor(text: string) {
    this.firstUsedAt = text.length
    let end = 0
    for (const { 0: opening, 1: name = '', 2: operator, index } of text.matchAll(STATEMENT)) {
      if (index < end) continue
      const reader = new LiteralReader(text, index + opening.length, this.valueOf)
      if (operator === '=') this.#assign(name, reader, index)
      else this.#addMember(name, reader)
      end = reader.end
    }
    this.firstUsedAt = text.length
  }

  valueOf = (name: string): Literal => {
    const variable = this.#known.get(name)
    if (variable) this.firstUsedAt = Math.min(this.firstUsedAt, variable.at)
    return variable?.value
  }

  /** A variable that is made of others starts where the first of those does. */
  #assign(name: string, reader: LiteralReader, at: number) {
    this.firstUsedAt = at
    const value = reader.statement()
    this.#known.set(name, { value, at: this.firstUsedAt })
  }

  #addMember(name: string, reader: LiteralReader) {
    const object = this.#known.get(name)?.value
    const key = reader.value()
    if (!(object instanceof Map) || typeof key !== 'string') return
    if (reader.take(',')) object.set(key, reader.value())
    else if (reader.take(']') && reader.take('=')) object.set(key, reader.statement())
  }
}
