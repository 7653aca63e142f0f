import { BASE64_JSON_START, base64ToText, salvageBase64 } from '../../text/bytes.ts'
import { parseObject, printed, type JsonObject } from '../../text/json.ts'
import { either, sequence } from '../../text/regexp.ts'
import type { PrefixedForm } from '../vendor.ts'
import { JOSE_SHAPE, measure, TAIL_SHAPE, type Extent, type Shape } from './extent.ts'
import { normalize, type Normalized } from './normalize.ts'
import { sourceBefore } from './source.ts'

export interface TokenMatch {
  token: string
  /** What the text just before it says of where it stood. */
  source?: string
  line: number
  cleaned: string[]
  /** Set where it is known by its prefix. */
  form?: PrefixedForm
}

export interface Scan {
  matches: TokenMatch[]
  /** The text with its encodings undone. */
  text: string
}

/** Base64 that may hold a token: it starts like a token encoded again, or follows `Basic ` or Supabase's `base64-`. */
const ENCODED_TOKEN = sequence([either(/ZXlK/, /(?<=Basic |base64-)(?!eyJhbGci|eyJ0eXAi)/), /[\w+/-]{40,}={0,2}/])
/** Base64 of `{"` before a digit or sign, of `{` and a tab, and of the empty header `{}`. */
const RARE_JSON_START = /eyI|ewk|e30(?=\.e)/
const START = either(ENCODED_TOKEN, BASE64_JSON_START, RARE_JSON_START)
/** Each start of JSON above has this many characters. */
const JSON_START_LENGTH = 3
const PRESENTED = /[\w~.-]*/y
const JSON_START = /^\{\s*(?:"[\w $#:./-]*(?:"|.?$)|\}|$)/
const JOSE_FIELD = /"(?:alg|typ|enc|kid)"/
const MAX_HEADER_LOOK_BEHIND = 2000
const MAX_ENCODINGS = 2

interface Reading {
  /** Absent where the base64 is something else. */
  token?: string
  from: number
  to: number
  isJoined?: boolean
}

function isToken({ parts, header, isComplete }: Extent): boolean {
  const hasHeader = header
    ? ['alg', 'typ', 'enc'].some((field) => field in header)
    : JOSE_FIELD.test(salvageBase64(parts[0] ?? ''))
  // A lone JSON object with "alg" and "kty" is a key, not the start of a token.
  if (hasHeader) return !header?.kty
  return isComplete && parseObject(base64ToText(parts[1]!)) !== undefined
}

/** Whether pieces that were joined really make one token. */
function holdsTogether({ parts, header, isComplete }: Extent): boolean {
  if (!header || !isComplete) return false
  if (parts.length !== 3 || parts[1] === '') return true
  const payload = base64ToText(parts[1]!)
  return payload !== undefined && (!payload.startsWith('{') || parseObject(payload) !== undefined)
}

/** The last part of text that ends in a dot, with that dot. */
function partBefore(text: string): string {
  let start = text.length - 1
  while (start > 0 && /[\w-]/.test(text[start - 1]!)) start--
  return text.slice(start)
}

class Scanner {
  readonly #text: string
  /** Looking past a gap can be wasted work. Capping the waste keeps the whole scan linear. */
  #budget: number

  constructor(text: string) {
    this.#text = text
    this.#budget = 4 * text.length + 10_000
  }

