import { warning, type Finding } from '../../finding.ts'
import { closest } from '../../text/wording.ts'
import type { Declarations } from '../datafile/types.ts'
import { parametersOf } from './parameters.ts'
import { isEndpoint, type Resources } from './resources.ts'

function lacking(owner: string, kind: string, name: string, names: Set<string>): Finding[] {
  if (names.has(name)) return []
  const near = closest(name, names)
  return [
    warning('declaration-unused', `${owner} has no ${kind} ${name}.`, near ? `Did you mean ${near}?` : 'Remove it.'),
  ]
}

/** A warning for each declared name that the project does not have. */
export function unusedDeclarations(resources: Resources, { entries, tenantColumns }: Declarations): Finding[] {
  const pipes = [...resources.pipes.values()]
  const nodes = pipes.flatMap((pipe) => pipe.nodes)
  const endpoints = new Set(pipes.filter((pipe) => isEndpoint(pipe) || pipe.target).map(({ name }) => name))
  const outside = pipes.flatMap((pipe) =>
    pipe.nodes.flatMap(({ reads }, index) => reads.filter(({ name }) => !resources.resolve(name, { pipe, index }))),
  )
  const sources = new Set(
    [...resources.datasources.values(), ...resources.viewTargets.values(), ...outside].map(({ name }) => name),
  )
  const isUsed = (param: string) =>
    nodes.some((node) => node.sql.includes(param) && parametersOf(node).some(({ name }) => name === param))

  function check({ section, name }: (typeof entries)[0]): Finding[] {
    if (section === 'crossTenant') {
      // A data source is named there to say that its key is unique across tenants.
      return resources.table(name) ? [] : lacking('The project', 'endpoint', resources.nameOf(name), endpoints)
    }
    if (section === 'fixedParams') {
      if (isUsed(name)) return []
      return lacking('The project', 'parameter', name, new Set(nodes.flatMap(parametersOf).map((each) => each.name)))
    }
    const columns = new Set(resources.table(name)?.columns.map((column) => column.name))
    return section === 'tenantColumns' && columns.size > 0
      ? tenantColumns[name]!.flatMap((column) => lacking(name, 'column', column, columns))
      : lacking('The project', 'data source', resources.nameOf(name), sources)
  }
  return entries.flatMap((entry) => check(entry).map((finding) => ({ ...finding, location: entry.location })))
}
