import { count } from '../../text/wording.ts'
import { readsClock } from '../run/clock.ts'
import type { Database } from '../run/database.ts'
import type { Copy, StepOutcome } from '../run/types.ts'
import { withQuarantine, type Schema } from './schema.ts'

/** NDJSON that was sent to a data source. `at` is in milliseconds. */
export type Events = { kind: 'events'; table: string; content: Blob; at: number }

/** Something that a request did to the rows. A database is its schema, and then these in order. */
export type Change = Events | { kind: 'truncate'; table: string } | Copy

export type Result = Pick<StepOutcome, 'rows' | 'rejected' | 'rejections' | 'problem'>

export interface Entry {
  change: Change
  /** Of the first time that it was made. */
  result: Result
}

/** Well under the limit of a file of rows. */
const MAX_MERGED_BYTES = 20_000_000

export async function makeChange({ writer }: Database, { resources, steps }: Schema, change: Change): Promise<Result> {
  if (change.kind === 'copy') return writer.take(change)
  if (change.kind === 'truncate') return writer.truncate(change.table)
  const { table: name, content, at } = change
  const columns = resources.datasources.get(name)?.columns
  const id = new Date(at).toISOString()
  return writer.take(withQuarantine({ kind: 'load', name, file: `${name}.ndjson`, columns, content, id, at }, steps))
}

/** Rows that went in whole don't depend on their batch, unless a default reads the time at which it came. */
function canMerge({ change, result }: Entry, { resources }: Schema): boolean {
  if (change.kind !== 'events' || result.problem || result.rejected) return false
  return !resources.datasources.get(change.table)?.columns.some((column) => readsClock(column.default ?? ''))
}

/** Joins batches that follow each other, since an insert of one row takes as long as one of thousands. */
function merged(history: Entry[], schema: Schema): Entry[] {
  const runs: { entries: Entry[]; table?: string; bytes: number }[] = []
  for (const entry of history) {
    const events = canMerge(entry, schema) ? (entry.change as Events) : undefined
    const last = runs.at(-1)
    if (events && last?.table === events.table && last.bytes < MAX_MERGED_BYTES) {
      last.entries.push(entry)
      last.bytes += events.content.size
    } else runs.push({ entries: [entry], table: events?.table, bytes: events?.content.size ?? 0 })
  }
  return runs.map(({ entries }) => {
    if (entries.length === 1) return entries[0]!
    const batches = entries.map(({ change }) => change as Events)
    const content = new Blob(batches.flatMap((batch) => [batch.content, '\n']))
    const rows = entries.reduce((sum, { result }) => sum + result.rows!, 0)
    return { change: { ...batches[0]!, content }, result: { rows } }
  })
}

/** Rows that a table once took, and doesn't under its new schema. */
export interface Loss {
  table: string
  rows: number
  reason: string
  /** A view failed on them, so the schema is at fault. */
  hasStopped: boolean
}

export function describeLoss({ table, rows, reason }: Loss): string {
  return `${table} lost ${count(rows, 'row')} that had been sent or copied to it. ${reason}`
}

/** Makes every change again, on a database that has just been built. */
export async function replay(database: Database, schema: Schema, history: Entry[]): Promise<Loss[]> {
  const losses = new Map<string, Loss>()
  for (const { change, result: before } of merged(history, schema)) {
    const after = await makeChange(database, schema, change)
    const table = change.kind === 'copy' ? change.target : change.table
    if (change.kind === 'truncate') losses.delete(table)
    const reason = after.problem ?? after.rejections?.[0]?.reason
    const lost = (before.rows ?? 0) - (after.rows ?? 0)
    if (lost <= 0 || !reason) continue
    const hasStopped = change.kind === 'events' && Boolean(after.problem) && schema.resources.datasources.has(table)
    const loss = losses.get(table) ?? { table, rows: 0, reason, hasStopped }
    losses.set(table, { ...loss, rows: loss.rows + lost })
  }
  return [...losses.values()]
}