  #measure(start: number, shape: Shape): Extent {
    if (this.#budget > 0) {
      const eager = measure(this.#text, start, shape, true)
      if ((eager.isComplete && !eager.isJoined && eager.header) || holdsTogether(eager)) return eager
      this.#budget -= eager.end - start
    }
    return measure(this.#text, start, shape, false)
  }

  /** An SD-JWT's disclosures and key binding. After any other token, a tilde is just text. */
  #presentedAfter(end: number, payload: string, header: JsonObject | undefined): string {
    if (this.#text[end] !== '~') return ''
    if (!/sd-jwt$/.test(printed(header?.typ)) && !/"(?:_sd|_sd_alg|\.\.\.)"/.test(salvageBase64(payload))) return ''
    PRESENTED.lastIndex = end
    return PRESENTED.exec(this.#text)![0].replace(/\.$/, '')
  }

  /** What stands before a dot at `start`, with that dot: the `p.` of a static token, or a damaged header. */
  #prefixAt(start: number, floor: number): string {
    if (this.#text[start - 1] !== '.') return ''
    return partBefore(this.#text.slice(Math.max(floor, start - MAX_HEADER_LOOK_BEHIND), start))
  }

  #readFromPayload(start: number, prefix: string): Reading {
    const { parts, end, isJoined } = this.#measure(start, TAIL_SHAPE)
    return { token: prefix + parts.join('.'), from: start - prefix.length, to: end, isJoined }
  }

  /** `floor` is where the token before ended. */
  readAt(start: number, floor: number): Reading {
    const opening = this.#text.slice(start, start + 16)
    if (!JSON_START.test(salvageBase64(opening))) return { from: start, to: start + JSON_START_LENGTH }
    const prefix = this.#prefixAt(start, floor)
    if (/^_*p\.$/.test(prefix)) return this.#readFromPayload(start, 'p.')

    const extent = this.#measure(start, JOSE_SHAPE)
    const { parts, header, end, isJoined } = extent
    if (isToken(extent)) {
      const presented = this.#presentedAfter(end, parts[1] ?? '', header)
      return { token: parts.join('.') + presented, from: start, to: end + presented.length, isJoined }
    }
    const followsDamagedHeader = prefix.length > 8 && header && parts.length > 1
    if (followsDamagedHeader) return this.#readFromPayload(start, prefix)

    // It is some other JSON, and a token may start at its next part.
    if (isJoined && parts.length === 1) return { from: start, to: end }
    const firstPart = /^[\w-]*/.exec(this.#text.slice(start, end))![0]
    return { from: start, to: start + Math.max(firstPart.length, JSON_START_LENGTH) }
  }
}

function cleaningOf({ text, changesIn }: Normalized, { from, to, isJoined }: Reading): string[] {
  const cleaned = changesIn(from - 1, to)
  if (isJoined && !cleaned.includes('colour codes')) cleaned.push('line wrapping or spaces')
  if (/["'`“”‘’«»„]/.test(text[from - 1] ?? '')) cleaned.push('quotes')
  return cleaned
}

/** Makes a function that gives the line of an offset. Offsets must be asked for in order. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1
  let nextBreak = text.indexOf('\n')
  return (offset) => {
    while (nextBreak !== -1 && nextBreak < offset) {
      line++
      nextBreak = text.indexOf('\n', nextBreak + 1)
    }
    return line
  }
}

/** Makes a function that finds tokens and secrets in any text, in time linear in its length. */
export function scannerFor(forms: PrefixedForm[]): (text: string) => Scan {
  const prefixed = forms.map(({ pattern }) => `(${pattern.source})`).join('|')
  const starts = new RegExp(String.raw`${START}|(?<![A-Za-z\d])(?:${prefixed})`, 'g')

  function scan(raw: string, depth: number): Scan {
    const normalized = normalize(raw)
    const { text } = normalized
    const scanner = new Scanner(text)
    const lineOf = lineCounter(text)
    const matches: TokenMatch[] = []
    let floor = 0
    starts.lastIndex = 0
    for (let match = starts.exec(text); match; match = starts.exec(text)) {
      const [start, ...groups] = match
      const form = forms[groups.findIndex(Boolean)]
      const whole = { token: start, from: match.index, to: starts.lastIndex }
      if (start.length > JSON_START_LENGTH && !form) {
        const inner = depth < MAX_ENCODINGS ? scan(base64ToText(start) ?? '', depth + 1).matches : []
        for (const each of inner)
          matches.push({
            ...each,
            source: sourceBefore(text, whole.from),
            line: lineOf(whole.from),
            cleaned: ['base64 encoding'],
          })
        // The inner scan shares the pattern, and so its position.
        starts.lastIndex = whole.to
        continue
      }

      const reading = form ? whole : scanner.readAt(match.index, floor)
      const { token, from, to } = reading
      starts.lastIndex = to
      if (!token || form?.confirm?.(token) === false) continue
      floor = to
      matches.push({
        token,
        source: sourceBefore(text, from),
        line: lineOf(from),
        cleaned: cleaningOf(normalized, reading),
        form,
      })
    }
    return { matches, text }
  }
  return (text) => scan(text, 0)
}
