import { lex, quoteName } from '../sql/lex.ts'
import { caseFunctions } from './case-functions.ts'
import { failureOf } from './errors.ts'
import { loadRows } from './load.ts'
import { groupTables, tablesUsedBy, withSources } from './needs.ts'
import { readResult, withTotalsInPlace } from './result.ts'
import type { Answer, BuildReport, Connection, Copy, Step, StepOutcome } from './types.ts'

const MAX_RESULT_BYTES = 20_000_000
const MAX_SQL_LENGTH = 1_000_000

/**
 * Real projects' pipes, which run in Tinybird, need the lenient ones among these. Files are read without a pool of
 * threads, since the WebAssembly build runs out of them.
 */
const COMMON = `max_query_size = ${4 * MAX_SQL_LENGTH}, output_format_json_quote_64bit_integers = 0,
  parallel_view_processing = 0, allow_suspicious_types_in_group_by = 1, allow_suspicious_types_in_order_by = 1,
  allow_dynamic_type_in_join_keys = 1, joined_subquery_requires_alias = 0, local_filesystem_read_method = 'pread'`
const WRITING = `date_time_input_format = 'best_effort', input_format_parallel_parsing = 0, input_format_null_as_default = 0,
  use_cache_for_count_from_files = 0, max_partitions_per_insert_block = 0, allow_suspicious_low_cardinality_types = 1`
const READING = `readonly = 2, max_result_bytes = ${MAX_RESULT_BYTES}, max_memory_usage = 1000000000,
  output_format_json_escape_forward_slashes = 0`

const LOOSE_DIMENSIONS = 'allow_dimensions_outside_sorting_key = 1'

interface PlannedStep {
  step: Step
  /** Equal for steps that do the same. */
  key: string
  /** The table that it fills, then those that it reads. */
  uses: string[]
}

function planSteps(steps: Step[]): PlannedStep[] {
  const seen = new Map<string, number>()
  return steps.map((step) => {
    const text = JSON.stringify(step)
    seen.set(text, (seen.get(text) ?? 0) + 1)
    return { step, key: `${seen.get(text)}${text}`, uses: tablesUsedBy(step, steps) }
  })
}

/** A project, built in ClickHouse. Pipes run on a connection that cannot change it. */
export class Database {
  readonly #writer: Connection
  readonly #reader: Connection
  #plan = { key: '[]', steps: [] as PlannedStep[] }
  /** By key, in the order taken. A step without an outcome was interrupted. */
  readonly #done = new Map<string, PlannedStep & { outcome?: StepOutcome }>()
  #rowCounts?: Map<string, number>
  #maxRows?: number

  private constructor(writer: Connection, reader: Connection) {
    this.#writer = writer
    this.#reader = reader
  }

  static async open(writer: Connection, reader: Connection): Promise<Database> {
    await writer.query(`SET ${COMMON}, ${WRITING}`)
    await writer.query("SELECT lowerUTF8('')").catch(async () => {
      for (const sql of caseFunctions()) await writer.query(sql)
    })
    await reader.query(`SET ${COMMON}, ${READING}`)
    // An Atomic database never finishes dropping a table in the WebAssembly build.
    await writer.query('CREATE DATABASE IF NOT EXISTS project ENGINE = Memory')
    for (const connection of [writer, reader]) await connection.query('USE project')
    return new Database(writer, reader)
  }

  async #countRows(): Promise<Map<string, number>> {
    const sql = "SELECT name, ifNull(total_rows, 0) FROM system.tables WHERE database = 'project'"
    return new Map((JSON.parse(await this.#writer.query(sql, 'JSONCompact')) as { data: [string, number][] }).data)
  }

  /** Drops each group of connected tables unless `wanted` continues the steps that it was built with. */
  async #dropOutdated(wanted: PlannedStep[]) {
    const done = [...this.#done.values()]
    const groupOf = groupTables([...done, ...wanted].map(({ uses }) => uses))
    const groupOfStep = ({ uses }: PlannedStep) => groupOf(uses[0]!)
    for (const group of new Set(done.map(groupOfStep))) {
      const taken = done.filter((each) => groupOfStep(each) === group)
      const next = wanted.filter((each) => groupOfStep(each) === group)
      if (taken.every(({ key, outcome }, i) => outcome && key === next[i]?.key)) continue
      this.#rowCounts = undefined
      for (const each of taken) each.outcome = undefined
      // Backwards, since views depend on tables.
      for (const { step, key } of taken.toReversed()) {
        const name = step.kind === 'view' ? `${step.name}.pipe` : step.name
        if (step.kind === 'view' || step.kind === 'table')
          await this.#writer.query(`DROP TABLE IF EXISTS ${quoteName(name)}`)
        this.#done.delete(key)
      }
    }
  }

  /** Through a temporary table, since the pipe may fail, or read what it replaces. Columns are matched by name. */
  async #copy({ sql, target, replaces }: Copy): Promise<number> {
    const run = (sql: string, format?: string) => this.#writer.query(sql, format)
    const described = readResult(await run(`DESCRIBE (\n${sql}\n)`, 'JSON'))
    const columns = described.rows.map(([name]) => quoteName(JSON.parse(name!) as string)).join()
    await run('DROP TEMPORARY TABLE IF EXISTS _copied')
    await run(`CREATE TEMPORARY TABLE _copied AS SELECT ${columns} FROM ${quoteName(target)} LIMIT 0`)
    await run(`INSERT INTO _copied SELECT * FROM (\n${sql}\n)`)
    if (replaces) await run(`TRUNCATE TABLE ${quoteName(target)}`)
    await run(`INSERT INTO ${quoteName(target)} (${columns}) SELECT * FROM _copied`)
    return Number(await run('SELECT count() FROM _copied'))
  }

  /** Newer ClickHouse asks for a setting that the WebAssembly build does not know, so it is given only on request. */
  async #create(sql: string) {
    try {
      await this.#writer.query(sql)
    } catch (cause) {
      if (!String(cause).includes(LOOSE_DIMENSIONS)) throw cause
      await this.#writer.query(sql.replace('\nSETTINGS ', `$&${LOOSE_DIMENSIONS}, `))
    }
  }

