import type { Pipe } from '../../datafile/types.ts'
import { reachableFrom } from '../../project/parameters.ts'
import { outputOf, type Resources } from '../../project/resources.ts'
import { parseStatement } from '../../sql/query.ts'
import { expressionsOf, outputNameOf } from '../../sql/select.ts'

/** The names in a view's SELECT list. None where a `*`, a tag or an unnamed expression leaves them open. */
function selectedNames({ nodes, outputIndex }: Pipe): string[] {
  const node = nodes[outputIndex]
  if (!node || (node.templated && /\{[{%]/.test(node.sql))) return []
  const { query, problems } = parseStatement(node.sql)
  const [select] = query.parts
  if (select?.kind !== 'select' || problems.length > 0) return []
  const names = expressionsOf(select).columns.map(outputNameOf)
  return names.every((name) => name !== undefined) ? names : []
}

/** The column names of every data source, and of every target that a view makes for itself. */
export function columnsByTable({ datasources, viewTargets }: Resources): Map<string, string[]> {
  return new Map([
    ...[...datasources.values()].map(({ name, columns }) => [name, columns.map((column) => column.name)] as const),
    ...[...viewTargets.values()].map(({ name, view }) => [name, selectedNames(view)] as const),
  ])
}

/** The data sources that a pipe reads in any branch, directly or not, whether or not the project has them. */
export function tablesReadBy(resources: Resources, pipe: Pipe): string[] {
  const names = reachableFrom(resources, [outputOf(pipe)]).flatMap((address) =>
    address.pipe.nodes[address.index]!.reads.filter(({ name, isCertain }) => {
      const target = resources.resolve(name, address)
      return target ? target.kind === 'datasource' : isCertain
    }),
  )
  return [...new Set(names.map(({ name }) => resources.nameOf(name)))]
}
