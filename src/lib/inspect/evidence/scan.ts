/** A wording is looked up by its first words, whatever stands between them. */
const KEY_WORDS = 3
/** Of each key, so many places are kept from the start of the text, and as many from its end. */
const MAX_PLACES = 32
const FILTER_MASK = 0xffff

const IS_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[A-Za-z\d]/.test(String.fromCharCode(code))))
const ESCAPE = /%(?:25)*[\dA-Fa-f]{2}|\\(?:u[\dA-Fa-f]{4}|[nrt])|&(?:quot|apos|#x?\d+);|\[[\d;]{1,12}m/y
const STARTS_ESCAPE = Uint8Array.from({ length: 128 }, (_, code) => Number('%\\&['.includes(String.fromCharCode(code))))

const mix = (hash: number, next: number) => (Math.imul(hash, 16_777_619) + next) & 0x3fffffff

/** Calls `visit` for each word. An escape such as `%20` or `\n` counts as a gap between words. */
function eachWord(text: string, visit: (hash: number, start: number) => void) {
  let at = 0
  while (at < text.length) {
    let code = text.charCodeAt(at)
    if (code < 128 && IS_WORD[code]) {
      const start = at
      let hash = 0
      while (code < 128 && IS_WORD[code]) {
        hash = mix(hash, code)
        at++
        code = at < text.length ? text.charCodeAt(at) : 0
      }
      visit(hash, start)
    } else if (code < 128 && STARTS_ESCAPE[code]) {
      ESCAPE.lastIndex = at
      at = ESCAPE.test(text) ? ESCAPE.lastIndex : at + 1
    } else at++
  }
}

/** A hash of the phrase's first words. */
export function keyOf(phrase: string): number {
  const words: number[] = []
  eachWord(phrase, (hash) => words.push(hash))
  return words.slice(0, KEY_WORDS).reduce(mix, 0)
}

/** Finds where the keys' words stand in one pass, whose cost does not grow with the number of keys. */
export function scannerFor(keys: Iterable<number>): (text: string) => Map<number, number[]> {
  const wanted = new Set(keys)
  const filter = new Uint8Array(FILTER_MASK + 1)
  for (const key of wanted) filter[key & FILTER_MASK] = 1

  return (text) => {
    const places = new Map<number, number[]>()
    const note = (key: number, start: number) => {
      if (!filter[key & FILTER_MASK] || !wanted.has(key)) return
      const starts = places.get(key)
      if (!starts) places.set(key, [start])
      else if (starts.push(start) > 2 * MAX_PLACES) starts.splice(MAX_PLACES, 1)
    }
    // A key has one, two or three words, so each word is tried alone and with the one or two before it.
    let [lastWord, lastPair, lastStart, pairStart] = [0, 0, 0, 0]
    eachWord(text, (word, start) => {
      const pair = mix(lastWord, word)
      note(word, start)
      note(pair, lastStart)
      note(mix(lastPair, word), pairStart)
      lastWord = word
      lastPair = pair
      pairStart = lastStart
      lastStart = start
    })
    return places
  }
}
