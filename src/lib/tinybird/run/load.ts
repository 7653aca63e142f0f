import { quoteName, quoteString } from '../sql/lex.ts'
import { decodeFile, withUnixLineEnds } from '../../text/file.ts'
import { listOf, shorten, show } from '../../text/wording.ts'
import { failureOf } from './errors.ts'
import { isInsertable } from './fit.ts'
import { csvRows, ndjsonRows, type FixtureRow } from './fixture.ts'
import type { Connection, Load, Rejection, StepOutcome } from './types.ts'

const BATCH_LENGTH = 4_000_000
const MAX_REJECTIONS = 20
const LINE = 'line of the file'

type Candidate = Extract<FixtureRow, { fields: string[] }>

function* inBatches(rows: Iterable<FixtureRow>): Generator<FixtureRow[]> {
  let [batch, length]: [FixtureRow[], number] = [[], 0]
  for (const row of rows) {
    batch.push(row)
    // Short rows cost more than their length.
    length += row.text.length + 40
    if (length < BATCH_LENGTH) continue
    yield batch
    batch = []
    length = 0
  }
  if (batch.length > 0) yield batch
}

/** Inserts the rows that fit, and accounts for every other. */
export async function loadRows(connection: Connection, load: Load): Promise<Partial<StepOutcome>> {
  if (!load.columns) return { problem: `There is no data source named ${load.name}.` }
  const { text, doubt } = decodeFile(new Uint8Array(await load.content.arrayBuffer()))
  if (doubt === 'binary') return { problem: 'It is not a text file. Unpack it, or save it as NDJSON or CSV.' }

  const columns = load.columns.filter(isInsertable)
  const structure = [
    `${quoteName(LINE)} UInt32`,
    ...columns.map(({ name, type }) => `${quoteName(name)} ${type}`),
  ].join()
  const batchFile = `${connection.folder ?? ''}/rows.ndjson`
  const put = (rows: Candidate[]) =>
    connection.putFile(
      batchFile,
      rows.map(({ line, fields }) => `{${[`"${LINE}":"${line}"`, ...fields].join()}}\n`).join(''),
    )
  async function readableLines(rows: Candidate[], skipsErrors: boolean) {
    await put(rows)
    const from = `file('${batchFile}', JSONEachRow, ${quoteString(structure)})`
    const settings = `input_format_allow_errors_ratio = ${Number(skipsErrors)}`
    const lines = await connection.query(`SELECT ${quoteName(LINE)}, ignore(*) FROM ${from} SETTINGS ${settings}`)
    return new Set(lines.split('\n').map((line) => parseInt(line)))
  }
  const reasonFor = (row: Candidate) =>
    readableLines([row], false).then(
      () => 'ClickHouse could not read it.',
      (cause: unknown) => failureOf(cause).error,
    )

  const notes = doubt
    ? ['The file is not UTF-8, so it was read as Windows-1252. If its text looks wrong, save it as UTF-8.']
    : []
  const outcome = { rows: 0, rejected: 0, rejections: [] as Rejection[], notes }
  const onUnused = (names: string[]) =>
    notes.push(`Left out, since ${load.name} has no such column: ${listOf(names.map(show))}.`)
  const content = withUnixLineEnds(text)
  for (const batch of inBatches(
    /\.csv$/i.test(load.file) ? csvRows(content, columns, onUnused) : ndjsonRows(content, columns),
  )) {
    const candidates = batch.filter((row) => 'fields' in row)
    let readable: Set<number>
    try {
      readable = await readableLines(candidates, true)
      await put(candidates.filter(({ line }) => readable.has(line)))
      await connection.query(`INSERT INTO ${quoteName(load.name)} FROM INFILE '${batchFile}' FORMAT JSONEachRow`)
    } catch (cause) {
      const view = /pushing to view project\.`(.*?)\.pipe`/.exec((cause as Error).message)?.[1]
      const stop = `Loading stopped${view ? ` in the view ${view}` : ''}, so tables may hold only part of the file.`
      return { ...outcome, rows: undefined, problem: `${stop} ${failureOf(cause).error}` }
    }
    for (const row of batch) {
      if (readable.has(row.line)) outcome.rows++
      else if (++outcome.rejected <= MAX_REJECTIONS) {
        const reason = 'reason' in row ? row.reason : await reasonFor(row)
        outcome.rejections.push({ line: row.line, reason, text: shorten(row.text, 200) })
      }
    }
  }
  return outcome
}
