/* The columns that a query gives, as far as its text and its tables' schemas tell. */
import type { Expression, Star } from './expression.ts'
import type { Source } from './from.ts'
import { valueOf } from './lex.ts'
import type { Query, Select } from './query.ts'
import { asName, expressionsOf, outputNameOf } from './select.ts'

export interface ResultColumn {
  name: string
  /** Known only where a table's column is passed on as it is. */
  type?: string
}

export interface ResultColumns {
  /** An expression with no alias is left out. */
  columns: ResultColumn[]
  /** False if there may be more, as from the `*` of an unknown table. */
  isComplete: boolean
}

type ColumnsOfTable = (name: string) => ResultColumns

export const UNKNOWN_COLUMNS: ResultColumns = { columns: [], isComplete: false }

const joinColumns = (parts: ResultColumns[]): ResultColumns => ({
  columns: parts.flatMap(({ columns }) => columns),
  isComplete: parts.every(({ isComplete }) => isComplete),
})

const withoutTypes = (result: ResultColumns) => ({ ...result, columns: result.columns.map(({ name }) => ({ name })) })

function columnsOfSource({ name, group, database }: Source, ofTable: ColumnsOfTable): ResultColumns {
  if (group?.query) return resultColumns(group.query, ofTable)
  const isPlainTable = name && !group && !database
  return isPlainTable ? ofTable(valueOf(name)) : UNKNOWN_COLUMNS
}

function expandStar({ modifiers }: Star, available: ResultColumns): ResultColumns {
  let result = available
  for (const { word, args } of modifiers) {
    const names = args.map(outputNameOf)
    if (word === 'REPLACE') {
      result = withoutTypes(result)
    } else if (word === 'EXCEPT' && !names.includes(undefined)) {
      result = { ...result, columns: result.columns.filter(({ name }) => !names.includes(name)) }
    } else {
      return UNKNOWN_COLUMNS
    }
  }
  return result
}

function columnsOfSelect(select: Select, outer: ColumnsOfTable): ResultColumns {
  const ctes = new Map<string, ResultColumns>()
  const ofTable = (name: string) => ctes.get(name) ?? outer(name)
  for (const { name, query } of select.ctes) ctes.set(valueOf(name), resultColumns(query, ofTable))
  const sources = select.sources.map((source) => ({
    name: source.alias ?? (source.name && valueOf(source.name)),
    result: columnsOfSource(source, ofTable),
  }))

  function availableIn(qualifier: string | undefined): ResultColumns {
    const named = sources.filter(({ name }) => qualifier === undefined || name === qualifier)
    return named.length > 0 ? joinColumns(named.map(({ result }) => result)) : UNKNOWN_COLUMNS
  }

  function columnsOf(selected: Expression): ResultColumns {
    if (selected.kind === 'star') return expandStar(selected, availableIn(selected.qualifier))
    if (selected.kind === 'unparsed') return UNKNOWN_COLUMNS
    const name = outputNameOf(selected)
    if (name === undefined) return { columns: [], isComplete: true }
    const plain = asName(selected)
    const passedOn = plain && availableIn(plain.qualifier).columns.find((column) => column.name === name)
    return { columns: [passedOn ?? { name }], isComplete: true }
  }

  const expressions = expressionsOf(select)
  const result = joinColumns(expressions.columns.map(columnsOf))
  // Both can give a table's column name a new meaning.
  const mayRedefine = expressions.with.length > 0 || expressions.arrayJoins.length > 0
  return mayRedefine ? withoutTypes(result) : result
}

/** A UNION takes its names from its first SELECT, and its types from all of them. */
export function resultColumns({ parts }: Query, ofTable: ColumnsOfTable): ResultColumns {
  const [first] = parts
  if (!first) return UNKNOWN_COLUMNS
  const result = first.kind === 'query' ? resultColumns(first, ofTable) : columnsOfSelect(first, ofTable)
  return parts.length > 1 ? withoutTypes(result) : result
}
