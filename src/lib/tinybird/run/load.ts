import { listOf, shorten, show } from '../../text/wording.ts'
import type { Column } from '../datafile/types.ts'
import { quoteName, quoteString } from '../sql/lex.ts'
import { pinClock, readsClock } from './clock.ts'
import { failureOf } from './errors.ts'
import { isInsertable } from './fit.ts'
import { readFixture } from './fixture-file.ts'
import { csvRows, ndjsonRows, type FittedRow, type FixtureRow, type RefusedRow } from './fixture.ts'
import { quarantineLine } from './quarantine.ts'
import type { Connection, Load, Rejection, StepOutcome } from './types.ts'

const BATCH_LENGTH = 4_000_000
/** What a row costs besides its text. */
const ROW_OVERHEAD = 40
const MAX_REJECTIONS = 20
/** A column that travels with each row, to tell which rows ClickHouse could read. */
const LINE = 'line of the file'
const UNREADABLE = "ClickHouse couldn't read it."
/** ClickHouse reads a fixed length for some types. Without these spaces, a short value takes the next row with it. */
const PADDED_LINE_END = `${' '.repeat(40)}\n`

function* inBatches(rows: Iterable<FixtureRow>): Generator<FixtureRow[]> {
  let batch: FixtureRow[] = []
  let length = 0
  for (const row of rows) {
    batch.push(row)
    length += row.text.length + ROW_OVERHEAD
    if (length < BATCH_LENGTH) continue
    yield batch
    batch = []
    length = 0
  }
  if (batch.length > 0) yield batch
}

const jsonLine = ({ line, fields }: FittedRow) => `{${[`"${LINE}":"${line}"`, ...fields].join()}}`

/** Hands rows to ClickHouse through one file. */
class RowWriter {
  readonly #connection: Connection
  readonly #columns: Column[]
  readonly #path: string

  constructor(connection: Connection, columns: Column[]) {
    this.#connection = connection
    this.#columns = columns
    this.#path = `${connection.folder ?? ''}/rows.ndjson`
  }

  async insertLines(table: string, lines: string[]) {
    if (lines.length === 0) return
    await this.#connection.putFile(this.#path, lines.join('\n'))
    await this.#connection.query(`INSERT INTO ${quoteName(table)} FROM INFILE '${this.#path}' FORMAT JSONEachRow`)
  }

  async #readableLines(rows: FittedRow[], skipsErrors: boolean): Promise<Set<number>> {
    await this.#connection.putFile(this.#path, rows.map((row) => jsonLine(row) + PADDED_LINE_END).join(''))
    const declarations = this.#columns.map(({ name, type }) => `${quoteName(name)} ${type}`)
    const structure = [`${quoteName(LINE)} UInt32`, ...declarations].join()
    const lines = await this.#connection.query(
      `SELECT ${quoteName(LINE)}, ignore(*) FROM file('${this.#path}', JSONEachRow, ${quoteString(structure)})
      SETTINGS input_format_allow_errors_ratio = ${Number(skipsErrors)}`,
    )
    return new Set(lines.split('\n').map((line) => parseInt(line)))
  }

  /** Inserts the rows that ClickHouse can read, and gives the others. */
  async insert(table: string, rows: FittedRow[]): Promise<FittedRow[]> {
    try {
      await this.insertLines(table, rows.map(jsonLine))
      return []
    } catch (cause) {
      const readable = await this.#readableLines(rows, true)
      const unreadable = rows.filter(({ line }) => !readable.has(line))
      // A batch is read whole before any of it is written. So only after a row that can't be read is a second try safe.
      if (unreadable.length === 0) throw cause
      await this.insertLines(table, rows.filter(({ line }) => readable.has(line)).map(jsonLine))
      return unreadable
    }
  }

  /** Asks ClickHouse why it can't read a row. */
  async explain(row: FittedRow): Promise<RefusedRow> {
    const reason = await this.#readableLines([row], false).then(
      () => UNREADABLE,
      (cause: unknown) => failureOf(cause).error,
    )
    const column = this.#columns.find(({ name }) => reason.includes(`, in column ${name}.`))?.name
    return { line: row.line, text: row.text, reason, column }
  }
}

/** The JSON values that defaults such as `now()` had at a time, by column. */
async function clockDefaults(connection: Connection, columns: Column[], at: number): Promise<Map<string, string>> {
  const values = new Map<string, string>()
  for (const { name, type, default: declared = '' } of columns) {
    if (!readsClock(declared)) continue
    const { sql } = pinClock(declared.replace(/^DEFAULT/i, ''), at)
    try {
      const row = await connection.query(`SELECT CAST((\n${sql}\n), ${quoteString(type)})`, 'JSONCompactEachRow')
      values.set(name, row.trim().slice(1, -1))
    } catch (cause) {
      // A default that also reads other columns is left to ClickHouse.
      if (failureOf(cause).code !== 'UNKNOWN_IDENTIFIER') throw cause
    }
  }
  return values
}

function stoppedBy(cause: unknown): string {
  const view = /pushing to view project\.`(.*?)\.pipe`/.exec((cause as Error).message)?.[1]
  const where = view ? ` in the view ${view}` : ''
  return `Loading stopped${where}, so tables may hold only some of the rows. ${failureOf(cause).error}`
}

/** Inserts the rows that fit, and accounts for every other. */
export async function loadRows(connection: Connection, load: Load): Promise<Partial<StepOutcome>> {
  if (!load.columns) return { problem: `There is no data source named ${load.name}.` }
  const fixture = await readFixture(connection, load)
  if ('problem' in fixture) return fixture

  const columns = load.columns.filter(isInsertable)
  const writer = new RowWriter(connection, columns)
  const outcome = { rows: 0, rejected: 0, rejections: [] as Rejection[], notes: fixture.notes }

  async function loadBatch(batch: FixtureRow[]) {
    const fitted = batch.filter((row) => 'fields' in row)
    const unreadable = new Set<FixtureRow>(await writer.insert(load.name, fitted))
    outcome.rows += fitted.length - unreadable.size
    const refused: RefusedRow[] = []
    for (const row of batch.filter((each) => 'reason' in each || unreadable.has(each))) {
      outcome.rejected++
      // Each explanation costs a query.
      const isShown = outcome.rejected <= MAX_REJECTIONS
      const explained = 'fields' in row && isShown ? await writer.explain(row) : { reason: UNREADABLE, ...row }
      if (isShown) outcome.rejections.push({ line: row.line, reason: explained.reason, text: shorten(row.text, 200) })
      refused.push(explained)
    }
    if (!load.quarantine) return
    const lines = refused.map((row) => quarantineLine(row, columns, load))
    await writer.insertLines(load.quarantine, lines)
  }

  const onUnused = (names: string[]) =>
    outcome.notes.push(`Left out, since ${load.name} has no such column: ${listOf(names.map(show))}.`)
  try {
    const defaults = load.at === undefined ? undefined : await clockDefaults(connection, columns, load.at)
    const rows = fixture.isCsv ? csvRows(fixture.text, columns, onUnused) : ndjsonRows(fixture.text, columns, defaults)
    for (const batch of inBatches(rows)) await loadBatch(batch)
    return outcome
  } catch (cause) {
    return { ...outcome, rows: undefined, problem: stoppedBy(cause) }
  }
}
