// The SDK's `p`. What `params` says of a parameter is written into each tag that gives it a type.
import type { Location } from '../../finding.ts'
import { either, sequence } from '../../text/regexp.ts'
import { matchesIn, Text } from './text.ts'
import { argument, Fields, Namespace, Opaque, Slot, unknownMember, type Value } from './values.ts'

interface Settings {
  isColumn?: boolean
  default?: Slot
  /** Unset unless `required()` or `optional()` was called. */
  isRequired?: boolean
  description?: Slot
}

class Parameter extends Opaque {
  readonly settings: Settings

  constructor(settings: Settings) {
    super()
    this.settings = settings
  }

  member(name: string, at: Location): Value {
    return (args, call) => {
      const given = argument(args, 0, call)
      if (name === 'optional') return new Parameter({ ...this.settings, isRequired: false, default: given })
      if (name === 'required') return new Parameter({ ...this.settings, isRequired: true, default: undefined })
      if (name === 'describe') return new Parameter({ ...this.settings, description: given })
      return unknownMember(`${name}()`, at)
    }
  }
}

const KINDS = [
  ...['string', 'uuid', 'float32', 'float64', 'boolean', 'date', 'dateTime', 'dateTime64', 'array', 'json', 'column'],
  ...[8, 16, 32, 64].flatMap((width) => [`int${width}`, `uint${width}`]),
]

export const PARAMETERS = new Namespace(
  Object.fromEntries(KINDS.map((kind) => [kind, () => new Parameter({ isColumn: kind === 'column' })])),
)

const TAG = /\{\{[^{}]+\}\}/g
const NUMBER_TYPE = /U?Int(?:8|16|32|64|128|256)|Float(?:32|64)/
const OTHER_TYPE = /String|UUID|Boolean|Date|DateTime|DateTime64|Array|JSON|column/
/** `Int32(limit, 10)`. The SDK leaves alone a call that has brackets among its arguments. */
const TYPED_CALL = sequence([/\b/, either(NUMBER_TYPE, OTHER_TYPE), /\s*\([^()]*\)/], 'g')
/** A comma, or a string that may hold some. The string may lack its closing quote. */
const COMMA_OR_STRING = /,|'(?:\\.|[^'\\])*'?|"(?:\\.|[^"\\])*"?/gs

function splitArguments(list: Text): Text[] {
  const commas = matchesIn(list.value, COMMA_OR_STRING)
    .filter(([match]) => match === ',')
    .map(({ index }) => index)
  const starts = [0, ...commas.map((index) => index + 1)]
  const args = starts.map((from, index) => list.slice(from, commas[index]).trim())
  return args.at(-1)!.value === '' ? args.slice(0, -1) : args
}

/** A list or an object comes out as JavaScript prints it, which is no valid Python. */
function defaultOf(slot: Slot): string {
  const { value } = slot
  if (value instanceof Text) return `'${value.value.replace(/['\\]/g, '\\$&')}'`
  if (value instanceof Fields) return '[object Object]'
  if (Array.isArray(value)) return slot.items.map((item) => item.string).join(',')
  return value === null ? 'null' : slot.string
}

/** What the definition says and the call doesn't. `given` is the arguments after the parameter's name. */
function missingArguments(settings: Settings, given: Text[]): string[] {
  const keywords = given.map(({ value }) => /^(\w+)\s*=/.exec(value)?.[1]!.toLowerCase())
  const hasDefault = keywords.includes(undefined) || keywords.includes('default')
  const missing: string[] = []
  if (!hasDefault && settings.default?.value !== undefined) missing.push(defaultOf(settings.default))
  if (settings.isColumn) return missing
  if (settings.isRequired !== undefined && !keywords.includes('required')) {
    missing.push(`required=${settings.isRequired ? 'True' : 'False'}`)
  }
  if (settings.description?.value !== undefined && !keywords.includes('description')) {
    missing.push(`description=${JSON.stringify(settings.description.string)}`)
  }
  return missing
}

/** Like `String.replace`. A match stays where `rewrite` gives nothing, and without any change the result is `text`. */
function replaced(text: Text, pattern: RegExp, rewrite: (match: Text) => Text | undefined): Text {
  const parts: Text[] = []
  let position = 0
  for (const match of matchesIn(text.value, pattern)) {
    const end = match.index + match[0].length
    const replacement = rewrite(text.slice(match.index, end))
    if (!replacement) continue
    parts.push(text.slice(position, match.index), replacement)
    position = end
  }
  return parts.length > 0 ? Text.of(text.start, [...parts, text.slice(position)]) : text
}

function completeCall(call: Text, params: Map<string, Slot>): Text | undefined {
  const open = call.value.indexOf('(') + 1
  const close = call.value.length - 1
  const [name, ...given] = splitArguments(call.slice(open, close))
  const settings = params.get(name?.value ?? '')?.as(Parameter, 'a parameter').settings
  if (!settings || (call.value.startsWith('column') && !settings.isColumn)) return undefined
  const missing = missingArguments(settings, given)
  if (missing.length === 0) return undefined
  const rest = [...given, ...missing].flatMap((each) => [', ', each])
  return Text.of(name!.start, [call.slice(0, open), name!, ...rest, call.slice(close)])
}

/** `{{Int32(limit)}}` becomes `{{ Int32(limit, 10, required=False) }}` for `limit: p.int32().optional(10)`. */
export function withParameters(sql: Text, params: Map<string, Slot>): Text {
  return replaced(sql, TAG, (tag) => {
    if (!tag.value.match(/\w+/g)?.some((word) => params.has(word))) return undefined
    const end = tag.value.length - 2
    const expression = tag.slice(2, end)
    const completed = replaced(expression, TYPED_CALL, (call) => completeCall(call, params))
    if (completed === expression) return undefined
    return Text.of(expression.start, [tag.slice(0, 2), ' ', completed.trim(), ' ', tag.slice(end)])
  })
}
