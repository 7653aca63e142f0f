import type { Finding } from '../../finding.ts'
import type { Resources } from '../project/resources.ts'
import { runQuery, type Engine } from '../run/engine.ts'
import { tablesOf } from '../run/plan.ts'

/** A project as it is deployed, and as it is about to be. */
export interface Revisions {
  before: Resources
  after: Resources
  /** What the user calls `before`, such as `origin/main`. */
  name: string
  /** Set if either revision may have resources that we couldn't see, and says why. */
  unreadPart?: Finding
}

/** Without the quarantine tables, which Tinybird makes by itself. */
export function writtenDatasources({ datasources }: Resources) {
  return [...datasources.values()].filter(({ quarantineOf }) => !quarantineOf)
}

/** Runs queries on the empty tables of one revision. Changing revisions rebuilds them, so finish with one first. */
export function selectIn(resources: Resources, engine: Engine) {
  const tables = tablesOf(resources)
  return (sql: string) => runQuery(engine, tables, sql, 1)
}
