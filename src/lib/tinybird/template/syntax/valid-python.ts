import { parser } from '@lezer/python'
import { either } from '../../../text/regexp.ts'

/** Lezer's error recovery is slow on long input. */
const LONGEST_CHECKED = 2000

const OTHER_OPERATOR = /:=|;|@|\.\.\./
const COMPLEX_NUMBER = /[\d.][jJ]\b/
const OTHER_KEYWORD = /\b(?:lambda|del|pass|assert|raise|return|global|yield)\b/
/** `n: int = 1` */
const ANNOTATION = /^\w+\s*:/
/** `a[1:2, 3]` */
const SLICE_IN_A_TUPLE = /\[[^[\]:]*:[^[\]]*,/
/** Lezer accepts some invalid Python, so it is asked only about syntax that our parser knowingly lacks. */
const BEYOND_OUR_GRAMMAR = new RegExp(
  either(OTHER_OPERATOR, COMPLEX_NUMBER, OTHER_KEYWORD, ANNOTATION, SLICE_IN_A_TUPLE),
)

/** For a statement that our own parser refused: is the fault ours? */
export function isValidPython(statement: string): boolean {
  if (statement.length > LONGEST_CHECKED || !BEYOND_OUR_GRAMMAR.test(statement)) return false
  const cursor = parser.parse(`${statement}\n`).cursor()
  while (cursor.next()) if (cursor.type.isError) return false
  return true
}
