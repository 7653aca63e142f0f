import { either, sequence } from '../../../text/regexp.ts'
import { pythonError, typeError, unsupported, valueError } from '../errors.ts'
import { checkTextLength, reserveText, spend } from '../limits.ts'
import { formatValue, formatWith } from './format.ts'
import { toInt } from './numbers.ts'
import { ascii, repr, str } from './repr.ts'
import { getItem } from './subscript.ts'
import { asNumber, Dict, expectInt, Tuple, typeName, type Value } from './values.ts'

/** `%(name)-10.2f`. The groups are the key, the flags, the width, the precision and the type. */
const PERCENT_FIELD = /%(?:\(([^()]*)\))?([-+ #0]*)(\*|\d+)?(?:\.(\*|\d*))?([^]?)/g
/** `{name!r:>{width}}`. The groups are the path, the conversion and the format. */
const FIELD = /\{([^{}!:]*)(?:!([rsa]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}/
const BRACE_FIELD = sequence([either(/\{\{|\}\}/, FIELD, /[{}]/)], 'g')

/** Applies the `!r`, `!s` or `!a` of a field. */
export function convert(value: Value, conversion?: string): Value {
  if (conversion === undefined) return value
  if (conversion === 'r') return repr(value)
  return conversion === 'a' ? ascii(value) : str(value)
}

function replaceFields(template: string, pattern: RegExp, fill: (match: RegExpMatchArray) => string): string {
  let result = ''
  let position = 0
  for (const match of template.matchAll(pattern)) {
    spend(5)
    result += template.slice(position, match.index) + fill(match)
    position = match.index + match[0].length
    checkTextLength(result.length)
  }
  reserveText(result.length + template.length - position)
  return result + template.slice(position)
}

interface PercentField {
  /** As it is written. */
  field: string
  flags: string
  /** Negative to align left. */
  width: number
  precision?: number
  type: string
}

function formatPercentField(value: Value, { field, flags, width, precision, type }: PercentField): string {
  const isLeftAligned = flags.includes('-') || width < 0
  const layout = { width: Math.abs(width), precision }
  if (/[sra]/.test(type)) return formatWith(convert(value, type), { ...layout, align: isLeftAligned ? '<' : '>' })

  const isInteger = /[diuoxX]/.test(type)
  if (type === 'c' || (isInteger && precision !== undefined)) throw unsupported(`the format ${field}`)
  if (!isInteger && !/[eEfFgG]/.test(type)) throw valueError(`unsupported format character in '${field}'`)
  if (asNumber(value) === undefined) throw typeError(`%${type} format: a number is required, not ${typeName(value)}`)
  const isDecimal = /[diu]/.test(type)
  return formatWith(isDecimal ? toInt(value) : value, {
    ...layout,
    type: isDecimal ? 'd' : type,
    align: isLeftAligned ? '<' : undefined,
    zero: flags.includes('0') && !isLeftAligned,
    sign: ['+', ' '].find((sign) => flags.includes(sign)),
    alternate: flags.includes('#'),
  })
}

/** Python's `template % operand`. */
export function formatPercent(template: string, operand: Value): string {
  const values = operand instanceof Tuple ? operand.items : [operand]
  let used = 0
  function next(): Value {
    const value = values[used++]
    if (value === undefined) throw typeError('not enough arguments for format string')
    return value
  }
  const sizeOf = (text: string) => Number(text === '*' ? expectInt(next()) : text)
  function fill([field, key, flags = '', widthText = '', precisionText, type = '']: RegExpMatchArray): string {
    if (field === '%%') return '%'
    // In this order, since each `*` takes an argument.
    const width = sizeOf(widthText)
    const precision = precisionText === undefined ? undefined : Math.max(0, sizeOf(precisionText))
    const value = key === undefined ? next() : getItem(operand, key)
    return formatPercentField(value, { field, flags, width, precision, type })
  }

  const result = replaceFields(template, PERCENT_FIELD, fill)
  const isMapping = operand instanceof Dict || Array.isArray(operand)
  if (used < values.length && !isMapping) throw typeError('not all arguments converted during string formatting')
  return result
}

/** Python's `template.format(*args, **keywords)`. */
export function formatBraces(template: string, args: Value[], keywords: Dict): string {
  let automatic = 0
  let isNumberedByHand = false

  /** The argument for `{name}`, `{0}` or `{}`. */
  function argumentFor(name: string): Value {
    const isNumber = /^\d+$/.test(name)
    isNumberedByHand ||= isNumber
    const position = name === '' ? automatic++ : Number(name)
    if (isNumberedByHand && automatic > 0) throw valueError('cannot mix automatic and manual field numbering')
    const isPositional = name === '' || isNumber
    const value = isPositional ? args[position] : keywords.get(name)
    if (value === undefined) throw pythonError(isPositional ? 'IndexError' : 'KeyError', `no value for {${name}}`)
    return value
  }

  /** `name[key][0]` */
  function lookUp(path: string): Value {
    const [name = '', ...indexes] = path.split('[')
    const hasAttribute = name.includes('.') || indexes.some((index) => !index.endsWith(']'))
    if (hasAttribute) throw unsupported('attributes in a format field')
    let value = argumentFor(name)
    for (const key of indexes.map((index) => index.slice(0, -1))) {
      value = getItem(value, /^\d+$/.test(key) ? toInt(key) : key)
    }
    return value
  }

  function fill(text: string): string {
    return replaceFields(text, BRACE_FIELD, ([field, path, conversion, spec = '']) => {
      if (path !== undefined) return formatValue(convert(lookUp(path), conversion), fill(spec))
      if (field.length === 2) return field.charAt(0)
      throw valueError(`Single '${field}' encountered in format string`)
    })
  }

  return fill(template)
}
