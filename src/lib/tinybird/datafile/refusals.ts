// What Tinybird refuses to deploy in a data source, as far as its own file shows.
import { error, warning, type Finding } from '../../finding.ts'
import { either, sequence } from '../../text/regexp.ts'
import { show, someOf } from '../../text/wording.ts'
import { isNullable, typeArguments, typeName } from '../sql/column-type.ts'
import type { Expression } from '../sql/expression.ts'
import { readItems } from '../sql/items.ts'
import { parseList } from '../sql/parse-expression.ts'
import { parseStatement } from '../sql/query.ts'
import { branchesOf, expressionsOf, outputNameOf } from '../sql/select.ts'
import { parseJsonPath } from './json-path.ts'
import { fileOf } from './paths.ts'
import { findSetting, settingOf } from './resource.ts'
import { at } from './source.ts'
import type { Column, Datasource } from './types.ts'

const KEYS = {
  ENGINE_SORTING_KEY: 'sorting key',
  ENGINE_PRIMARY_KEY: 'primary key',
  ENGINE_PARTITION_KEY: 'partition key',
}

const CONVERSION = /to(?!TypeName|JSON|Column)[A-Z]\w*/
const HASH = /\w+Hash\d*/
/** Functions that give NULL for NULL, such as toDate() or cityHash64(). Of any other, we assume nothing. */
const KEEPS_NULL = sequence(['^', either(CONVERSION, HASH, /lower|upper|intDiv|modulo|substring|concat|tuple/), '$'])
const ARITHMETIC = ['+', '-', '*', '/', '%', '||']

function materializedColumn({ name, default: expression = '' }: Column): Finding[] {
  if (!/^MATERIALIZED\b/i.test(expression)) return []
  const message = `Tinybird refuses MATERIALIZED columns, and ${name} is one.`
  return [error('column-materialized', message, 'Use DEFAULT, or compute it in a materialized pipe.')]
}

function invalidJsonPath({ name, jsonPath }: Column): Finding[] {
  if (jsonPath === undefined || parseJsonPath(jsonPath)) return []
  const message = `The JSONPath of ${name}, ${show(jsonPath)}, is not a path to a field.`
  return [warning('jsonpath-invalid', message, 'Write one such as $.user.id, or $.tags[:] for an array.')]
}

/**
 * One finding for the data source, since one change mends all its columns.
 * Deployed projects have such a path on a view's target, where the function has argument types. That is only a warning.
 */
export function jsonPathsOnStates({ name, path, columns }: Datasource, isViewTarget: () => boolean): Finding[] {
  const states = columns.filter(({ type, jsonPath }) => jsonPath && typeName(type) === 'AggregateFunction')
  if (states.length === 0) return []
  const mayDeploy = states.every(({ type }) => typeArguments(type).length > 1) && isViewTarget()
  const names = someOf(states.map((column) => column.name))
  const verb = mayDeploy ? 'may refuse' : 'refuses'
  const message = `Tinybird ${verb} a JSONPath on an AggregateFunction column, and ${name} has one on ${names}.`
  const remedy = fileOf(path) === path ? 'Remove the JSONPaths from its schema' : 'Add jsonPaths: false to its options'
  const fix = `${remedy}. A data source that a view fills needs none.`
  return [at(states[0]!.location!, (mayDeploy ? warning : error)('jsonpath-on-aggregate', message, fix))]
}

/** The columns that make an expression NULL when they are. */
function columnsPassingNull(expression: Expression): string[] {
  switch (expression.kind) {
    case 'name':
      return [expression.path.join('.')]
    case 'list':
      return expression.items.flatMap(columnsPassingNull)
    case 'call':
      return KEEPS_NULL.test(expression.name) ? expression.args.flatMap(columnsPassingNull) : []
    case 'operation':
      return ARITHMETIC.includes(expression.operator) ? expression.operands.flatMap(columnsPassingNull) : []
    default:
      return []
  }
}

function nullableKeys(datasource: Datasource): Finding[] {
  const nullable = new Set(datasource.columns.filter(({ type }) => isNullable(type)).map(({ name }) => name))
  const isMergeTree = /MergeTree/i.test(settingOf(datasource, 'ENGINE') ?? 'MergeTree')
  const isAllowed = /allow_nullable_key\s*=\s*'?(1|true)/i.test(settingOf(datasource, 'ENGINE_SETTINGS') ?? '')
  if (nullable.size === 0 || !isMergeTree || isAllowed) return []
  return Object.entries(KEYS).flatMap(([directive, key]) => {
    const setting = findSetting(datasource, directive)
    const used = parseList(readItems(setting?.value ?? '').items).flatMap(columnsPassingNull)
    // Deleting, so that a column is reported for one key only.
    const names = used.filter((name) => nullable.delete(name))
    if (names.length === 0) return []
    const message = `Tinybird refuses a nullable ${key}, and ${someOf(names)} may be NULL.`
    const fix = 'Give the column a DEFAULT in place of Nullable, or take it out of the key.'
    return at(setting!.location!, error('sorting-key-nullable', message, fix))
  })
}

function incompleteForwardQuery(datasource: Datasource): Finding[] {
  const setting = findSetting(datasource, 'FORWARD_QUERY')
  if (!setting || /\{[{%]/.test(setting.value)) return []
  const { query, problems } = parseStatement(setting.value)
  const [select] = branchesOf(query)
  const selected = select && problems.length === 0 ? expressionsOf(select).columns : []
  if (selected.length === 0 || selected.some(({ kind }) => kind === 'star' || kind === 'unparsed')) return []

  const names = selected.map((each) => (each.kind === 'name' ? each.path.join('.') : outputNameOf(each)))
  const missing = datasource.columns.filter(({ name }) => !names.includes(name))
  // We can't tell which column an expression without a name is meant for.
  if (missing.length <= names.filter((name) => name === undefined).length) return []
  const { name, type } = missing[0]!
  const listed = someOf(missing.map((column) => column.name))
  const message = `FORWARD_QUERY must give every column of ${datasource.name}, and it lacks ${listed}.`
  const forNewColumn = `defaultValueOfTypeName('${type.replaceAll("'", "\\'")}') AS ${name}`
  const fix = `For a new column, add ${forNewColumn}. If the query is left from an earlier deploy, remove it.`
  return [at(setting.location!, error('forward-query-incomplete', message, fix))]
}

export function refusedParts(datasource: Datasource): Finding[] {
  const ofColumns = datasource.columns.flatMap((column) =>
    [...materializedColumn(column), ...invalidJsonPath(column)].map((finding) => at(column.location!, finding)),
  )
  return [...ofColumns, ...nullableKeys(datasource), ...incompleteForwardQuery(datasource)]
}
