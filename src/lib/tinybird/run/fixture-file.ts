import { decodeFile, withUnixLineEnds } from '../../text/file.ts'
import { MAX_FIXTURE_BYTES, READABLE_FORMATS, unreadableFixtureName } from '../datafile/paths.ts'
import { failureOf } from './errors.ts'
import type { Connection, Load } from './types.ts'

export type FixtureText = { text: string; isCsv: boolean; notes: string[] } | { problem: string }

const TOO_LARGE = { problem: `It unpacks to over ${MAX_FIXTURE_BYTES / 1e6} MB, the limit.` }
const NOT_UTF8 = "The file isn't UTF-8, so it was read as Windows-1252. If its text looks wrong, save it as UTF-8."

/** By its first bytes, since a download may unpack a file and keep its name. */
const isGzip = (bytes: Uint8Array) => bytes[0] === 0x1f && bytes[1] === 0x8b

/** Undefined above the limit, where it stops reading. */
async function gunzip(content: Blob): Promise<Uint8Array | undefined> {
  const reader = content.stream().pipeThrough(new DecompressionStream('gzip')).getReader()
  const chunks: BlobPart[] = []
  let size = 0
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    size += chunk.value.length
    if (size > MAX_FIXTURE_BYTES) {
      await reader.cancel()
      return undefined
    }
    chunks.push(chunk.value)
  }
  return new Uint8Array(await new Blob(chunks).arrayBuffer())
}

/** As NDJSON, since Tinybird reads Parquet through the schema's JSONPaths too. */
async function parquetText(connection: Connection, bytes: Uint8Array): Promise<FixtureText> {
  const path = `${connection.folder ?? ''}/rows.parquet`
  await connection.putFile(path, bytes)
  await connection.query(`SET max_result_bytes = ${MAX_FIXTURE_BYTES}`)
  try {
    const sql = `SELECT formatRowNoNewline('JSONEachRow', *) FROM file('${path}', Parquet)`
    return { text: await connection.query(sql, 'TSVRaw'), isCsv: false, notes: [] }
  } catch (cause) {
    const { code, error } = failureOf(cause)
    if (code === 'TOO_MANY_ROWS_OR_BYTES') return TOO_LARGE
    // ClickHouse wraps the cause in advice about a file of ours.
    const reason = /DB::Exception: (.*?) \([A-Z_]+\)/.exec(error)?.[1] ?? error
    return { problem: `It can't be read as Parquet. ${reason}` }
  } finally {
    await connection.query('SET max_result_bytes = 0')
  }
}

function plainText(file: string, bytes: Uint8Array): FixtureText {
  const { text, doubt } = decodeFile(bytes)
  if (doubt === 'binary') return { problem: `It isn't text. ${READABLE_FORMATS}` }
  return { text: withUnixLineEnds(text), isCsv: /\.csv(\.gz)?$/i.test(file), notes: doubt ? [NOT_UTF8] : [] }
}

/** The rows of a file, as NDJSON or CSV. */
export async function readFixture(connection: Connection, { file, content }: Load): Promise<FixtureText> {
  if (unreadableFixtureName(file)) return { problem: `Files of that kind aren't read. ${READABLE_FORMATS}` }
  const bytes = new Uint8Array(await content.arrayBuffer())
  if (/\.parquet$/i.test(file)) return parquetText(connection, bytes)
  if (!isGzip(bytes)) return plainText(file, bytes)
  try {
    const unpacked = await gunzip(content)
    return unpacked ? plainText(file, unpacked) : TOO_LARGE
  } catch {
    return { problem: "It can't be unpacked: the gzip data is damaged or cut short." }
  }
}
