import { error, isError, type Finding } from '../../finding.ts'
import { checkPipe } from '../analyse/check-pipe.ts'
import { pipesToCheck } from '../analyse/check-sql.ts'
import { at, startOf } from '../datafile/source.ts'
import type { Pipe, Resource } from '../datafile/types.ts'
import { reachableFrom } from '../project/parameters.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import { inTime } from '../run/engine.ts'
import type { StepOutcome } from '../run/types.ts'
import type { Built } from './store.ts'

const keyOf = ({ code, message, location }: Finding) => JSON.stringify([code, message, location?.file])

/** A fault that the serving version has too is no reason to refuse an edit. */
export function newErrors(after: Finding[], before: Finding[]): Finding[] {
  const known = new Set(before.map(keyOf))
  return after.filter((finding) => isError(finding) && !known.has(keyOf(finding)))
}

/** All of a resource that matters to callers. Where it stands in its file doesn't. */
const contentOf = (resource: Resource | undefined) =>
  JSON.stringify(resource, (key, value: unknown) => (/^(location|map|reads|broken)$/.test(key) ? undefined : value))

/** The names of the pipes and data sources that were added, changed or removed. */
export function changedNames(before: Resources, after: Resources): string[] {
  return (['datasources', 'pipes'] as const).flatMap((kind) => {
    const names = new Set([...before[kind].keys(), ...after[kind].keys()])
    return [...names].filter((name) => contentOf(before[kind].get(name)) !== contentOf(after[kind].get(name)))
  })
}

/** The tables and views that ClickHouse wouldn't create, and the views that fail on the rows so far. */
export function buildErrors({ outcomes, losses, schema: { resources } }: Built): Finding[] {
  function placeOf({ kind, name, file }: Pick<StepOutcome, 'kind' | 'name' | 'file'>) {
    const resource = kind === 'view' ? resources.pipes.get(name) : resources.table(name)
    return resource?.location ?? startOf(file)
  }
  const failed = outcomes.filter(({ kind, problem }) => problem && (kind === 'table' || kind === 'view'))
  return [
    ...failed.map((step) =>
      at(placeOf(step), error('sql-invalid', `The ${step.kind} can't be built. ${step.problem}`)),
    ),
    ...losses.filter(({ hasStopped }) => hasStopped).map(({ reason }) => error('sql-invalid', reason)),
  ]
}

async function sqlErrors({ database, instance }: Built, resources: Resources, pipe: Pipe): Promise<Finding[]> {
  const select = (sql: string) => inTime({ interrupt: instance.end }, database.select(sql, 1))
  const { findings } = await checkPipe(
    { resources, select, fixedParams: resources.declarations?.fixedParams ?? [] },
    pipe,
  )
  return findings.filter(isError)
}

/** What ClickHouse says of the changed pipes, and didn't say of them before. */
export async function newSqlErrors(candidate: Built, before: Resources, changed: string[]): Promise<Finding[]> {
  const { resources } = candidate.schema
  const checkable = pipesToCheck(resources)
  const reads = (reader: Pipe, name: string) =>
    reachableFrom(resources, [outputOf(reader)]).some(({ pipe }) => pipe.name === name)
  // A pipe that doesn't run by itself is checked through one that reads it.
  const pipes = changed.flatMap(
    (name) => checkable.find((pipe) => pipe.name === name) ?? checkable.find((pipe) => reads(pipe, name)) ?? [],
  )
  const errors: Finding[] = []
  for (const pipe of new Set(pipes)) {
    const found = await sqlErrors(candidate, resources, pipe)
    const earlier = found.length > 0 && before.pipes.get(pipe.name)
    errors.push(...newErrors(found, earlier ? await sqlErrors(candidate, before, earlier) : []))
  }
  // Several requests may reach one fault.
  return [...new Map(errors.map((finding) => [keyOf(finding), finding])).values()]
}
