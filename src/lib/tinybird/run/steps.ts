import type { Params } from '../endpoint/chain.ts'
import { stemOf, unreadableFixtureName } from '../datafile/paths.ts'
import type { Resources } from '../project/resources.ts'
import { copyStep, planFor } from './plan.ts'
import type { Load, Step } from './types.ts'

export type RowFile = Pick<Load, 'file' | 'content' | 'id'>

/** One run of a copy pipe. `at` is the job's time in milliseconds. */
export type CopyRun = { kind: 'copy'; name: string; at: number; params?: Params }

/** Rows on top of the fixtures: a file's, or a copy pipe's. A file whose `table` is '' is left out. */
export type Addition = ({ kind: 'file'; table: string } & RowFile) | CopyRun

export const tableOfFixture = (resources: Resources, file: string) =>
  resources.nameOf(unreadableFixtureName(file) ?? stemOf(file))

/** Tables and views, then the fixtures in their tables' order, then the additions as given. */
export function stepsFor(resources: Resources, fixtures: RowFile[], additions: Addition[] = []): Step[] {
  const { definitions, tables } = planFor(resources)
  const placeOf = (table: string) => tables.findIndex(({ name }) => name === table)
  function load({ file, content, id }: RowFile, name = tableOfFixture(resources, file)): Load {
    return { kind: 'load', name, file, content, id, columns: tables[placeOf(name)]?.columns }
  }
  const loads = fixtures.map((fixture) => load(fixture)).sort((a, b) => placeOf(a.name) - placeOf(b.name))
  const added = additions.flatMap((each): Step | [] => {
    if (each.kind === 'copy') return copyStep(resources, each.name, each.at, each.params) ?? []
    return each.table ? load(each, each.table) : []
  })
  return [...definitions, ...loads, ...added]
}
