// Takes out of code and config what would hide a setting, or pass for one.
import { withUnixLineEnds } from '../../text/file.ts'
import { either } from '../../text/regexp.ts'
import { withEnvironment } from './environment.ts'

const STRING = /"[^"\n]{0,500}"|'[^'\n]{0,500}'/
const BLOCK_COMMENT = /(?<![\w/*])\/\*(?:(?!\/\*)[^]){0,2000}?\*\//
const XML_COMMENT = /<!--(?:(?!<!--)[^]){0,2000}?-->/
const DOCSTRING = /"""[^]{0,2000}?"""/
const LINE_COMMENT = /(?<![\w:/])\/\/.*|(?<!\S)#.*|^[ \t]{0,40}(?:\*|-- |;).*/
const ENV_LINE = /^(?:export )?[A-Z][A-Z\d_]{0,60}=[^\s"']{1,500}/
/** Values are matched too, as group 1, so that a `#` or `//` in one starts no comment. */
const COMMENT = new RegExp(
  either(BLOCK_COMMENT, XML_COMMENT, DOCSTRING, LINE_COMMENT, `(${either(STRING, ENV_LINE)})`),
  'gm',
)

/** `name: JWT_ISSUER`, and then `value: ` on the next line. */
const KUBERNETES_VARIABLE = /\bname: (\w+)\n +value: /g
/** The type in `audience: str = "api"`. */
const TYPE_ANNOTATION = /: (?:str|string|int|number|[Ll]ist\[str\]|string\[\])(?= = )/g
/** A properties file may have `https\://`. */
const ESCAPED_COLON = /\\(?=:\/\/)/g

export function plainSettings(text: string): string {
  const plain = withUnixLineEnds(text)
    .replace(ESCAPED_COLON, '')
    .replace(COMMENT, '$1')
    .replace(KUBERNETES_VARIABLE, '$1: ')
    .replace(TYPE_ANNOTATION, '')
  return withEnvironment(plain)
}
