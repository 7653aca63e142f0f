import { loadTemplate } from '../../template/parse.ts'
import type { Expression } from '../../template/syntax/ast.ts'
import { calledName, namesBoundBy, walkNodes } from '../../template/syntax/walk.ts'
import { namesIn } from '../../requests/expressions.ts'

/** The tags that print a parameter, directly or through a variable, and the columns that sql_and() pairs it with. */
export function usesOf(sql: string, param: string): { tags: Set<number>; columns: string[] } {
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
