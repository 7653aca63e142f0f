import { connected, description, line, setting, settings, textBlock, tokens } from './lines.ts'
import { withParameters } from './parameters.ts'
import { Text } from './text.ts'
import { attempt, Unreadable } from './unreadable.ts'
import { Definition, Fields, type Slot, type Writer } from './values.ts'

const DEFAULT_CACHE_SECONDS = '60'

const KAFKA_SINK = { topic: 'EXPORT_KAFKA_TOPIC', schedule: 'EXPORT_SCHEDULE' }
const S3_SINK = {
  bucketUri: 'EXPORT_BUCKET_URI',
  fileTemplate: 'EXPORT_FILE_TEMPLATE',
  schedule: 'EXPORT_SCHEDULE',
  format: 'EXPORT_FORMAT',
  strategy: 'EXPORT_STRATEGY',
  compression: 'EXPORT_COMPRESSION',
}

/** Whether some `open` is followed by text, and that by `close`. The first character of `close` ends the text. */
function hasTag(sql: string, open: string, close: string): boolean {
  let start = sql.indexOf(open)
  while (start !== -1) {
    const end = sql.indexOf(close[0]!, start + open.length)
    if (end === -1) return false
    if (end > start + open.length && sql.startsWith(close, end)) return true
    start = sql.indexOf(open, end - 1)
  }
  return false
}

function node(slot: Slot, params: Map<string, Slot>): Text[] {
  const { name, options } = slot.as(Definition, 'a list of node() calls')
  const written = options.field('sql')
  const { value } = written.text
  const isTemplate = hasTag(value, '{{', '}}') || hasTag(value, '{%', '%}')
  const sql = withParameters(written.text, params).trim()
  const marker = isTemplate ? [Text.generated('%', sql.start)] : []
  return [line(name, 'NODE ', name.text), ...description(options), ...textBlock('SQL', written, ...marker, sql)]
}

/** `type` is the TYPE line and those that go with it. */
function writePipe(options: Slot, type: Text[]): Text[] {
  const params = new Map(options.field('params').entries)
  return [
    ...description(options),
    ...options.field('nodes').items.flatMap((each) => node(each, params)),
    ...type,
    ...tokens(options, () => ['READ']),
  ]
}

/** `options` has the cache, or is just `true`. */
function endpoint(options: Slot): Text[] {
  const type = line(options, 'TYPE endpoint')
  const cache = options.value instanceof Fields ? options.field('cache') : undefined
  if (!cache?.isTruthy || !cache.field('enabled').isTruthy) return [type]
  const ttl = cache.field('ttl')
  return [type, line(ttl, 'CACHE ', ttl.value === undefined ? DEFAULT_CACHE_SECONDS : ttl.text)]
}

function materialized(options: Slot): Text[] {
  const target = options.field('datasource')
  return [
    line(target, 'TYPE MATERIALIZED'),
    line(target, 'DATASOURCE ', target.definedName.value),
    ...setting('DEPLOYMENT_METHOD', options.field('deploymentMethod')),
  ]
}

function copy(options: Slot): Text[] {
  const target = options.field('datasource')
  return [
    line(target, 'TYPE COPY'),
    line(target, 'TARGET_DATASOURCE ', target.definedName.value),
    ...settings(options, { copy_schedule: 'COPY_SCHEDULE', copy_mode: 'COPY_MODE' }),
  ]
}

function sink(options: Slot): Text[] {
  const directives = options.field('topic').isTruthy ? KAFKA_SINK : S3_SINK
  return [line(options, 'TYPE sink'), ...connected(options, 'EXPORT_CONNECTION_NAME', directives)]
}

/** `definePipe` takes its type as an option. */
function typeInOptions(options: Slot): Text[] {
  if (options.field('materialized').isTruthy) return materialized(options.field('materialized'))
  if (options.field('copy').isTruthy) return copy(options.field('copy'))
  const published = options.field('endpoint')
  const isEnabled = published.value instanceof Fields ? published.field('enabled').isTruthy : published.isTruthy
  return isEnabled ? endpoint(published) : []
}

function writerOf(writeType: (options: Slot) => Text[], type?: string): Writer {
  function outline(options: Slot) {
    const lines = attempt(() => writeType(options))
    if (!(lines instanceof Unreadable)) return lines
    return type ? [line(options, `TYPE ${type}`)] : []
  }
  return { extension: 'pipe', write: (options) => writePipe(options, writeType(options)), outline }
}

export const PIPE_WRITERS = {
  definePipe: writerOf(typeInOptions),
  defineEndpoint: writerOf(endpoint, 'endpoint'),
  defineMaterializedView: writerOf(materialized, 'materialized'),
  defineCopyPipe: writerOf(copy, 'copy'),
  defineSinkPipe: writerOf((options) => sink(options.field('sink')), 'sink'),
}
