import { error, type Finding } from '../../finding.ts'
import { isName, isParens, isSymbol, readItems, splitAtCommas, wordOf, type Item } from '../sql/items.ts'
import { valueOf } from '../sql/lex.ts'
import { mappedValue, type Directive } from './directives.ts'
import { at, locate, locateLine } from './source.ts'
import type { Column } from './types.ts'

const DEFAULTS = ['DEFAULT', 'MATERIALIZED', 'ALIAS', 'EPHEMERAL']
const MODIFIERS = new Set([...DEFAULTS, 'CODEC', 'TTL', 'COMMENT'])

/** How the names of common types start. */
const TYPE_STARTS = [
  ...['String', 'FixedString', 'Int', 'UInt', 'Float', 'Decimal', 'Date', 'Bool', 'UUID', 'Enum', 'JSON', 'IPv'],
  ...['Nullable', 'LowCardinality', 'Array', 'Map', 'Tuple', 'AggregateFunction', 'SimpleAggregateFunction'],
]

const isJsonPath = (item: Item | undefined) => item?.type === 'quoted' && /^.json:/i.test(item.text)
const isDefault = (item: Item | undefined) => DEFAULTS.includes(wordOf(item))
const textOf = (items: Item[], schema: string) => schema.slice(items[0]!.from, items.at(-1)!.to)

/** Splits what follows a column's name: its type comes first, then each modifier with its argument. */
function sectionsOf(items: Item[]): Item[][] {
  const sections: Item[][] = [[]]
  for (const [index, item] of items.entries()) {
    const before = items[index - 1]
    // In `DEFAULT ttl` and `DEFAULT a.comment`, the word is a name.
    const isModifier = MODIFIERS.has(wordOf(item)) && before && !isDefault(before) && !isSymbol(before, '.')
    if (isModifier || isJsonPath(item)) sections.push([])
    sections.at(-1)!.push(item)
  }
  return sections
}

/** `String NULL` is `Nullable(String)`, and `String NOT NULL` is `String`. */
function typeOf(items: Item[], schema: string): string {
  const length = isParens(items[1]) ? 2 : 1
  const base = textOf(items.slice(0, length), schema)
  const nullability = items.slice(length).map(wordOf).join(' ')
  if (nullability === 'NULL') return `Nullable(${base})`
  return nullability === 'NOT NULL' ? base : textOf(items, schema)
}

function readColumn(items: Item[], schema: string): Column | undefined {
  const [first] = items
  // The columns of a nested structure have dots in their names.
  let nameLength = 1
  while (isSymbol(items[nameLength], '.')) nameLength += 2
  const rest = items.slice(nameLength)
  if (!isName(first) || isJsonPath(first) || rest[0]?.type !== 'word' || isDefault(rest[0])) return undefined

  const [type, ...modifiers] = sectionsOf(rest)
  const name = nameLength > 1 ? textOf(items.slice(0, nameLength), schema) : valueOf(first)
  const column: Column = { name, type: typeOf(type!, schema) }
  for (const modifier of modifiers) {
    const head = modifier[0]!
    if (isJsonPath(head)) column.jsonPath = textOf([head], schema).slice('`json:'.length, -1).trim()
    else if (isDefault(head)) column.default = textOf(modifier, schema)
    else if (wordOf(head) === 'CODEC') column.codec = textOf(modifier, schema)
  }
  return column
}

/** A name with a type after it, at the start of a line: the comma before it was forgotten. */
function nameAfterMissingComma(items: Item[], schema: string): Item | undefined {
  return items.find((item, index) => {
    if (index < 2 || !isName(item) || isJsonPath(item) || MODIFIERS.has(item.word)) return false
    const next = items[index + 1]
    const startsLine = schema.slice(items[index - 1]!.to, item.from).includes('\n')
    return startsLine && next && TYPE_STARTS.some((start) => schema.startsWith(start, next.from))
  })
}

const isIndex = (items: Item[]) => wordOf(items[0]) === 'INDEX' && items.some((item) => wordOf(item) === 'TYPE')

export function readSchema(directive: Directive): { columns: Column[]; findings: Finding[] } {
  const { text, map } = mappedValue(directive)
  const { items, problem } = readItems(text)
  const columns = new Map<string, Column>()
  const findings: Finding[] = []
  const report = (item: Item, finding: Finding) => findings.push(at(locate(map, item), finding))
  if (problem) findings.push(at(locateLine(directive.line), error('schema-invalid', `The schema has ${problem}.`)))

  for (const definition of splitAtCommas(items)) {
    const [first] = definition
    if (!first || isIndex(definition)) continue
    const stray = nameAfterMissingComma(definition, text)
    if (stray) report(stray, error('schema-invalid', 'The column before this one lacks its comma.'))
    const column = readColumn(definition, text)
    if (!column) {
      report(first, error('schema-invalid', 'A column needs a name and a type.', 'Write `name` String.'))
    } else if (columns.has(column.name)) {
      report(first, error('name-duplicate', `The schema has two columns named ${column.name}.`))
    } else {
      columns.set(column.name, { ...column, location: locate(map, first) })
    }
  }
  return { columns: [...columns.values()], findings }
}
