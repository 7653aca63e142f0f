/*
 * How one data source differs from its earlier self, and how Tinybird Forward applies each difference.
 * The rules are from https://www.tinybird.co/docs/forward/guides/evolve-data-source
 */
import type { Location } from '../../finding.ts'
import { findSetting, settingOf } from '../datafile/resource.ts'
import type { Column, Datasource } from '../datafile/types.ts'
import { isSameSql, isSameType, plainSql } from './same-sql.ts'

export type ChangeKind =
  /** Made in place. */
  | 'alter'
  /** Made in place, and deletes data. */
  | 'drop-column'
  /** The stored values must be converted. */
  | 'type'
  /** The same rows are stored in another way. */
  | 'engine'
  /** The query of a view that fills it. */
  | 'view'
  /** The docs don't mention it. */
  | 'undocumented'

export interface Change {
  kind: ChangeKind
  /** A clause, such as "city is added". */
  text: string
  location?: Location
}

const ALTERED_SETTINGS = ['ENGINE_TTL', 'INDEXES']
const ENGINE_SETTING = /^ENGINE/
const CONNECTOR_SETTING = /^(KAFKA|IMPORT)_/
const LONG_NAMES: Record<string, string> = { SORTING_KEY: 'ENGINE_SORTING_KEY', PARTITION_KEY: 'ENGINE_PARTITION_KEY' }

function asNullable(type: string): string {
  const inner = /^LowCardinality\s*\((.*)\)$/s.exec(type)?.[1]
  return inner ? `LowCardinality(Nullable(${inner}))` : `Nullable(${type})`
}

function changesOfColumn(before: Column, after: Column): Change[] {
  const { name, location } = after
  const changes: Change[] = []
  if (isSameType(asNullable(before.type), after.type)) {
    changes.push({ kind: 'alter', text: `${name} becomes nullable`, location })
  } else if (!isSameType(before.type, after.type)) {
    changes.push({ kind: 'type', text: `${name} changes from ${before.type} to ${after.type}`, location })
  }
  const details = { default: 'DEFAULT', codec: 'CODEC', jsonPath: 'JSONPath' } as const
  for (const [field, label] of Object.entries(details) as [keyof typeof details, string][]) {
    if (isSameSql(before[field], after[field])) continue
    changes.push({ kind: 'undocumented', text: `the ${label} of ${name} changes`, location })
  }
  return changes
}

export const columnNamed = ({ columns }: Datasource, name: string) => columns.find((column) => column.name === name)

function changesOfColumns(before: Datasource, after: Datasource): Change[] {
  const changes = after.columns.flatMap((column): Change[] => {
    const earlier = columnNamed(before, column.name)
    if (earlier) return changesOfColumn(earlier, column)
    return [{ kind: 'alter', text: `${column.name} is added`, location: column.location }]
  })
  for (const { name } of before.columns) {
    if (!columnNamed(after, name)) changes.push({ kind: 'drop-column', text: `${name} is removed` })
  }
  const keptOrder = (one: Datasource, other: Datasource) =>
    one.columns.flatMap(({ name }) => (columnNamed(other, name) ? name : [])).join()
  if (keptOrder(before, after) !== keptOrder(after, before)) {
    changes.push({ kind: 'undocumented', text: 'the order of the columns changes' })
  }
  return changes
}

/** Undefined for the lines that say nothing about the table, such as TAGS. */
function kindOfSetting(name: string): ChangeKind | undefined {
  if (ALTERED_SETTINGS.includes(name)) return 'alter'
  if (ENGINE_SETTING.test(name)) return 'engine'
  return CONNECTOR_SETTING.test(name) ? 'undocumented' : undefined
}

function plainSetting(datasource: Datasource, name: string): string {
  const value = settingOf(datasource, name)?.trim() ?? ''
  // A connector's value is no SQL: the `//` of an address would start a comment.
  if (CONNECTOR_SETTING.test(name)) return value
  if (name === 'ENGINE') return value || 'MergeTree'
  return plainSql(value).replace(/^\( (.*) \)$/s, '$1')
}

function changesOfSettings(before: Datasource, after: Datasource): Change[] {
  const names = new Set([...after.settings, ...before.settings].map(({ name }) => LONG_NAMES[name] ?? name))
  return [...names].flatMap((name) => {
    const kind = kindOfSetting(name)
    if (!kind || plainSetting(before, name) === plainSetting(after, name)) return []
    return { kind, text: `the ${name} setting changes`, location: findSetting(after, name)?.location }
  })
}

export function schemaChanges(before: Datasource, after: Datasource): Change[] {
  return [...changesOfColumns(before, after), ...changesOfSettings(before, after)]
}
