import type { Column } from '../datafile/types.ts'

/** A ClickHouse connection that may write. A failed query rejects with ClickHouse's own message. */
export interface Connection {
  query(sql: string, format?: string): Promise<string>
  putFile(path: string, content: string | Uint8Array): Promise<void>
  /** Where files are put and read, if not at the root. */
  folder?: string
}

interface Named {
  name: string
  file: string
}

/** `problem` says why there is no SQL. `target` is the table that a view fills. */
export type Definition = Named & { kind: 'table' | 'view'; target?: string; sql?: string; problem?: string }
export type Copy = Named & { kind: 'copy'; target: string; replaces: boolean; sql?: string; problem?: string }

/** Rows for the table `name`. */
export interface Load extends Named {
  kind: 'load'
  /** Undefined where the project has no such data source. */
  columns?: Column[]
  content: Blob
  /** Tells one content from another. */
  id: string
  /** When the rows arrived, in milliseconds, so that `DEFAULT now()` is the same each time that they load. */
  at?: number
  /** The table for the rows that don't fit. Without it they are only counted. */
  quarantine?: string
}

/** A database is the result of its steps, in order. */
export type Step = Definition | Load | Copy

export interface Rejection {
  line: number
  reason: string
  text: string
}

export interface StepOutcome extends Named {
  kind: Step['kind']
  problem?: string
  /** ClickHouse's name for the error of a table, a view or a copy. */
  code?: string
  notes?: string[]
  /** Rows loaded or copied. */
  rows?: number
  rejected?: number
  /** The first few of the rejected rows. */
  rejections?: Rejection[]
}

export interface BuildReport {
  outcomes: StepOutcome[]
  /** Only a build of everything counts rows. */
  rowCounts: Map<string, number>
}

export interface QueryResult {
  columns: { name: string; type: string }[]
  /** Each value as JSON text, so that no digit is lost. */
  rows: string[][]
  /** The row of WITH TOTALS. */
  totals?: string[]
  isCapped: boolean
  /** The response as Tinybird's `.json` endpoint has it. */
  envelope: string
  seconds: number
}

export interface QueryFailure {
  /** 408 after the time limit. */
  status: 400 | 408
  error: string
  /** ClickHouse's name for the error, such as UNKNOWN_IDENTIFIER. */
  code?: string
  /** Its number for the same, such as 47. */
  codeNumber?: number
}

export type Answer = QueryResult | QueryFailure
