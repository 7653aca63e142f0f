import type { Range } from '../../finding.ts'
import { constantOf } from './constants.ts'
import { resolveAlias, TEMPLATE_FUNCTIONS } from './function-help.ts'
import { argumentOf, isCallee, type Mention, receivingCall, writtenTypeOf } from './mentions.ts'
import { MISSPELLED_CONSTANTS, PYTHON_KEYWORDS } from './names.ts'
import { loadTemplate, type Template } from './parse.ts'
import { toJson } from './python/json.ts'
import { str } from './python/repr.ts'
import { toList, Tuple, type Value } from './python/values.ts'
import type { Expression } from './syntax/ast.ts'
import { calledName, walkNodes } from './syntax/walk.ts'
import type { Parameter } from './types.ts'

/** Builtins that templates pass around as values, as in `map(int, ids)` or `isinstance(x, str)`. */
const BUILTINS_AS_VALUES = new Set('str int float bool list dict tuple set len abs repr'.split(' '))
const OPTIONAL_TYPES = new Set(['Boolean', 'JSON'])
/** `String(name`. The groups are the function and the name. */
const FIRST_ARGUMENT = /\b(\w+)\(\s*([A-Za-z_]\w*)(?![\w'"(])/g

/** As `String` is in `Array(ids, String)`. */
const isItemType = ({ node, parent }: Mention) =>
  parent?.kind === 'call' &&
  calledName(parent) === 'Array' &&
  argumentOf('Array', parent, '_type') === node &&
  TEMPLATE_FUNCTIONS.has(node.name)

export function isParameter(mention: Mention): boolean {
  const { name } = mention.node
  if (isCallee(mention) || MISSPELLED_CONSTANTS.has(name)) return false
  if (receivingCall(mention)) return true
  return !BUILTINS_AS_VALUES.has(name) && !isItemType(mention)
}

/** Every request name that the template reads, in order. A tag with a syntax error does not hide the others. */
export function describeParameters(source: string): Parameter[] {
  const template = loadTemplate(source)
  const constants = findConstants(template)
  const described = [
    ...template.mentions.filter(isParameter).map((mention) => describe(mention, constants)),
    ...template.broken.flatMap((range) => guessInBrokenTag(template, range)),
  ].sort((a, b) => a.range.from - b.range.from)

  const parameters = new Map<string, Parameter>()
  for (const each of described) {
    const known = parameters.get(each.name)
    // The first mention that states a type also settles whether the parameter is required.
    const required = known?.type === undefined ? each.required : known.required
    parameters.set(each.name, { ...each, ...known, required })
  }
  // bool() says that a parameter is a Boolean only where nothing else gives it a type.
  for (const mention of template.mentions.filter((each) => receivingCall(each)?.name === 'Boolean')) {
    const parameter = parameters.get(mention.node.name)
    if (parameter) parameter.type ??= 'Boolean'
  }
  return [...parameters.values()]
}

function describe(mention: Mention, constants: Map<string, Value | undefined>): Parameter {
  const { name, range } = mention.node
  const receiver = receivingCall(mention)
  if (!receiver) return { name, required: false, range }
  const argument = (parameter: string) => argumentOf(receiver.name, receiver.call, parameter)
  const valueOf = (node?: Expression) => (node?.kind === 'name' ? constants.get(node.name) : constantOf(node))

  const isTyped = receiver.declaresType
  const itemType = writtenTypeOf(argument('_type')) ?? valueOf(argument('_type'))
  const type =
    receiver.name === 'Array' ? `Array(${typeof itemType === 'string' ? itemType : 'String'})` : receiver.name
  // The default of a date difference is a result, not a date.
  const fallback = argument('d0') ? undefined : asUrlText(valueOf(argument('default')), type)
  const description = valueOf(argument('description'))
  const hasDefault = argument('default') !== undefined && valueOf(argument('default')) !== null
  const failsIfAbsent = isTyped && !hasDefault && !OPTIONAL_TYPES.has(type) && valueOf(argument('defined')) !== false
  return {
    name,
    ...(isTyped && { type }),
    ...(fallback !== undefined && { default: fallback }),
    ...(typeof description === 'string' && { description }),
    required: failsIfAbsent || valueOf(argument('required')) === true,
    range,
  }
}

function asUrlText(value: Value | undefined, type: string): string | undefined {
  if (value === undefined || value === null) return undefined
  if (typeof value === 'string') return value
  if (typeof value === 'boolean') return String(value)
  try {
    if (type === 'JSON') return JSON.stringify(toJson(value))
    return Array.isArray(value) || value instanceof Tuple ? toList(value).map(str).join(',') : str(value)
  } catch {
    // A default too large for the preview's limits is not worth showing.
    return undefined
  }
}

/** Variables set exactly once, to a literal. Pipes use them as defaults. */
function findConstants({ nodes }: Template): Map<string, Value | undefined> {
  const constants = new Map<string, Value | undefined>()
  walkNodes(nodes, (node) => {
    if (node.kind !== 'set') return
    for (const target of node.targets) {
      if (target.kind === 'name')
        constants.set(target.name, constants.has(target.name) ? undefined : constantOf(node.value))
    }
  })
  return constants
}

/** In a tag that does not parse, the first argument of a template function is still likely to be a parameter. */
function guessInBrokenTag({ source, locals }: Template, tag: Range): Parameter[] {
  return [...source.slice(tag.from, tag.to).matchAll(FIRST_ARGUMENT)].flatMap((match) => {
    const [whole, type = '', name = ''] = match
    const help = TEMPLATE_FUNCTIONS.get(type)
    if (!help || type === 'sql_and' || locals.has(name) || PYTHON_KEYWORDS.has(name)) return []
    const to = tag.from + match.index + whole.length
    const isTyped = help.declaresType && type !== 'Array'
    return {
      name,
      ...(isTyped && { type: resolveAlias(type) }),
      required: false,
      range: { from: to - name.length, to },
    }
  })
}
