// The literal values after a setting's name. Anything that is computed gives none.
import { either, sequence } from '../../text/regexp.ts'

const STRING = String.raw`(?:"([^"\n]{0,500})"|'([^'\n]{0,500})'|\x60([^\x60\n]{0,500})\x60)`
const NEW_COLLECTION = /new ?[\w<>]*(?:\[\]|\(\))? ?/
const LIST_FUNCTION = /(?:\w+\.)*(?:of|asList|\w+Of|Audience|ClaimStrings)/
/** What opens a list: `[`, `(`, `new[] {`, `new List<string> {`, `[]string{`, `List.of(`, `&[`. */
const LIST_START = sequence(['^', either(NEW_COLLECTION, LIST_FUNCTION, /\[\]string|&|vec!/, ''), /[[({]\s*/])
const ITEM = new RegExp(String.raw`^${STRING}\s*`)
/** `${X}`, `$X`, `%X%`, `{x}`, `<your-domain>`, `YOUR_API`, `...` or `***`. */
const NOT_LITERAL = /[${}<>]|%\w+%|\byour[_-]|\.\.\.|…|\*{3}|x{4}|redacted|^changeme$|^\s*$/i
/** `'a' + b`, `'a'.concat(b)` or `'a' . $b`. */
const CONTINUES = /^(?:[+.%]|\?|if\b)/
const PUNCTUATION = /[\s;()[\]]|,$/
const VARIABLE = /^(?:process|os|env|import|config|settings|self|this)\.|^[A-Z_]+$/
const FIELD = /^[\w.]+\.(?:issuer|audience)\w*$|^[\w.]*(?:Issuer|Audience|ISSUER|AUDIENCE)\w*$/
const KEYWORD = /^(?:[Tt]rue|[Ff]alse|null|None|nil|[Ss]tring|str|undefined)$/
/** `read(name)`, `process.env.X`, `cfg.issuer`, `expectedIssuer` or `string`. */
const NOT_A_VALUE = new RegExp(either(PUNCTUATION, VARIABLE, FIELD, KEYWORD))
const YAML_ITEMS = /^[ \t]*(?:\n[ \t]*- .+)+/

export const isLiteral = (value: string) => !NOT_LITERAL.test(value)
const stringIn = (match: RegExpExecArray) => match[1] ?? match[2] ?? match[3] ?? ''
const unquoted = (text: string) => text.trim().replace(/^(["'])(.*)\1$/, '$2')

/** Strings that commas separate, up to a closing bracket. */
function stringList(text: string): string[] | undefined {
  const values: string[] = []
  let rest = text.trimStart()
  while (!/^[\])}]/.test(rest)) {
    const item = ITEM.exec(rest)
    if (!item) return undefined
    values.push(stringIn(item))
    rest = rest.slice(item[0].length).replace(/^,\s*/, '')
  }
  return values
}

function inCode(text: string): string[] | undefined {
  const opening = LIST_START.exec(text)?.[0]
  if (opening) return stringList(text.slice(opening.length))
  const only = ITEM.exec(text)
  if (!only) return undefined
  const rest = text.slice(only[0].length)
  if (/^\.split\(["'],["']\)/i.test(rest)) return stringIn(only).split(',')
  const isComputed = only[0].includes('\n') ? rest.startsWith('+') : CONTINUES.test(rest)
  return isComputed ? undefined : [stringIn(only)]
}

/** In YAML, properties and .env files a value needs no quotes, so it must look unlike a variable. */
function inConfig(text: string): string[] | undefined {
  const items = YAML_ITEMS.exec(text)?.[0]
  if (items)
    return items
      .split(/\n[ \t]*- /)
      .slice(1)
      .map(unquoted)
  const value = unquoted(text.split('\n', 1)[0]!)
  const flow = /^\[([^"'[\]]+)\]$/.exec(value)?.[1]
  if (flow === undefined && NOT_A_VALUE.test(value.replaceAll(', ', ','))) return undefined
  return (flow ?? value).split(/, ?/)
}

export type Syntax = 'call' | 'code' | 'config'

/** `text` follows the setting's name and its `=`, `:` or `(`. */
export function literalsAt(text: string, syntax: Syntax): string[] {
  const start = text.trimStart()
  const inCall = syntax === 'call' ? stringList(start) : undefined
  const values = inCall ?? inCode(start) ?? (syntax === 'config' && !/^["'`]/.test(start) ? inConfig(text) : undefined)
  return values?.every(isLiteral) ? values : []
}
