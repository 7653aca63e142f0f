/* The names and positions of a SELECT's columns. output.ts says what each is worth to a later filter. */
import { childrenOf, withoutAlias, type Expression, type Star } from '../../sql/expression.ts'
import type { Item } from '../../sql/items.ts'
import type { Select } from '../../sql/query.ts'
import { asName, expressionsOf, outputNameOf, selectedItems } from '../../sql/select.ts'
import { mayBeSeveral } from '../placeholders.ts'
import { hasColumn, UNLISTED, type Column } from './relation.ts'
import { columnsNamed, type Scope, type Table } from './scope.ts'
import { anyColumnIn, plainNameTerm, termOf } from './term-of.ts'
import type { Term } from './term.ts'

export interface SelectedColumn {
  name: string
  term: Term
  /** The term is only the likeliest meaning, which proves nothing. */
  isGuess?: boolean
  /** Absent for a column of a star. */
  expression?: Expression
  /** Its name where an alias, or a table further left, has a claim to the plain one. */
  qualifiedName?: string
}

export interface SelectList {
  columns: SelectedColumn[]
  /** How many of the columns are certain to stand at their index. */
  placed: number
  /** There may be further columns. */
  isPartial: boolean
}

/** What one item of the list gives. */
interface ItemColumns extends Omit<SelectList, 'placed'> {
  isPlaced: boolean
}

const UNKNOWN_COLUMNS: ItemColumns = { columns: [], isPlaced: false, isPartial: true }

function qualifiedNameOf(name: string, table: Table | undefined, { tables, aliases }: Scope): string | undefined {
  if (!table) return undefined
  const before = tables.slice(0, tables.indexOf(table))
  const isTaken = aliases.has(name) || before.some(({ relation }) => relation.isPartial || hasColumn(relation, name))
  return isTaken ? `${table.names[0]}.${name}` : undefined
}

const argumentsOf = ({ modifiers }: Star, word: string) =>
  modifiers.flatMap((each) => (each.word === word ? each.args : []))

/** With an alias of the same name, whether from REPLACE or not, the star may give the column or the alias. */
function starTerm(column: Column, star: Star, scope: Scope): Pick<SelectedColumn, 'term' | 'isGuess'> {
  const { name } = column
  const replacement = argumentsOf(star, 'REPLACE').find((each) => outputNameOf(each) === name)
  if (replacement) return { term: termOf(withoutAlias(replacement), scope, [name]), isGuess: true }
  if (scope.isAnyNameHidden || scope.aliases.has(name)) return { term: plainNameTerm(name, scope), isGuess: true }
  const merged = star.qualifier === undefined ? columnsNamed(scope.tables, name) : []
  const isPattern = ({ kind }: Expression) => kind === 'literal'
  const term: Term = { kind: 'column', columns: merged[0] === column ? merged : [column] }
  return { term, isGuess: argumentsOf(star, 'EXCEPT').some(isPattern) }
}

function starColumns(star: Star, scope: Scope): ItemColumns {
  const { qualifier, modifiers } = star
  const tables = scope.tables.filter(({ names }) => qualifier === undefined || names.includes(qualifier))
  if (tables.length === 0 || modifiers.some(({ word }) => word === 'APPLY' || word === 'COLUMNS'))
    return UNKNOWN_COLUMNS

  const excepted = argumentsOf(star, 'EXCEPT').map(outputNameOf)
  // A table with unknown columns may take any name from the tables after it.
  const firstPartial = tables.findIndex(({ relation }) => relation.isPartial)
  const listed = firstPartial < 0 ? tables : tables.slice(0, firstPartial + 1)
  const columns = listed.flatMap((table) =>
    table.relation.columns
      .filter(({ name }) => !excepted.includes(name))
      .map((column) => ({
        name: column.name,
        qualifiedName: qualifiedNameOf(column.name, table, scope),
        ...starTerm(column, star, scope),
      })),
  )
  const { relation } = tables[0]!
  const isWhole = tables.length === 1 && !relation.isPartial && relation.placed === relation.columns.length
  const areExceptionsKnown = excepted.every((name) => name !== undefined && !scope.placeholders.read(name))
  return { columns, isPlaced: isWhole && areExceptionsKnown, isPartial: firstPartial >= 0 }
}

/** `items` are the tokens of the expression. A placeholder among them may print more columns. */
function expressionColumns(selected: Expression, items: Item[], scope: Scope): ItemColumns {
  const isAliased = selected.kind === 'alias'
  const expression = isAliased ? selected.value : selected
  const name = outputNameOf(selected) ?? UNLISTED
  const qualifier = asName(selected)?.qualifier
  const table = scope.tables.find(({ names }) => qualifier !== undefined && names.includes(qualifier))
  const term = termOf(expression, scope, isAliased ? [name] : [])

  const printed = items.map((item) => scope.placeholders.of(item)).filter((each) => each !== undefined)
  const blocks = printed.filter((placeholder) => placeholder.kind === 'block')
  const isNamePicked = !isAliased && printed.some(({ kind }) => kind === 'name')
  const isPartial = isNamePicked || blocks.some(({ isOpenEnded }) => isOpenEnded)
  const ofBlocks = blocks
    .flatMap(({ names }) => [...names])
    .map((each): SelectedColumn => ({ name: each, term: anyColumnIn(scope), isGuess: true }))
  return {
    columns: [...ofBlocks, { name, term, expression, qualifiedName: qualifiedNameOf(name, table, scope) }],
    isPlaced: !isPartial && blocks.length === 0 && !printed.some(mayBeSeveral),
    isPartial,
  }
}

function startsWithStar(expression: Expression): boolean {
  if (expression.kind === 'star') return true
  const [first] = childrenOf(expression)
  return first?.from === expression.from && startsWithStar(first)
}

function columnsOfItem(selected: Expression, items: Item[], scope: Scope): ItemColumns {
  if (!startsWithStar(selected)) return expressionColumns(selected, items, scope)
  const isAlone = selected.kind === 'star' && !items.some((item) => scope.placeholders.of(item))
  return isAlone ? starColumns(selected, scope) : UNKNOWN_COLUMNS
}

export function selectListOf(select: Select, scope: Scope): SelectList {
  const itemLists = selectedItems(select)
  const parts = expressionsOf(select).columns.map((selected, i) => columnsOfItem(selected, itemLists[i]!, scope))
  const firstUnplaced = parts.findIndex(({ isPlaced }) => !isPlaced)
  const placedParts = firstUnplaced < 0 ? parts : parts.slice(0, firstUnplaced)
  return {
    columns: parts.flatMap(({ columns }) => columns),
    placed: placedParts.reduce((count, { columns }) => count + columns.length, 0),
    isPartial: parts.some(({ isPartial }) => isPartial),
  }
}

/** Stands for the columns of a partial list that can't be named. They may be made of any that the SELECT reads. */
export const unlistedColumn = (scope: Scope): SelectedColumn => ({ name: UNLISTED, term: anyColumnIn(scope) })

/** After a join, `SELECT o.id, e.id` gives the name `id` to the left table's column, wherever that stands in the list. */
export function finalNames(columns: SelectedColumn[], mayAnyClash: boolean): string[] {
  const counts = new Map<string, number>()
  for (const { name } of columns) counts.set(name, (counts.get(name) ?? 0) + 1)
  return columns.map(({ name, qualifiedName }) => {
    const clashes = mayAnyClash || counts.get(name)! > 1
    return clashes ? (qualifiedName ?? name) : name
  })
}
