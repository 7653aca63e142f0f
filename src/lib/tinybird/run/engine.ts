import { tablesNamedIn } from './needs.ts'
import type { Answer, BuildReport, QueryFailure, Step } from './types.ts'

export const TIME_LIMIT_MS = 10_000

/**
 * A `Database` in a worker or a process that can be ended. Arguments and results are plain data, and calls come one
 * at a time, except for `interrupt`. A rejection ends the whole run.
 */
export interface Engine {
  /** Starts ClickHouse if it is not running. With `tables`, it builds only what they depend on. */
  build(steps: Step[], tables?: string[]): Promise<BuildReport>
  select(sql: string, maxRows: number): Promise<Answer>
  /** Makes the pending `select` settle, by ending ClickHouse if need be. */
  interrupt(): void | Promise<void>
}

/** It first builds what it reads, since the query before it may have ended ClickHouse. */
export async function runQuery(engine: Engine, steps: Step[], sql: string, maxRows: number): Promise<Answer> {
  await engine.build(steps, tablesNamedIn(sql, steps))
  return inTime(engine, engine.select(sql, maxRows))
}

/** Holds a running query to an endpoint's time limit. It is interrupted `graceMs` after that. */
export async function inTime<T>(
  engine: Pick<Engine, 'interrupt'>,
  running: Promise<T>,
  graceMs = 0,
): Promise<T | QueryFailure> {
  let isLate = false
  const timer = setTimeout(() => {
    isLate = true
    void engine.interrupt()
  }, TIME_LIMIT_MS + graceMs)
  try {
    const answer = await running
    if (!isLate) return answer
  } catch (cause) {
    if (!isLate) throw cause
  } finally {
    clearTimeout(timer)
  }
  return { status: 408, error: 'The query ran for over 10 seconds, the limit of an endpoint.' }
}
