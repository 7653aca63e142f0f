export interface Normalized {
  text: string
  /** What was undone between two offsets of `text`. */
  changesIn(from: number, to: number): string[]
}

/** Stands where something was removed that may or may not have split a token. */
const SOFT_BREAK = '\v'

const ENTITIES: Record<string, string> = { quot: '"', apos: "'", amp: '&', nbsp: ' ', period: '.', lowbar: '_' }
const INVISIBLE = String.raw`[\ufe0f\u00ad\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]`
const isInvisible = new RegExp(INVISIBLE)

/** The escape character, itself or as logs and terminals print it. */
const ESCAPE = String.raw`(?:\x1b|\u241b|\ufffd|\\u001[bB]|\\x1[bB]|\\033|\\e|\^\[)`
/** `ESC[1;32m` */
const COLOUR_CODE = String.raw`${ESCAPE}\[[\d;]{0,30}[mK]`
/** `[32m`, where the escape character was lost. */
const BARE_COLOUR_CODE = String.raw`\[\d{1,2}(?:;\d{1,3}){0,5}m`

function character(code: number): string {
  const text = String.fromCharCode(code)
  return isInvisible.test(text) ? '' : text
}

/** Each pattern has exactly one group, which `replace` gets. */
const RULES: { pattern: string; name: string; replace: (group: string) => string }[] = [
  {
    pattern: `(${COLOUR_CODE}|${BARE_COLOUR_CODE})`,
    name: 'colour codes',
    replace: () => SOFT_BREAK,
  },
  {
    pattern: `(${INVISIBLE}+|%E2%80%8[B-F]|%EF%BB%BF|<wbr ?/?>|&shy;)`,
    name: 'invisible characters',
    replace: () => '',
  },
  // The carets are those of "Copy as cURL (cmd)".
  {
    pattern: String.raw`\^?%\^?(?:25){0,3}([0-7][\da-fA-F])`,
    name: 'percent-encoding',
    replace: (hex) => character(parseInt(hex, 16)),
  },
  {
    pattern: String.raw`\\{1,8}(u[\da-fA-F]{4}|x[0-7][\da-fA-F])`,
    name: 'escapes',
    replace: (code) => character(parseInt(code.slice(1), 16)),
  },
  { pattern: String.raw`(\\{1,8}[rn]|<br ?/?>)`, name: 'escaped line breaks', replace: () => '\n' },
  {
    pattern: String.raw`\\{1,8}([t"'/_.-])`,
    name: 'escapes',
    replace: (escaped) => (escaped === 't' ? '\t' : escaped),
  },
  { pattern: String.raw`\^(["&])`, name: 'escapes', replace: (escaped) => escaped },
  {
    pattern: String.raw`&(#\d{1,5}|#x[\da-fA-F]{1,4}|${Object.keys(ENTITIES).join('|')});`,
    name: 'HTML entities',
    replace: (name) => ENTITIES[name] ?? character(Number(name.replace('#', '0'))),
  },
]

const ANY_RULE = new RegExp(RULES.map(({ pattern }) => pattern).join('|'), 'g')

/** Undoes the encodings that URLs, shells, terminals, JSON and HTML put on text. */
export function normalize(raw: string): Normalized {
  const offsets: number[] = []
  const names: string[] = []
  let shrinkage = 0
  const text = raw.replace(ANY_RULE, (whole: string, ...rest: unknown[]) => {
    const index = rest.findIndex((group) => group !== undefined)
    const { name, replace } = RULES[index]!
    const replacement = replace(rest[index] as string)
    offsets.push((rest[RULES.length] as number) - shrinkage)
    names.push(name)
    shrinkage += whole.length - replacement.length
    return replacement
  })

  // Tokens are asked about in order, so one cursor serves them all.
  let cursor = 0
  function changesIn(from: number, to: number): string[] {
    const changes = new Set<string>()
    while (offsets[cursor]! < from) cursor++
    for (let i = cursor; offsets[i]! <= to; i++) changes.add(names[i]!)
    return [...changes]
  }
  return { text, changesIn }
}
