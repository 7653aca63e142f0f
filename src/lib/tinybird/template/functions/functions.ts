import { abbreviate, pythonError, TemplateError } from '../errors.ts'
import { type FunctionName, resolveAlias, TEMPLATE_FUNCTIONS } from '../function-help.ts'
import { len } from '../python/builtins.ts'
import { toJson } from '../python/json.ts'
import { toInt } from '../python/numbers.ts'
import { joinText, str } from '../python/repr.ts'
import { FunctionTable, type Implementation } from '../python/signature.ts'
import { replace, split, strip } from '../python/string-methods.ts'
import {
  type Dict,
  expectString,
  isTruthy,
  Placeholder,
  Tagged,
  toList,
  Tuple,
  typeName,
  type Value,
} from '../python/values.ts'
import { badValue, type CallContext, isAbsent, missingParameter } from './call-context.ts'
import { dateDiff } from './date-diff.ts'
import { escapeIdentifier, rawSql, toSql } from './sql.ts'
import { arrayParameter, booleanParameter, jsonParameter, SCALAR_FUNCTIONS } from './typed-parameters.ts'

export const SQL_OPERATORS = new Map(
  Object.entries({ in: 'in', not_in: 'not in', gt: '>', lt: '<', gte: '>=', lte: '<=' }),
)
const CACHE_LIFETIMES = ['5s', '1m', '5m', '30m', '1h']
const FEATURES = ['analyzer', 'parallel_replicas']
/** Validation sends no parameters, so it has to get past the guards that demand them. */
const SKIPPED_ERROR = rawSql('-- error launched\n')

function textArgument(context: CallContext, given: Value, fallback: Value = null): string {
  const value = isAbsent(given) ? fallback : given
  if (isAbsent(value)) throw missingParameter(context, `Missing ${context.name}() default value`)
  if (typeName(value) !== 'str') throw badValue(context, `${context.name}() expects a string`, value, 'text')
  return expectString(value)
}

const quoted = (name: string, quote = '`') => quote + escapeIdentifier(name) + quote
const trimmedParts = (text: string, separator: Value) => split(text, separator).map((part) => strip(part))

function symbol(context: CallContext, name: Value, quote: Value = '`'): Value {
  return rawSql(quoted(name instanceof Placeholder ? 'placeholder' : textArgument(context, name), expectString(quote)))
}

function columns(context: CallContext, names: Value, fallback?: Value, wrapper: Value = null): Value {
  const toColumn = (name: string) => (isTruthy(wrapper) ? `${str(wrapper)}(${quoted(name)}) as ${name}` : quoted(name))
  return rawSql(joinText(trimmedParts(textArgument(context, names, fallback), ','), ',', toColumn))
}

function sqlAnd(_: CallContext, conditions: Dict): Value {
  const toCondition = ([key, value]: [Value, Value]) => {
    const [, column = str(key), suffix] = /^(.*)__(.*)$/.exec(str(key)) ?? []
    const operator = suffix === undefined ? '=' : SQL_OPERATORS.get(suffix)
    if (operator) return `${column} ${operator} ${toSql(value)}`
    const explanation = `sql_and() has no operator \`${suffix}\`. Use one of ${[...SQL_OPERATORS.keys()].join(', ')}.`
    throw pythonError('ValueError', `operator ${suffix} not supported`, explanation)
  }
  const given = [...conditions.entries.values()].filter(([, value]) => value !== null)
  return rawSql(joinText(given, ' and ', toCondition))
}

const settingText = (value: Value) => (value instanceof Tagged ? value.sql : str(value))

const setting = (allowed?: string[]) => (context: CallContext, value: Value) => {
  if (allowed && !allowed.includes(str(value))) {
    throw badValue(context, `Invalid ${context.name} value '${str(value)}'`, value, `one of ${allowed.join(', ')}`)
  }
  return rawSql(`-- ${context.name} ${settingText(value)}\n`)
}

function maxThreads(context: CallContext, value: Value): Value {
  try {
    toInt(value)
  } catch (error) {
    if (!(error instanceof TemplateError && error.details.exception)) throw error
    return rawSql(`-- max_threads: wrong argument ${settingText(value)}\n`)
  }
  return setting()(context, value)
}

function secret({ options }: CallContext, given: Value, fallback: Value = null): Value {
  const name = str(given)
  if (options.mode === 'placeholder' || options.secrets?.includes(name)) return rawSql(`{${name}: String}`)
  if (fallback !== null) return fallback
  const explanation = `No secret named \`${abbreviate(name)}\` is known here. If your workspace has it, add it to the secret names.`
  throw pythonError(
    'ValueError',
    `Cannot access secret '${name}'. Check the secret exists in the Workspace.`,
    explanation,
  )
}

const IMPLEMENTATIONS: Record<FunctionName, Implementation<CallContext>> = {
  ...SCALAR_FUNCTIONS,
  Boolean: booleanParameter,
  Array: arrayParameter,
  JSON: jsonParameter,
  column: (context, name: Value, fallback?: Value) => rawSql(quoted(textArgument(context, name, fallback))),
  columns,
  symbol,
  table: (context, name: Value, quote: Value = '') => symbol(context, name, quote),
  defined: (_, value?: Value) => !isAbsent(value),
  split_to_array: (context, text: Value, fallback: Value = '', separator: Value = ',') =>
    trimmedParts(textArgument(context, text, fallback), separator),
  enumerate_with_last: (_, items: Value) => {
    const last = len(items) - 1
    return toList(items).map((item, index) => new Tuple([index === last, item]))
  },
  sql_and: sqlAnd,
  sql_unescape: (context, text: Value, character: Value = '') =>
    rawSql(`'${replace(escapeIdentifier(textArgument(context, text)), `\\${str(character)}`, str(character))}'`),
  day_diff: (context, a: Value, b: Value, standIn?: Value) => dateDiff(86_400)(context, a, b, '%Y-%m-%d', standIn),
  date_diff_in_days: dateDiff(86_400, '%Y-%m-%d'),
  date_diff_in_hours: dateDiff(3600),
  date_diff_in_minutes: dateDiff(60),
  date_diff_in_seconds: dateDiff(1),
  error: ({ options }, message: Value) => {
    if (options.mode === 'placeholder') return SKIPPED_ERROR
    const explanation = `The template calls error() for this request: ${abbreviate(str(message))}`
    throw new TemplateError('raised', str(message), { explanation, exception: 'ValueError' })
  },
  custom_error: ({ options }, content: Value, code: Value = 400n) => {
    if (options.mode === 'placeholder') return SKIPPED_ERROR
    const [body, status] = [toJson(content), Number(toInt(code))]
    const message = typeof body === 'string' ? body : JSON.stringify(body)
    const explanation = `The template calls custom_error() for this request, with status ${status}: ${abbreviate(message)}`
    throw new TemplateError('raised', message, { explanation, exception: 'Exception', status, body })
  },
  max_threads: maxThreads,
  cache_ttl: setting(CACHE_LIFETIMES),
  backend_hint: setting(),
  activate: setting(FEATURES),
  tb_secret: secret,
  tb_var: secret,
}

export const FUNCTIONS = new FunctionTable<CallContext>(
  Object.fromEntries(
    [...TEMPLATE_FUNCTIONS].map(([name, { signature }]) => [
      `${name}(${signature})`,
      IMPLEMENTATIONS[resolveAlias(name) as FunctionName],
    ]),
  ),
)
