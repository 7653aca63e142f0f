import { namesIn } from '../../requests/expressions.ts'
import { loadTemplate } from '../../template/parse.ts'
import type { Expression, TemplateNode } from '../../template/syntax/ast.ts'
import { calledName, namesBoundBy, walkNodes } from '../../template/syntax/walk.ts'

/** What a {% set %} or {% for %} assigns to, and from. */
function assignmentOf(tag: TemplateNode): { targets: Expression[]; value: Expression } | undefined {
  if (tag.kind === 'set') return tag
  const loop = tag.kind === 'block' ? tag.clauses[0] : undefined
  return loop?.keyword === 'for' ? { targets: [loop.target], value: loop.iterable } : undefined
}

/** The offsets of the tags that print a parameter, also through a variable, and the columns that sql_and() pairs it with. */
export function usesOf(sql: string, param: string): { tags: number[]; columns: string[] } {
  const holders = new Set([param])
  const tags: number[] = []
  const columns: string[] = []
  const holdsParam = (expression: Expression) => [...namesIn(expression)].some((name) => holders.has(name))
  walkNodes(loadTemplate(sql).nodes, (tag) => {
    const assignment = assignmentOf(tag)
    if (assignment && holdsParam(assignment.value))
      for (const { name } of assignment.targets.flatMap(namesBoundBy)) holders.add(name)
    if (tag.kind !== 'print' || !holdsParam(tag.expression)) return
    if (tag.expression.kind !== 'call' || calledName(tag.expression) !== 'sql_and') {
      tags.push(tag.range.from)
      return
    }
    // A keyword such as `org_id__in` is a column and an operator.
    for (const { name, value } of tag.expression.keywords)
      if (name && holdsParam(value)) columns.push(name.replace(/__\w+$/, ''))
  })
  return { tags, columns }
}
