import { ColumnType, quoted } from './column-types.ts'
import { block, connected, description, line, setting, textBlock, tokens, withCommas } from './lines.ts'
import { Text } from './text.ts'
import { Fields, type Slot } from './values.ts'

/** The options that only some engines have. The SDK ignores them on the others. */
const ENGINE_OPTIONS = new Map<string, Record<string, string>>([
  ['ReplacingMergeTree', { ver: 'VER', isDeleted: 'IS_DELETED' }],
  ['SummingMergeTree', { columns: 'SUMMING_COLUMNS' }],
  ['CollapsingMergeTree', { sign: 'SIGN' }],
  ['VersionedCollapsingMergeTree', { sign: 'SIGN', version: 'VERSION' }],
])
const KEYS = { partitionKey: 'PARTITION_KEY', sortingKey: 'SORTING_KEY', primaryKey: 'PRIMARY_KEY', ttl: 'TTL' }

const KAFKA = { topic: 'KAFKA_TOPIC', groupId: 'KAFKA_GROUP_ID', autoOffsetReset: 'KAFKA_AUTO_OFFSET_RESET' }
const BUCKET = { bucketUri: 'IMPORT_BUCKET_URI', schedule: 'IMPORT_SCHEDULE', fromTimestamp: 'IMPORT_FROM_TIMESTAMP' }
const DYNAMODB = { tableArn: 'IMPORT_TABLE_ARN', exportBucket: 'IMPORT_EXPORT_BUCKET' }

/** A column is a type, or `{ type, jsonPath }`. */
function column(name: string, slot: Slot, hasJsonPath: boolean): Text {
  const isWrapped = slot.value instanceof Fields
  const { type, modifiers } = (isWrapped ? slot.field('type') : slot).as(ColumnType, "a column's type")
  const ownPath = isWrapped && slot.field('jsonPath').isTruthy ? slot.field('jsonPath').string : modifiers.jsonPath
  const parts = [name, type]
  if (hasJsonPath) parts.push(`\`json:${ownPath ?? `$.${name}`}\``)
  if (modifiers.default !== undefined) parts.push(`DEFAULT ${modifiers.default}`)
  if (modifiers.codec) parts.push(`CODEC(${modifiers.codec})`)
  return line(slot, parts.join(' '))
}

function schema(options: Slot): Text[] {
  const slot = options.field('schema')
  const hasJsonPaths = options.field('jsonPaths').value !== false
  const columns = [...slot.as(Fields, 'an object').slots].map(([name, each]) => column(name, each, hasJsonPaths))
  return block('SCHEMA', slot, withCommas(columns))
}

/** A key is one expression or a list of them. */
function engineSetting(name: string, slot: Slot): Text[] {
  if (!slot.isTruthy) return []
  const expressions = Array.isArray(slot.value) ? slot.items : [slot]
  if (expressions.length === 0 && name === 'SUMMING_COLUMNS') return []
  return [line(slot, `ENGINE_${name} "${expressions.map(({ string }) => string).join(', ')}"`)]
}

function tableSettings(slot: Slot): Text[] {
  const valueOf = ({ value, string }: Slot) => (value instanceof Text ? quoted(string) : string)
  const pairs = slot.entries.map(([name, each]) => `${name}=${valueOf(each)}`)
  return pairs.length > 0 ? [line(slot, `ENGINE_SETTINGS "${pairs.join(', ')}"`)] : []
}

function engine(slot: Slot): Text[] {
  if (!slot.isTruthy) return [line(slot, 'ENGINE "MergeTree"')]
  const type = slot.field('type').string
  if (type === 'Null') return [line(slot, 'ENGINE Null')]
  const options = Object.entries({ ...KEYS, ...ENGINE_OPTIONS.get(type) })
  return [
    line(slot, `ENGINE "${type}"`),
    ...options.flatMap(([option, name]) => engineSetting(name, slot.field(option))),
    ...tableSettings(slot.field('settings')),
  ]
}

function indexes(slot: Slot): Text[] {
  const lines = slot.items.map((index) => {
    const [name, expr, type, granularity] = ['name', 'expr', 'type', 'granularity'].map((key) => index.field(key))
    return line(name!, `${name!.string} ${expr!.string} TYPE ${type!.string} GRANULARITY ${granularity!.string}`)
  })
  return block('INDEXES', slot, lines)
}

function kafka(slot: Slot): Text[] {
  const lines = connected(slot, 'KAFKA_CONNECTION_NAME', KAFKA)
  const storesRaw = slot.isTruthy ? slot.field('storeRawValue') : undefined
  if (storesRaw?.value === undefined) return lines
  return [...lines, line(storesRaw, `KAFKA_STORE_RAW_VALUE ${storesRaw.isTruthy ? 'True' : 'False'}`)]
}

function forwardQuery(slot: Slot): Text[] {
  const query = slot.isTruthy ? slot.text.trim() : undefined
  return query?.value ? textBlock('FORWARD_QUERY', slot, query) : []
}

export function writeDatasource(options: Slot): Text[] {
  const sharedWith = options.field('sharedWith')
  return [
    ...description(options),
    ...schema(options),
    ...engine(options.field('engine')),
    ...indexes(options.field('indexes')),
    ...setting('BACKFILL', options.field('backfill')),
    ...kafka(options.field('kafka')),
    ...connected(options.field('s3'), 'IMPORT_CONNECTION_NAME', BUCKET),
    ...connected(options.field('gcs'), 'IMPORT_CONNECTION_NAME', BUCKET),
    ...connected(options.field('dynamodb'), 'IMPORT_CONNECTION_NAME', DYNAMODB),
    ...forwardQuery(options.field('forwardQuery')),
    ...tokens(options, (token) => token.field('permissions').items.map(({ string }) => string)),
    ...block('SHARED_WITH', sharedWith, withCommas(sharedWith.items.map(({ text }) => text))),
  ]
}