  async #take(step: Step): Promise<Partial<StepOutcome>> {
    if (step.kind === 'load') return loadRows(this.#writer, step)
    if (step.sql === undefined) return { problem: step.problem }
    try {
      if (step.kind === 'copy') return { rows: await this.#copy(step) }
      await this.#create(step.sql)
      // So that the same steps always give the same rows.
      if (step.kind === 'table') await this.#writer.query(`SYSTEM STOP MERGES ${quoteName(step.name)}`)
      return {}
    } catch (cause) {
      return { problem: failureOf(cause).error }
    }
  }

  /**
   * Takes the steps that `tables` depend on, or all, unless they are taken already. One that fails stops no other.
   * The report is of those steps alone.
   */
  async build(
    steps: Step[],
    beforeStep: (done: number, total: number, step: Step) => void,
    tables?: string[],
  ): Promise<BuildReport> {
    const planKey = JSON.stringify(steps)
    if (planKey !== this.#plan.key) this.#plan = { key: planKey, steps: planSteps(steps) }
    const planned = this.#plan.steps
    const sources =
      tables &&
      withSources(
        tables,
        planned.map(({ uses }) => uses),
      )
    const isNeeded = (table: string) => sources?.has(table) ?? true
    // A fixture that matches no data source may be the one that was meant.
    const needed = planned.filter(({ step, uses }) => isNeeded(uses[0]!) || (step.kind === 'load' && !step.columns))

    // What other queries needed is kept, so that going back and forth builds nothing twice.
    const wanted = planned.filter((each) => this.#done.get(each.key)?.outcome ?? needed.includes(each))
    await this.#dropOutdated(wanted)

    const missing = wanted.filter(({ key }) => !this.#done.has(key))
    for (const [i, each] of missing.entries()) {
      beforeStep(i, missing.length, each.step)
      const { kind, name, file } = each.step
      this.#rowCounts = undefined
      this.#done.set(each.key, each)
      this.#done.set(each.key, { ...each, outcome: { kind, name, file, ...(await this.#take(each.step)) } })
    }
    const outcomes = needed.map(({ key }) => this.#done.get(key)!.outcome!)
    if (tables) return { outcomes, rowCounts: new Map() }
    this.#rowCounts ??= await this.#countRows()
    return { outcomes, rowCounts: this.#rowCounts }
  }

  async #read(sql: string, cap: number, failsAbove: number): Promise<Answer> {
    try {
      if (this.#maxRows !== failsAbove) {
        this.#maxRows = undefined
        await this.#reader.query(`SET max_result_rows = ${failsAbove}`)
        this.#maxRows = failsAbove
      }
      const json = withTotalsInPlace(await this.#reader.query(sql, 'JSON'))
      return /^\{\s*"meta"/.test(json)
        ? readResult(json, cap)
        : { status: 400, error: 'The query chooses an output format of its own.' }
    } catch (cause) {
      return failureOf(cause)
    }
  }

  async select(sql: string, cap: number): Promise<Answer> {
    if (sql.length > MAX_SQL_LENGTH) return { status: 400, error: 'The SQL is over 1 MB, the limit.' }
    const tokens = lex(sql).filter(({ type }) => type !== 'comment')
    const isQuery = /^(SELECT|WITH|FROM)$/.test(tokens.find(({ text }) => text !== '(')?.word ?? '')
    if (!isQuery || tokens.some(({ text }) => text === ';'))
      return { status: 400, error: 'A node must be one SELECT query.' }
    // As written if at all possible: ClickHouse's `limit` setting cuts each side of an EXCEPT, and a wrapper changes the envelope.
    const answer = await this.#read(sql, cap, cap)
    const isTooLarge = 'code' in answer && answer.code === 'TOO_MANY_ROWS_OR_BYTES'
    return isTooLarge ? this.#read(`SELECT * FROM (\n${sql}\n) LIMIT ${cap + 1}`, cap, 0) : answer
  }
}
