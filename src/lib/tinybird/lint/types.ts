// Mistakes with the types of parameters.
import { warning } from '../../finding.ts'
import { constantOf } from '../template/constants.ts'
import { TEMPLATE_FUNCTIONS } from '../template/function-help.ts'
import type { Template } from '../template/parse.ts'
import { renderTemplate } from '../template/render.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { calledName } from '../template/syntax/walk.ts'
import { textAt, write, type Lint, type TemplateRule, type TypedCall, type Use } from './context.ts'

const parameterIn = (node: Expression, { locals }: Template) =>
  node.kind === 'name' && !locals.has(node.name) ? node.name : undefined

/** `Array(colors, 'black')` */
function arrayType({ name, argument }: TypedCall, template: Template): Lint | undefined {
  const node = name === 'Array' ? argument('_type') : undefined
  const type = constantOf(node)
  if (!node || type === undefined || type === null) return undefined
  if (typeof type === 'string' && TEMPLATE_FUNCTIONS.get(type)?.declaresType) return undefined
  const text = textAt(template, node.range)
  const message = `The second argument of Array() is the type of its items, and ${text} is not a type.`
  const quickFix = argument('default') ? undefined : { label: 'Make it the default', insert: `'String', ${text}` }
  return { range: node.range, finding: warning('array-type', message, 'The default comes third.'), quickFix }
}

/** `Date(day, 20260101)` */
function invalidDefault({ name, argument, parameter }: TypedCall, template: Template): Lint | undefined {
  const node = /^(Date|U?Int|Float)/.test(name) ? argument('default') : undefined
  const value = constantOf(node)
  if (!node || (typeof value !== 'string' && typeof value !== 'bigint')) return undefined
  if (renderTemplate(`{{${name}(x)}}`, { x: value }).ok) return undefined
  const text = textAt(template, node.range)
  const message = `${text} is not a valid ${name}, so a request that gets here without ${parameter} fails.`
  const finding = warning('default-invalid', message, TEMPLATE_FUNCTIONS.get(name)!.help)
  const digits = name === 'Date' ? /^(\d{4})(\d\d)(\d\d)$/.exec(String(value)) : null
  return { range: node.range, finding, quickFix: digits ? write(`'${digits.slice(1).join('-')}'`) : undefined }
}

/** Whether a condition around the call may keep a request without the parameter away from it. */
function isGuarded({ parent, parameter, guards }: TypedCall, template: Template): boolean {
  if (parent?.kind === 'conditional') return true
  // A condition on a variable may stand for one on the parameter.
  if (template.locals.size > 0) return guards.length > 0
  const mention = new RegExp(`\\b${parameter}\\b`)
  return guards.some(({ tag }) => mention.test(textAt(template, tag)))
}

/** `String(kind, required=False)`, or `sql_and(kind=String(kind))` */
function notReallyOptional(call: TypedCall, template: Template): Lint | undefined {
  const { name, node, parent, parameter, argument } = call
  const isInSqlAnd = parent !== undefined && calledName(parent) === 'sql_and'
  const required = argument('required')
  const seemsOptional = required ? /^false$/i.test(textAt(template, required.range)) : isInSqlAnd
  const isOptional = name === 'Boolean' || name === 'JSON' || argument('default') || argument('defined')
  if (!seemsOptional || isOptional || isGuarded(call, template)) return undefined

  const despite = required ? ', whatever required= says' : ''
  const message = `${parameter} has a type and no default, so a request without it fails${despite}.`
  const fix = isInSqlAnd
    ? 'If the filter is optional, add defined=False.'
    : `Give it a default, or put it inside {% if defined(${parameter}) %}.`
  const end = (node.keywords.at(-1)?.value ?? node.args.at(-1)!).range.to
  const addDefined = { label: 'Add defined=False', insert: ', defined=False', range: { from: end, to: end } }
  const finding = warning('parameter-not-optional', message, fix)
  return { range: node.range, finding, quickFix: isInSqlAnd ? addDefined : undefined }
}

/** `{% if page > 1 %}` */
function textAgainstNumber({ node }: Use, template: Template): Lint | undefined {
  if (node.kind !== 'compare') return undefined
  const name = parameterIn(node.left, template)
  const { operator, right } = node.comparisons[0]!
  const value = constantOf(right)
  if (!name || operator.startsWith('is') || !['bigint', 'number', 'boolean'].includes(typeof value)) return undefined
  const isEquality = operator === '==' || operator === '!='
  const effect = isEquality ? `never equals ${textAt(template, right.range)}` : 'cannot be compared with a number'
  const type = typeof value === 'boolean' ? 'Boolean' : 'Int32'
  const fix = `Unless it always comes from a JSON body or fixed_params, write ${type}(${name}, …).`
  const finding = warning('text-compared-with-number', `From a URL, ${name} is text, which ${effect}.`, fix)
  return { range: node.range, finding }
}

/** `{% for each in kinds %}` */
function loopOverText({ node, guards }: Use, template: Template): Lint | undefined {
  const loop = guards.at(-1)
  const name = loop?.keyword === 'for' && loop.iterable === node ? parameterIn(node, template) : undefined
  if (!name || template.arrayParameters.has(name)) return undefined
  const finding = warning('loop-over-text', `From a URL, ${name} is text, so this loops over its characters.`)
  return { range: node.range, finding, quickFix: write(`split_to_array(${name})`) }
}

type Check<Part> = (part: Part, template: Template) => Lint | undefined

function ofEachCall(check: Check<TypedCall>): TemplateRule {
  return ({ typedCalls, template }) =>
    typedCalls.map((call) => check(call, template)).filter((lint) => lint !== undefined)
}

function ofEachUse(check: Check<Use>): TemplateRule {
  return ({ uses, template }) => uses.map((use) => check(use, template)).filter((lint) => lint !== undefined)
}

export const TYPE_RULES = [
  ...[arrayType, invalidDefault, notReallyOptional].map(ofEachCall),
  ...[textAgainstNumber, loopOverText].map(ofEachUse),
]
