import type { PipeNode } from '../datafile/types.ts'
import { isName } from '../sql/items.ts'
import { lex, valueOf, type Token } from '../sql/lex.ts'
import { outlinesOf } from '../template/outline.ts'
import { loadTemplate } from '../template/parse.ts'
import type { Expression } from '../template/syntax/ast.ts'
import { namesBoundBy, walkNodes } from '../template/syntax/walk.ts'
import { calledName, namesIn } from './template/expressions.ts'

export interface Comparison {
  column: string
  /** The tables that the column may be of. */
  tables: string[]
}

const MAX_WRAPPING = 20

function isWrapping(tokens: Token[], i: number): boolean {
  const { type, text, word } = tokens[i] ?? {}
  const isFunction = type === 'word' && tokens[i + 1]?.text === '(' && !/^(IN|AND|OR|WHERE|ON|NOT)$/.test(word!)
  return isFunction || type === 'string' || word === 'SELECT' || /^[(,[]$/.test(text ?? '')
}

/** The index of the column that the value at `at` is compared with, looking through function calls. */
function comparedWith(tokens: Token[], at: number): number | undefined {
  let before = at - 1
  while (at - before < MAX_WRAPPING && isWrapping(tokens, before)) before--
  if (/^(==?|IN)$/i.test(tokens[before]?.text ?? '')) {
    return tokens.findLastIndex(({ text, word }, i) => i < before && text !== ')' && !/^(GLOBAL|NOT)$/.test(word))
  }
  let after = at + 1
  while (tokens[after]?.text === ')') after++
  const isInHas = tokens[after]?.text === ',' && tokens.slice(before + 1, at).some(({ text }) => text === 'has')
  if (!isInHas && !/^==?$/.test(tokens[after]?.text ?? '')) return undefined
  return after + (tokens[after + 2]?.text === '.' ? 3 : 1)
}

/** The names in the table or subquery that has this alias. */
function namesBehind(tokens: Token[], alias: string): string[] {
  const defined = tokens.findIndex(
    ({ text }, i) => text === alias && tokens[i + 1]?.text !== '.' && tokens[i - 1]?.text !== '.',
  )
  const end = tokens[defined - 1]?.word === 'AS' ? defined - 1 : defined
  let start = end - 1
  for (
    let depth = 0;
    start > 0 && (depth += Number(tokens[start]!.text === ')') - Number(tokens[start]!.text === '(')) > 0;
  )
    start--
  return [alias, ...tokens.slice(Math.max(0, start), Math.max(0, end)).map(valueOf)]
}

/** The tags that print a parameter, directly or through a variable, and the columns that sql_and() pairs it with. */
function usesOf(sql: string, param: string): { tags: Set<number>; columns: string[] } {
  const carriers = new Set([param])
  const uses = { tags: new Set<number>(), columns: [] as string[] }
  const carries = (expression: Expression) => [...namesIn(expression)].some((name) => carriers.has(name))
  walkNodes(loadTemplate(sql).nodes, (tag) => {
    const [loop] = tag.kind === 'block' ? tag.clauses : []
    const looped = loop?.keyword === 'for' && carries(loop.iterable) ? [loop.target] : []
    for (const { name } of (tag.kind === 'set' && carries(tag.value) ? tag.targets : looped).flatMap(namesBoundBy))
      carriers.add(name)
    if (tag.kind !== 'print' || !carries(tag.expression)) return
    if (tag.expression.kind !== 'call' || calledName(tag.expression) !== 'sql_and') uses.tags.add(tag.range.from)
    else
      uses.columns.push(
        ...tag.expression.keywords.flatMap(({ name, value }) =>
          name && carries(value) ? name.replace(/__\w+$/, '') : [],
        ),
      )
  })
  return uses
}

/** The columns that a node compares with a parameter. It goes by the look of the text, and only feeds an assumption that users can see. */
export function comparisonsIn({ sql, templated, reads }: PipeNode, param: string): Comparison[] {
  if (!templated || !sql.includes(param)) return []
  const all = reads.map(({ name }) => name)
  const { tags, columns } = usesOf(sql, param)
  const comparisons = columns.map((column) => ({ column, tables: all }))
  for (const outline of outlinesOf(sql)) {
    const tokens = lex(outline).filter(({ type }) => type !== 'comment')
    const aliases = new Set<string>()
    for (const [i, token] of tokens.entries()) {
      const [as, alias] = tags.has(token.from) ? tokens.slice(i + 1, i + 6).filter(({ text }) => text !== ')') : []
      if (as?.word === 'AS' && alias && tokens[0]?.word === 'WITH') aliases.add(alias.text)
      const at = tags.has(token.from) || aliases.has(token.text) ? (comparedWith(tokens, i) ?? -1) : -1
      if (!isName(tokens[at])) continue
      const behind = tokens[at - 1]?.text === '.' ? namesBehind(tokens, tokens[at - 2]?.text ?? '') : all
      const tables = all.filter((name) => behind.includes(name))
      comparisons.push({ column: valueOf(tokens[at]), tables: tables.length > 0 ? tables : all })
    }
  }
  return comparisons
}
