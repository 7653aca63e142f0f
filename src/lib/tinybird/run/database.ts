import { Builder, type BeforeStep } from './builder.ts'
import { caseFunctions } from './case-functions.ts'
import { pinClock } from './clock.ts'
import { MAX_SQL_LENGTH, Reader } from './reader.ts'
import { withColumnNames } from './result.ts'
import type { Answer, BuildReport, Connection, Step } from './types.ts'
import { Writer } from './writer.ts'

const COMMON_SETTINGS = [
  `max_query_size = ${4 * MAX_SQL_LENGTH}`,
  'output_format_json_quote_64bit_integers = 0',
  // Real projects' pipes, which run in Tinybird, need these.
  'allow_suspicious_types_in_group_by = 1',
  'allow_suspicious_types_in_order_by = 1',
  'allow_dynamic_type_in_join_keys = 1',
  'joined_subquery_requires_alias = 0',
  // The WebAssembly build runs out of threads.
  'parallel_view_processing = 0',
  "local_filesystem_read_method = 'pread'",
]
const WRITER_SETTINGS = [
  "date_time_input_format = 'best_effort'",
  'input_format_parallel_parsing = 0',
  'input_format_null_as_default = 0',
  'max_partitions_per_insert_block = 0',
  'allow_suspicious_low_cardinality_types = 1',
  // All rows pass through files of the same name.
  'use_cache_for_count_from_files = 0',
  'schema_inference_use_cache_for_file = 0',
]
const READER_SETTINGS = [
  'readonly = 2',
  'max_result_bytes = 20000000',
  'max_memory_usage = 1000000000',
  'output_format_json_escape_forward_slashes = 0',
]

export interface DatabaseOptions {
  /** Off by default, so that the same steps always give the same rows. A database that keeps getting rows needs it. */
  mergesParts?: boolean
}

function withClock(step: Step, at: number): Step {
  return step.kind === 'load' || !step.sql ? step : { ...step, sql: pinClock(step.sql, at).sql }
}

/** A project, built in ClickHouse. Calls come one at a time. */
export class Database {
  /** For changes on top of the last build, which the next build knows nothing of. */
  readonly writer: Writer
  readonly reader: Reader
  /** What `now()` gives in `build` and `select`, in milliseconds. Undefined is the real time. */
  clock?: number
  readonly #builder: Builder

  private constructor(writer: Writer, reader: Reader) {
    this.writer = writer
    this.reader = reader
    this.#builder = new Builder(writer)
  }

  static async open(writer: Connection, reader: Connection, { mergesParts = false }: DatabaseOptions = {}) {
    await writer.query(`SET ${[...COMMON_SETTINGS, ...WRITER_SETTINGS].join(', ')}`)
    await writer.query("SELECT lowerUTF8('')").catch(async () => {
      for (const sql of caseFunctions()) await writer.query(sql)
    })
    await reader.query(`SET ${[...COMMON_SETTINGS, ...READER_SETTINGS].join(', ')}`)
    // An Atomic database never finishes dropping a table in the WebAssembly build.
    await writer.query('CREATE DATABASE IF NOT EXISTS project ENGINE = Memory')
    for (const connection of [writer, reader]) await connection.query('USE project')
    return new Database(new Writer(writer, mergesParts), new Reader(reader))
  }

  /** With `tables`, it builds only what they depend on. */
  build(steps: Step[], beforeStep: BeforeStep, tables?: string[]): Promise<BuildReport> {
    const { clock } = this
    const pinned = clock === undefined ? steps : steps.map((step) => withClock(step, clock))
    return this.#builder.build(pinned, beforeStep, tables)
  }

  async select(sql: string, maxRows: number): Promise<Answer> {
    if (this.clock === undefined) return this.reader.select(sql, maxRows)
    const pinned = pinClock(sql, this.clock)
    const answer = await this.reader.select(pinned.sql, maxRows)
    return 'error' in answer ? answer : withColumnNames(answer, pinned.originalName)
  }
}
