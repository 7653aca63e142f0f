// Tags that stand where they don't work: in an SQL string or comment, or in SQL that is no template.
import { error, warning, type Finding, type Range } from '../../finding.ts'
import { at, editAt, locate } from '../datafile/source.ts'
import type { PipeNode } from '../datafile/types.ts'
import { lex, type Token } from '../sql/lex.ts'
import { TEMPLATE_FUNCTIONS } from '../template/function-help.ts'
import { argumentOf } from '../template/mentions.ts'
import { PRINTED } from '../template/outline.ts'
import type { Template } from '../template/parse.ts'
import type { Print } from '../template/syntax/ast.ts'
import { calledName, walkNodes } from '../template/syntax/walk.ts'
import { textAt, type Lint, type TemplateContext } from './context.ts'

const PRINTS_QUOTES = /^(String|Date\w*|U?Int\d+|Float\d+|sql_unescape)$/
/** `{{String(`, `{{name}` or `{% if`. The group is the name in a printing tag. */
const TAG = /\{\{\s*(\w+)\s*[(}]|\{%\s*(?:if|for|set|end)\b/g
const MAY_HAVE_STRING_OR_COMMENT = /['#/]|--/

const isStringOrComment = ({ type }: Token) => type === 'string' || type === 'comment'

function canFail({ expression }: Print): boolean {
  const name = calledName(expression)
  if (!name || expression.kind !== 'call') return expression.kind === 'name'
  if (name.endsWith('error')) return true
  const needsValue = TEMPLATE_FUNCTIONS.get(name)?.declaresType === true && name !== 'Boolean' && name !== 'JSON'
  return needsValue && !argumentOf(name, expression, 'default')
}

function tagInComment(print: Print, template: Template): Lint | undefined {
  if (!canFail(print)) return undefined
  const { range } = print
  const finding = warning('tag-in-comment', 'A tag runs even inside an SQL comment, and this one can fail the request.')
  return { range, finding, quickFix: { label: 'Wrap it in {# #}', insert: `{# ${textAt(template, range)} #}` } }
}

function tagInQuotes({ range, expression }: Print, template: Template, { from, to }: Range): Lint | undefined {
  if (expression.kind !== 'name' && !PRINTS_QUOTES.test(calledName(expression) ?? '')) return undefined
  const message =
    'This tag prints its own quotes, so inside a string it breaks the SQL, and lets the caller write SQL of their own.'
  const isWholeString = range.from === from + 1 && range.to === to - 1
  if (!isWholeString) {
    const fix = "Join the parts outside the quotes, as in concat('%', {{…}}, '%')."
    return { range, finding: error('tag-in-quotes', message, fix) }
  }
  const quickFix = { label: 'Remove the quotes', insert: textAt(template, range), range: { from, to } }
  return { range, finding: error('tag-in-quotes', message), quickFix }
}

/** By their offsets. What a variable of the template holds is not the caller's to choose, so those are left out. */
function printsOf({ nodes, locals }: Template): Map<number, Print> {
  const prints = new Map<number, Print>()
  walkNodes(nodes, (node) => {
    if (node.kind !== 'print') return
    const isVariable = node.expression.kind === 'name' && locals.has(node.expression.name)
    if (!isVariable) prints.set(node.range.from, node)
  })
  return prints
}

/** Tags inside SQL strings and comments. */
export function misplacedTag({ template, outlines }: TemplateContext): Lint[] {
  const unseen = printsOf(template)
  const tokens = outlines.filter((outline) => MAY_HAVE_STRING_OR_COMMENT.test(outline)).flatMap(lex)
  const lints: Lint[] = []
  for (const token of tokens.filter(isStringOrComment)) {
    const { type, text, from } = token
    for (let index = text.indexOf(PRINTED); index !== -1; index = text.indexOf(PRINTED, index + 1)) {
      const print = unseen.get(from + index)
      if (!print) continue
      // The same tag is in several outlines.
      unseen.delete(from + index)
      const lint = type === 'comment' ? tagInComment(print, template) : tagInQuotes(print, template, token)
      if (lint) lints.push(lint)
    }
  }
  return lints
}

export function untemplatedTag({ sql, map }: PipeNode): Finding[] {
  if (!/\{[{%]/.test(sql)) return []
  const inert = lex(sql).filter(isStringOrComment)
  const around = (index: number) => inert.find(({ from, to }) => from <= index && index < to)
  const tags = [...sql.matchAll(TAG)]
  const breaking = tags.find(({ index }) => !around(index))
  // Inside a string it is only text, so the query runs.
  const inString = tags.find(
    ({ index, 1: name = '' }) => TEMPLATE_FUNCTIONS.has(name) && around(index)?.type === 'string',
  )
  const tag = breaking ?? inString
  if (!tag) return []
  const { line, column } = map[0]!
  const indent = line.text.slice(0, column)
  const isOnSqlLine = /\S/.test(indent)
  const action = editAt(map, { from: 0, to: 0 }, 'Add the %', isOnSqlLine ? '% ' : `%\n${indent}`)
  const message = 'This SQL does not start with %, so its tags reach ClickHouse as they are.'
  const finding = (breaking ? error : warning)('template-marker-missing', message, '', action)
  return [at(locate(map, { from: tag.index, to: tag.index + tag[0].length }), finding)]
}
