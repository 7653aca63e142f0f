/** `name.0=value`, as a Cookie header or a table of cookies has it. */
const CHUNK = /(?<![\w.-])([\w.-]{1,100})\.(\d{1,2})[=\t]"?([^\s;"']+)/g
const SESSION_NAME = /session|token|auth|jwt/i
/** Libraries cut at 3 to 4 KB, so under another name only a long value is taken for a chunk. */
const LONG_VALUE = 1000
/** Starts with `{"alg"`, `{"typ"` or `{"kid"`, and has two dots. */
const WHOLE_TOKEN = /^eyJ(?:hbGci|0eXAi|raWQi)[\w-]*\.[\w-]+\./

export interface ChunkedCookie {
  name: string
  /** The chunks from 0 up to the first gap. */
  value: string
  /** The numbers that are missing below the highest. */
  gaps: number[]
  last: number
}

/** Gathers the chunks of cookies that were too large for one, in any order. */
export class CookieChunks {
  #cookies = new Map<string, string[]>()
  #done: [string, string[]][] = []

  /** False where this is no chunk. */
  add(chunkName: string, value: string): boolean {
    const [, name, digits] = /^(.+)\.(\d{1,2})$/.exec(chunkName) ?? []
    if (!name || !(SESSION_NAME.test(name) || value.length >= LONG_VALUE || this.#cookies.has(name))) return false
    const index = Number(digits)
    // A numbered list of tokens.
    if (index > 0 && WHOLE_TOKEN.test(value)) return false
    let chunks = this.#cookies.get(name) ?? []
    if ((chunks[index] ?? value) !== value) {
      this.#done.push([name, chunks])
      chunks = []
    }
    chunks[index] = value
    this.#cookies.set(name, chunks)
    return true
  }

  /** Returns the text without its chunks. */
  takeFrom(text: string): string {
    if (!/\.\d\d?[=\t]/.test(text)) return text
    const take = (whole: string, name: string, index: string, value: string) =>
      this.add(`${name}.${index}`, value) ? '' : whole
    const rest = text.replace(CHUNK, take)
    // A short last chunk may stand before the long one that shows what it is.
    return rest === text ? rest : rest.replace(CHUNK, take)
  }

  /** Joins what was gathered, and forgets it. */
  join(): ChunkedCookie[] {
    const all = [...this.#done, ...this.#cookies]
    this.#done = []
    this.#cookies.clear()
    return all.map(([name, chunks]) => {
      const gaps = [...chunks.keys()].filter((index) => chunks[index] === undefined)
      return { name, value: chunks.slice(0, gaps[0]).join(''), gaps, last: chunks.length - 1 }
    })
  }
}
