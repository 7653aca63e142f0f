import type { Finding, Location, Range } from '../../finding.ts'
import type { SourceMap } from './source.ts'

export interface Setting {
  /** The directive, in capitals. */
  name: string
  value: string
  location?: Location
}

/** A `TOKEN name PERMISSION` line. */
export interface TokenGrant {
  name: string
  permission: string
}

export interface Resource {
  name: string
  /** Its datafile. For an SDK definition, the source file and a datafile's name, as in `defs.ts#top.pipe`. */
  path: string
  /** The start of its datafile, or its definition. */
  location: Location
  description?: string
  tokens: TokenGrant[]
  /** The directives that have no field of their own. */
  settings: Setting[]
  /** The first error that keeps it from being read whole. */
  broken?: Finding
}

/** A name that a node reads in some branch. */
export interface Read {
  name: string
  location: Location
  /** In the node's SQL. */
  range: Range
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
}

export interface Column {
  name: string
  type: string
  jsonPath?: string
  /** As SQL, such as `DEFAULT now()`. */
  default?: string
  codec?: string
  location?: Location
}

export interface Datasource extends Resource {
  columns: Column[]
  /** Set on `NAME_quarantine`, which holds the rows that data source NAME refused. */
  quarantineOf?: string
}

export type Section = 'fixedParams' | 'tenantColumns' | 'shared' | 'crossTenant'

/** What a team has said of its project's tenants. */
export interface Declarations {
  fixedParams: string[]
  /** By data source. Of several columns, any one will do. */
  tenantColumns: Record<string, string[]>
  /** Data sources that every tenant may read whole. */
  shared: string[]
  /** Why an endpoint crosses tenants. */
  crossTenant: Record<string, string>
  /** Each name above, and where it is written. */
  entries: { section: Section; name: string; location: Location }[]
}

export interface Project {
  pipes: Pipe[]
  datasources: Datasource[]
  connections: Resource[]
  /** Names that `tb_secret()` may use. */
  secrets: string[]
  /** The path of tinybird.config.json, or of the file that takes its place. */
  config?: string
  /** From tokenscope.json, if there is one. */
  declarations?: Declarations
  findings: Finding[]
}
