import { quoteName } from '../sql/lex.ts'
import { failureOf } from './errors.ts'
import { loadRows } from './load.ts'
import { readResult } from './result.ts'
import type { Connection, Copy, Definition, Step, StepOutcome } from './types.ts'

const LOOSE_DIMENSIONS = 'allow_dimensions_outside_sorting_key = 1'

/** Everything that changes a database. */
export class Writer {
  readonly #connection: Connection
  readonly #mergesParts: boolean

  constructor(connection: Connection, mergesParts: boolean) {
    this.#connection = connection
    this.#mergesParts = mergesParts
  }

  /** A step that fails says so in its outcome. It rejects only when ClickHouse itself is lost. */
  async take(step: Step): Promise<StepOutcome> {
    const { kind, name, file } = step
    return { kind, name, file, ...(await this.#attempt(step)) }
  }

  async #attempt(step: Step): Promise<Partial<StepOutcome>> {
    if (step.kind === 'load') return loadRows(this.#connection, step)
    if (step.sql === undefined) return { problem: step.problem }
    try {
      if (step.kind === 'copy') return { rows: await this.#copy(step) }
      await this.#create(step.sql)
      if (step.kind === 'table' && !this.#mergesParts)
        await this.#connection.query(`SYSTEM STOP MERGES ${quoteName(step.name)}`)
      return {}
    } catch (cause) {
      const { error, code } = failureOf(cause)
      return { problem: error, code }
    }
  }

  /** Newer ClickHouse asks for a setting that the WebAssembly build doesn't know, so it is given only on request. */
  async #create(sql: string) {
    try {
      await this.#connection.query(sql)
    } catch (cause) {
      if (!String(cause).includes(LOOSE_DIMENSIONS)) throw cause
      await this.#connection.query(sql.replace('\nSETTINGS ', `$&${LOOSE_DIMENSIONS}, `))
    }
  }

  /** Through a temporary table, since the pipe may fail, or read what it replaces. Columns are matched by name. */
  async #copy({ sql, target, replaces }: Copy): Promise<number> {
    const run = (statement: string, format?: string) => this.#connection.query(statement, format)
    const described = readResult(await run(`DESCRIBE (\n${sql}\n)`, 'JSON'))
    const columns = described.rows.map(([name]) => quoteName(JSON.parse(name!) as string)).join()
    await run('DROP TEMPORARY TABLE IF EXISTS _copied')
    await run(`CREATE TEMPORARY TABLE _copied AS SELECT ${columns} FROM ${quoteName(target)} LIMIT 0`)
    await run(`INSERT INTO _copied SELECT * FROM (\n${sql}\n)`)
    if (replaces) await run(`TRUNCATE TABLE ${quoteName(target)}`)
    await run(`INSERT INTO ${quoteName(target)} (${columns}) SELECT * FROM _copied`)
    return Number(await run('SELECT count() FROM _copied'))
  }

  async truncate(table: string): Promise<{ problem?: string }> {
    try {
      await this.#connection.query(`TRUNCATE TABLE ${quoteName(table)}`)
      return {}
    } catch (cause) {
      return { problem: failureOf(cause).error }
    }
  }

  async drop({ kind, name }: Definition) {
    await this.#connection.query(`DROP TABLE IF EXISTS ${quoteName(kind === 'view' ? `${name}.pipe` : name)}`)
  }

  async countRows(): Promise<Map<string, number>> {
    const sql = "SELECT name, ifNull(total_rows, 0) FROM system.tables WHERE database = 'project'"
    const { data } = JSON.parse(await this.#connection.query(sql, 'JSONCompact')) as { data: [string, number][] }
    return new Map(data)
  }
}
