import type { PipeNode } from '../datafile/types.ts'
import type { Finding } from '../../finding.ts'
import { loadTemplate, parseTemplate } from '../template/parse.ts'
import { contextOf, placeLint, type Lint, type TemplateContext, type TemplateRule } from './context.ts'
import { NAME_RULES } from './names.ts'
import { misplacedTag, untemplatedTag } from './placement.ts'
import { lintSqlText } from './sql-text.ts'
import { lintSyntax } from './syntax.ts'
import { TYPE_RULES } from './types.ts'

const RULES: TemplateRule[] = [...NAME_RULES, ...TYPE_RULES, misplacedTag]

const RAISES = ['function-unknown', 'jinja-loop', 'read-before-set']

/** What fails inside `{% try %}` may be caught, and then the request runs. */
function unlessCaught(lint: Lint, { uses }: TemplateContext): Lint {
  if (!RAISES.includes(lint.finding.code)) return lint
  const guards = uses.find(({ node }) => node.range.from === lint.range.from)?.guards ?? []
  // The guards have the earlier clauses of a block too, so an `except` comes with its `try`.
  const isTried = guards.some(({ keyword }, i) => keyword === 'try' && guards[i + 1]?.keyword !== 'except')
  return isTried ? { ...lint, finding: { ...lint.finding, severity: 'warning' } } : lint
}

/** Mistakes that show without a request. `outlines` is the node as plain SQL. */
export function lintNode(node: PipeNode, outlines: string[]): Finding[] {
  const lints = outlines.flatMap((text) => lintSqlText(text, node))
  const place = (lint: Lint) => placeLint(node, lint)
  if (!node.templated) return [...lints.map(place), ...untemplatedTag(node)]
  const parsed = parseTemplate(node.sql)
  if (!parsed.ok) return [place(lintSyntax(node.sql, parsed))]
  const context = contextOf(loadTemplate(node.sql), outlines)
  const ofTemplate = RULES.flatMap((rule) => rule(context)).map((lint) => unlessCaught(lint, context))
  return [...lints, ...ofTemplate].map(place)
}
