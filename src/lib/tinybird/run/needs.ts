import { lex, valueOf } from '../sql/lex.ts'
import type { Step } from './types.ts'

/** These read tables that the SQL does not name. */
const READS_ANY_TABLE = /\b(merge\s*\(|system\W+(tables|columns|parts)\b|information_schema\b)/i

/** The table that a step makes or fills. */
export const tableOf = (step: Step) => ('target' in step ? step.target : undefined) ?? step.name

/** Any name or string counts, since `joinGet('t', …)` reads a table too, and one too many only costs time. */
export function namedAmong(tables: string[], sql: string): string[] {
  if (READS_ANY_TABLE.test(sql)) return tables
  const names = new Set(lex(sql).map((token) => valueOf(token).replace(/^project\./, '')))
  return tables.filter((table) => names.has(table))
}

export const tablesNamedIn = (sql: string, steps: Step[]) => namedAmong([...new Set(steps.map(tableOf))], sql)

/** The table that a step fills, then those that it reads. */
export const tablesUsedBy = (step: Step, steps: Step[]) => [
  tableOf(step),
  ...(step.kind === 'load' ? [] : tablesNamedIn(step.sql ?? '', steps)),
]

/** `tables`, and every table that their rows come from. `uses` has the `tablesUsedBy` of each step. */
export function withSources(tables: string[], uses: string[][]): Set<string> {
  const found = new Set(tables)
  // The loop also visits what it adds.
  for (const table of found) {
    const sources = uses.filter(([filled]) => filled === table).flat()
    for (const source of sources) found.add(source)
  }
  return found
}

/** The tables that the SQL names, and every table that their rows come from. */
export function tablesBehind(sql: string, steps: Step[]): Set<string> {
  const uses = steps.map((step) => tablesUsedBy(step, steps))
  return withSources(tablesNamedIn(sql, steps), uses)
}

/** Gives the tables that views and copies connect one name in common. */
export function groupTables(uses: string[][]): (table: string) => string {
  const parents = new Map<string, string>()
  function groupOf(table: string): string {
    let group = table
    while (parents.has(group)) group = parents.get(group)!
    return group
  }
  for (const [table, ...others] of uses)
    for (const other of others) if (groupOf(other) !== groupOf(table!)) parents.set(groupOf(other), groupOf(table!))
  return groupOf
}
