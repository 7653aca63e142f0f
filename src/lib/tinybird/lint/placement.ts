import type { PipeNode } from '../datafile/types.ts'
import { error, warning, type Finding } from '../../finding.ts'
import { lex } from '../sql/lex.ts'
import { TEMPLATE_FUNCTIONS } from '../template/function-help.ts'
import { argumentOf } from '../template/mentions.ts'
import { PRINTED } from '../template/outline.ts'
import type { Print } from '../template/syntax/ast.ts'
import { calledName, walkNodes } from '../template/syntax/walk.ts'
import { at, editAt, locate } from '../datafile/source.ts'
import type { Lint, TemplateRule } from './context.ts'
import { straightened } from './syntax.ts'

const PRINTS_QUOTES = /^(String|Date\w*|U?Int\d+|Float\d+|sql_unescape)$/
const TAG = /\{\{\s*(\w+)\s*[(}]|\{%\s*(?:if|for|set|end)\b/g

function canFail(print: Print): boolean {
  const [name, { expression }] = [calledName(print.expression), print]
  if (!name || expression.kind !== 'call') return expression.kind === 'name'
  if (/error$/.test(name)) return true
  return (
    !!TEMPLATE_FUNCTIONS.get(name)?.declaresType &&
    !/Boolean|JSON/.test(name) &&
    !argumentOf(name, expression, 'default')
  )
}

/** Tags inside SQL strings and comments. */
export const misplacedTag: TemplateRule = ({ template: { nodes, source, locals }, outlines }) => {
  const prints = new Map<number, Print>()
  walkNodes(nodes, (node) => node.kind === 'print' && prints.set(node.range.from, node))
  const lints: Lint[] = []
  for (const { type, text, from, to } of outlines.filter((outline) => /['#/]|--/.test(outline)).flatMap(lex)) {
    if (type !== 'string' && type !== 'comment') continue
    for (let i = text.indexOf(PRINTED); i !== -1; i = text.indexOf(PRINTED, i + 1)) {
      const print = prints.get(from + i)
      if (!print) continue
      prints.delete(from + i)
      const { range, expression } = print
      const isLocal = expression.kind === 'name' && locals.has(expression.name)
      if (type === 'comment' && canFail(print) && !isLocal) {
        const finding = warning(
          'tag-in-comment',
          'A tag runs even inside an SQL comment, and this one can fail the request.',
        )
        lints.push({
          range,
          finding,
          quickFix: { label: 'Wrap it in {# #}', insert: `{# ${source.slice(range.from, range.to)} #}` },
        })
      } else if (
        type === 'string' &&
        !isLocal &&
        (expression.kind === 'name' || PRINTS_QUOTES.test(calledName(print.expression) ?? ''))
      ) {
        const isWhole = range.from === from + 1 && range.to === to - 1
        const fix = isWhole ? '' : "Join the parts outside the quotes, as in concat('%', {{…}}, '%')."
        const finding = error(
          'tag-in-quotes',
          'This tag prints its own quotes, so inside a string it breaks the SQL, and lets the caller write SQL of their own.',
          fix,
        )
        const quickFix = isWhole
          ? { label: 'Remove the quotes', insert: source.slice(range.from, range.to), range: { from, to } }
          : undefined
        lints.push({ range, finding, quickFix })
      }
    }
  }
  return lints
}

export function untemplatedTag({ sql, map }: PipeNode): Finding[] {
  if (!/\{[{%]/.test(sql)) return []
  const inert = lex(sql).filter(({ type }) => type === 'comment' || type === 'string')
  const around = (index: number) => inert.find(({ from, to }) => from <= index && index < to)
  const tags = [...sql.matchAll(TAG)]
  const breaking = tags.find(({ index }) => !around(index))
  // Inside a string it is only text, so the query runs.
  const tag =
    breaking ?? tags.find(({ index, 1: name = '' }) => around(index)?.type === 'string' && TEMPLATE_FUNCTIONS.has(name))
  if (!tag) return []
  const { line, column } = map[0]!
  const indent = line.text.slice(0, column)
  const action = editAt(map, { from: 0, to: 0 }, 'Add the %', /\S/.test(indent) ? '% ' : `%\n${indent}`)
  const message = 'This SQL does not start with %, so its tags reach ClickHouse as they are.'
  const finding = (breaking ? error : warning)('template-marker-missing', message, '', action)
  return [at(locate(map, { from: tag.index, to: tag.index + tag[0].length }), finding)]
}

/** Problems in the SQL text itself. `text` has the offsets of the node's SQL. */
export function lintSqlText(text: string, { map }: PipeNode): Lint[] {
  const hasDroppedLines = map.some(({ line }, i) => i > 0 && line.number > map[i - 1]!.line.number + 1)
  if (!/[‘“]|\$\{?[A-Z]/.test(text) && !(hasDroppedLines && text.includes("'"))) return []
  return lex(text).flatMap((token): Lint[] => {
    if (token.type === 'comment') return []
    if (/^[‘“]/.test(token.text) && token.type !== 'broken') {
      const finding = warning('curly-quotes', 'These are curly quotes, which only recent versions of ClickHouse read.')
      return [{ range: token, finding, quickFix: { label: 'Straighten the quotes', insert: straightened(token.text) } }]
    }
    const variable = token.type === 'word' && /^\$\{?([A-Z]\w*)/.exec(text.slice(token.from, token.from + 100))
    if (variable) {
      const finding = warning(
        'variable-unset',
        `The variable ${variable[1]} has no value, so it stays as it is.`,
        'Set it in the INCLUDE line or the environment.',
      )
      return [{ range: { from: token.from, to: token.from + variable[0].length }, finding }]
    }
    const spansGap = (entry: (typeof map)[number], i: number) =>
      entry.at > token.from && entry.at < token.to && entry.line.number > map[i - 1]!.line.number + 1
    if (token.type !== 'string' || !token.text.includes('\n') || !map.some(spansGap)) return []
    return [
      {
        range: token,
        finding: warning(
          'line-dropped',
          'Tinybird drops blank lines and lines that start with #, even inside this string.',
          'Write \\n instead.',
        ),
      },
    ]
  })
}
