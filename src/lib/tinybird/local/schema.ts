import type { Datasource } from '../datafile/types.ts'
import { quarantineName, quarantineOf } from '../project/quarantine.ts'
import type { Resources } from '../project/resources.ts'
import { tableOf } from '../run/needs.ts'
import { definitionOf } from '../run/plan.ts'
import { stepsFor, type Addition, type RowFile } from '../run/steps.ts'
import type { Load, Step } from '../run/types.ts'

/** The rows that a workspace starts with. */
export interface StartingRows {
  fixtures?: RowFile[]
  additions?: Addition[]
}

/** What a database is built from, before anything is sent to it. */
export interface Schema {
  resources: Resources
  steps: Step[]
}

/** Sends the rows that don't fit to their table's quarantine, if it has one. */
export function withQuarantine(load: Load, steps: Step[]): Load {
  const quarantine = quarantineName(load.name)
  return steps.some(({ kind, name }) => kind === 'table' && name === quarantine) ? { ...load, quarantine } : load
}

/** The steps that a test takes, and a quarantine table for each data source that takes rows. */
export function schemaOf(resources: Resources, { fixtures = [], additions }: StartingRows): Schema {
  const planned = stepsFor(resources, fixtures, additions)
  const filledByViews = new Set(planned.filter(({ kind }) => kind === 'view').map(tableOf))
  const takesEvents = ({ name, columns }: Datasource) =>
    !filledByViews.has(name) || columns.some(({ jsonPath }) => jsonPath)
  // Those that a pipe reads are data sources already.
  const quarantines = [...resources.datasources.values()]
    .filter((source) => !source.quarantineOf && source.columns.length > 0 && takesEvents(source))
    .filter(({ name }) => !resources.datasources.has(quarantineName(name)))
    .map((source) => definitionOf(quarantineOf(source, quarantineName(source.name))))
  const all = [...quarantines, ...planned]
  return { resources, steps: all.map((step) => (step.kind === 'load' ? withQuarantine(step, all) : step)) }
}
