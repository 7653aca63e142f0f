/* The materialized pipes that fill a data source, and what a change to them does to it. */
import { warning, type Finding } from '../../finding.ts'
import { settingOf } from '../datafile/resource.ts'
import { at } from '../datafile/source.ts'
import type { Datasource, Pipe } from '../datafile/types.ts'
import { reachableFrom } from '../project/parameters.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import type { Revisions } from './revisions.ts'
import { plainSql } from './same-sql.ts'
import type { Change } from './schema-changes.ts'

export function viewsOf(resources: Resources, { name }: Datasource): Pipe[] {
  const fillsIt = ({ type, target = '' }: Pipe) => type === 'materialized' && resources.nameOf(target) === name
  return [...resources.pipes.values()].filter(fillsIt)
}

/** A pipe's output node, and all that it reads in any branch. */
export function nodesOf(resources: Resources, pipe: Pipe) {
  return reachableFrom(resources, [outputOf(pipe)]).map(({ pipe, index }) => pipe.nodes[index]!)
}

export function datasourcesReadBy(resources: Resources, pipe: Pipe): Datasource[] {
  const reads = nodesOf(resources, pipe).flatMap(({ reads }) => reads)
  return [...new Set(reads.flatMap(({ name }) => resources.table(name) ?? []))]
}

function queryOf(resources: Resources, pipe: Pipe): string {
  const plainNodes = nodesOf(resources, pipe).map(({ sql }) => plainSql(sql))
  return plainNodes.join('\n')
}

/** https://www.tinybird.co/docs/changelog/2025-08-08-august-week-one */
export const isAlteredInPlace = (view: Pipe) => settingOf(view, 'DEPLOYMENT_METHOD')?.trim().toLowerCase() === 'alter'

export function viewChanges({ before, after }: Revisions, datasource: Datasource): Change[] {
  const earlierViews = viewsOf(before, datasource)
  return viewsOf(after, datasource).flatMap((view): Change[] => {
    const earlier = earlierViews.find(({ name }) => name === view.name)
    const { location } = view
    if (!earlier) return [{ kind: 'undocumented', text: `a new view, ${view.name}, writes to it`, location }]
    if (view.broken || earlier.broken) {
      return [{ kind: 'undocumented', text: `its view ${view.name}, which we can't read, may change`, location }]
    }
    if (queryOf(before, earlier) === queryOf(after, view)) return []
    const kind = isAlteredInPlace(view) ? 'alter' : 'view'
    return [{ kind, text: `the query of its view ${view.name} changes`, location }]
  })
}

/** The table stays as it is, so its endpoints go on answering, with rows that grow stale. */
export function removedViews({ before, after, unreadPart }: Revisions, datasource: Datasource): Finding[] {
  if (unreadPart) return []
  const current = viewsOf(after, datasource).map(({ name }) => name)
  const gone = viewsOf(before, datasource).filter(
    ({ name }) => !current.includes(name) && !after.pipes.get(name)?.broken,
  )
  return gone.map(({ name }) =>
    at(datasource.location, warning('view-removed', `The view ${name} no longer writes to ${datasource.name}.`)),
  )
}

/** The data sources that the views read and that may no longer have the rows which the target still holds. */
export function forgetfulSources(resources: Resources, target: Datasource): Datasource[] {
  const ttlOf = (datasource: Datasource) => plainSql(settingOf(datasource, 'ENGINE_TTL'))
  const mayForget = (source: Datasource) => storesNothing(source) || ![ttlOf(target), ''].includes(ttlOf(source))
  const sources = viewsOf(resources, target).flatMap((view) => datasourcesReadBy(resources, view))
  return [...new Set(sources)].filter(mayForget)
}

export const storesNothing = (datasource: Datasource) => settingOf(datasource, 'ENGINE')?.trim() === 'Null'
