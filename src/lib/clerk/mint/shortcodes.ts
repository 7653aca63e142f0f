import { isObject, type JsonObject } from '../../text/json.ts'
import { either, sequence } from '../../text/regexp.ts'
import { SHORTCODES, takesPath } from './vocabulary.ts'

/** What shortcodes read. Each part holds shortcode fields, such as `first_name`. */
export interface ClaimsContext {
  user?: object
  org?: object
  org_membership?: object
  session?: object
}

type Operand = { path: string } | { literal: string | number | boolean }

/** Offsets are in the string that holds it. Without operands, it is malformed. */
export interface Shortcode {
  from: number
  to: number
  operands?: Operand[]
}

/** `{{user.first_name || '{none}'}}`. Braces may stand only inside quotes. */
const SHORTCODE = /\{\{((?:'[^']{0,1000}'|[^{}']){0,1000}'?[^{}']{0,200})\}\}/g
const TEXT = /'([^']*)'/
const CONSTANT = /(-?\d+(?:\.\d+)?|true|false)/
const PATH = /([A-Za-z_]\w*(?:\.[^\s.|'"{}()[\]]+)*)/
/** `user.first_name ||` or `'none'` */
const OPERAND = sequence([/\s*/, either(TEXT, CONSTANT, PATH), /\s*(\|\||$)/], 'y')

const valueOf = (constant: string) => (/\d/.test(constant) ? Number(constant) : constant === 'true')

function readOperands(expression: string): Operand[] | undefined {
  const operands: Operand[] = []
  OPERAND.lastIndex = 0
  for (let match = OPERAND.exec(expression); match; match = OPERAND.exec(expression)) {
    const [, text, constant, path, separator] = match
    operands.push(path ? { path } : { literal: text ?? valueOf(constant!) })
    if (!separator) return operands
  }
  return undefined
}

export const findShortcodes = (text: string): Shortcode[] =>
  [...text.matchAll(SHORTCODE)].map(({ 0: whole, 1: expression, index }) => ({
    from: index,
    to: index + whole.length,
    operands: readOperands(expression!),
  }))

export const pathsOf = ({ operands = [] }: Shortcode) =>
  operands.flatMap((operand) => ('path' in operand ? operand.path : []))

export function isKnown(path: string): boolean {
  const [root, field, ...deeper] = path.split('.')
  const name = `${root}.${field}`
  return Object.hasOwn(SHORTCODES, name) && (deeper.length === 0 || takesPath(name))
}

/** Only known shortcodes are read, so a password or private metadata in the context cannot reach a token. */
function lookUp(path: string, context: ClaimsContext): unknown {
  if (!isKnown(path)) return null
  const step = (value: unknown, name: string) =>
    isObject(value) && Object.hasOwn(value, name) ? value[name] : undefined
  return path.split('.').reduce(step, context as JsonObject) ?? null
}

/** The first operand that is neither null nor false, else the last. Zero and '' count as values. */
export function evaluate({ operands = [] }: Shortcode, context: ClaimsContext): unknown {
  const values = operands.map((operand) => ('path' in operand ? lookUp(operand.path, context) : operand.literal))
  return values.find((value) => value !== null && value !== false) ?? values.at(-1)
}

/** A string that is one shortcode keeps the value's type. Values are never searched for further shortcodes. */
export function fillIn(text: string, shortcodes: Shortcode[], context: ClaimsContext): unknown {
  const [first] = shortcodes
  if (first?.from === 0 && first.to === text.length) return evaluate(first, context)
  return shortcodes.reduceRight((filled, shortcode) => {
    const value = evaluate(shortcode, context)
    return (
      filled.slice(0, shortcode.from) +
      (typeof value === 'string' ? value : JSON.stringify(value)) +
      filled.slice(shortcode.to)
    )
  }, text)
}
