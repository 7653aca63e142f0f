import type { Finding, Location } from '../../finding.ts'
import type { Declarations } from '../project/declarations.ts'
import type { SourceMap } from './source.ts'

export interface Setting {
  /** The directive, in capitals. */
  name: string
  value: string
}

/** A `TOKEN name PERMISSION` line. */
export interface TokenGrant {
  name: string
  permission: string
}

export interface Resource {
  name: string
  path: string
  description?: string
  tokens: TokenGrant[]
  /** The directives that have no field of their own. */
  settings: Setting[]
}

/** A name that a node reads in some branch. */
export interface Read {
  name: string
  location: Location
  /** It stands after FROM or JOIN in SQL that was understood, so it must be a table. */
  isCertain: boolean
}

export interface PipeNode {
  name: string
  /** Includes expanded, and without the leading `%`. */
  sql: string
  templated: boolean
  description?: string
  location: Location
  /** Where each line of `sql` came from. */
  map: SourceMap
  reads: Read[]
}

export interface Pipe extends Resource {
  /** In lower case. Classic endpoints often have none. */
  type?: string
  nodes: PipeNode[]
  /** The node that the pipe's readers get. */
  outputIndex: number
  /** The data source that a materialized or copy pipe writes. */
  target?: string
  /** The first error that keeps the file from being read whole. */
  broken?: Finding
}

export interface Column {
  name: string
  type: string
  jsonPath?: string
  /** As SQL, such as `DEFAULT now()`. */
  default?: string
  codec?: string
}

export interface Datasource extends Resource {
  columns: Column[]
}

export interface Project {
  pipes: Pipe[]
  datasources: Datasource[]
  connections: Resource[]
  /** Names that `tb_secret()` may use. */
  secrets: string[]
  /** From tokenscope.json, if there is one. */
  declarations?: Declarations
  findings: Finding[]
}
