/** Directives, with the help that the editor shows for each. */
export const DIRECTIVES: Record<string, string> = {
  NODE: 'Starts a node: a named query that later nodes can read.',
  SQL: "The node's query. Start it with % to make it a template.",
  DESCRIPTION: 'Describes the node, or the file if no node has started.',
  TYPE: 'endpoint, materialized, copy, sink or stream. It applies to the node before it.',
  TOKEN: 'TOKEN name READ (or APPEND) gives a static token a scope on this resource.',
  INCLUDE: 'INCLUDE "path" "NAME=value" splices in a file, with $NAME replaced.',
  DATASOURCE: 'The data source that a materialized pipe writes.',
  TARGET_DATASOURCE: 'The data source that a copy pipe writes.',
  COPY_SCHEDULE: 'A cron expression, or @on-demand.',
  COPY_MODE: 'append or replace.',
  DEPLOYMENT_METHOD: 'How a changed materialization is deployed.',
  SCHEMA: 'The columns: name, type, and optionally a JSONPath, a default and a codec.',
  ENGINE: 'The ClickHouse table engine. Default: MergeTree.',
  INDEXES: 'Data-skipping indexes, one a line.',
  FORWARD_QUERY: 'How existing rows become rows of the new schema.',
  BACKFILL: '"skip" leaves existing rows out of a deployment.',
  SHARED_WITH: 'Workspaces that may read this data source.',
  TAGS: 'Labels for the resource.',
  VERSION: 'In Classic, VERSION 2 deploys the resource as name__v2.',
  CACHE: "How long an endpoint's results are cached.",
  ON_DEMAND_COMPUTE: 'true runs a copy pipe on compute of its own.',
  MODE: 'append or replace, like COPY_MODE.',
  SORTING_KEY: 'The sorting key, like ENGINE_SORTING_KEY.',
  PARTITION_KEY: 'The partition key, like ENGINE_PARTITION_KEY.',
  MAINTAINER: 'Who looks after the resource.',
}

const FAMILIES: Record<string, string> = {
  ENGINE:
    'SORTING_KEY PARTITION_KEY PRIMARY_KEY SAMPLING_KEY TTL VER IS_DELETED SIGN VERSION SETTINGS COLUMNS KEY_COLUMNS JOIN_TYPE JOIN_STRICTNESS',
  KAFKA:
    'CONNECTION_NAME BOOTSTRAP_SERVERS KEY SECRET TOPIC GROUP_ID AUTO_OFFSET_RESET STORE_HEADERS STORE_BINARY_HEADERS STORE_RAW_VALUE SCHEMA_REGISTRY_URL TARGET_PARTITIONS KEY_AVRO_DESERIALIZATION SECURITY_PROTOCOL SASL_MECHANISM SSL_CA_PEM KEY_FORMAT VALUE_FORMAT',
  IMPORT:
    'SERVICE SCHEDULE CONNECTION_NAME STRATEGY BUCKET_URI EXTERNAL_DATASOURCE QUERY FROM_TIMESTAMP FORMAT TABLE_ARN EXPORT_BUCKET',
  EXPORT:
    'SERVICE SCHEDULE CONNECTION_NAME STRATEGY WRITE_STRATEGY BUCKET_URI FILE_TEMPLATE FORMAT COMPRESSION KAFKA_TOPIC',
  S3: 'REGION ARN ACCESS_KEY SECRET',
  GCS: 'SERVICE_ACCOUNT_CREDENTIALS_JSON HMAC_ACCESS_ID HMAC_SECRET',
  DYNAMODB: 'ARN REGION',
}

export const DIRECTIVE_NAMES = [
  ...Object.keys(DIRECTIVES),
  ...Object.entries(FAMILIES).flatMap(([family, members]) => members.split(' ').map((member) => `${family}_${member}`)),
]

const KNOWN = new Set(DIRECTIVE_NAMES)
const ANY_OF_A_FAMILY = new RegExp(`^(?:${Object.keys(FAMILIES).join('|')})_[A-Z\\d_]+$`)

/** ClickHouse's own word, such as TTL, for a directive that starts with ENGINE_. */
export function directiveMeant(word: string): string | undefined {
  const bare = word.toUpperCase()
  const name = { ORDER_BY: 'ENGINE_SORTING_KEY', PARTITION_BY: 'ENGINE_PARTITION_KEY' }[bare] ?? `ENGINE_${bare}`
  return KNOWN.has(name) ? name : undefined
}

const LIKE_A_COLUMN = /^(cache|mode|sorting_key|partition_key)$/

/** Some count only in capitals: an unindented `engine_id` or `mode` is more likely a column. */
export const isDirective = (word: string) =>
  (KNOWN.has(word.toUpperCase()) && !LIKE_A_COLUMN.test(word)) || ANY_OF_A_FAMILY.test(word)
