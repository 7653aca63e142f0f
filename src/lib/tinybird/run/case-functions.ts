import { quoteString } from '../sql/lex.ts'

const LAST_CASED_CHARACTER = 0x1e943

/** `growing` is a common letter that becomes two. */
function caseFunction(name: string, growing: string, convert: (text: string) => string): string {
  let from = ''
  let to = ''
  for (let code = 0; code <= LAST_CASED_CHARACTER; code++) {
    const letter = String.fromCodePoint(code)
    const other = convert(letter)
    if (other === letter || [...other].length > 1) continue
    from += letter
    to += other
  }
  const grown = `replaceAll(text, '${growing}', '${convert(growing)}')`
  const body = `translateUTF8(${grown}, ${quoteString(from)}, ${quoteString(to)})`
  return `CREATE FUNCTION IF NOT EXISTS ${name} AS text -> ${body}`
}

/** Two common functions that the WebAssembly build lacks, letter by letter. */
export const caseFunctions = () => [
  caseFunction('lowerUTF8', 'İ', (text) => text.toLowerCase()),
  caseFunction('upperUTF8', 'ß', (text) => text.toUpperCase()),
]
