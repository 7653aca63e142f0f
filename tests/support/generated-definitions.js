// Source text for Tinybird's TypeScript SDK, made at random from all its types, modifiers, engines and options.
import fc from 'fast-check'

const oneOf = (...sources) => fc.constantFrom(...sources)
const some = (item, minLength = 0, maxLength = 3) => fc.array(item, { minLength, maxLength })
const list = (item, minLength) => some(item, minLength).map((items) => `[${items.join(', ')}]`)
const call = (name, ...args) => fc.tuple(...args).map((given) => `${name}(${given.join(', ')})`)
const chain = (start, step) => fc.tuple(start, some(step)).map(([first, steps]) => first + steps.join(''))

/** An object with all of the `required` properties and any of the others. Sometimes a part of it is a spread. */
function object(required, optional = {}) {
  const record = fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required) })
  return fc.tuple(record, fc.boolean()).map(([properties, hasSpread]) => {
    const [first, ...rest] = Object.entries(properties).map(([key, value]) => `${key}: ${value}`)
    if (!first) return '{}'
    return `{ ${[hasSpread ? `...{ ${first} }` : first, ...rest].join(', ')} }`
  })
}

/** The ways to write one string. */
function spelled(text) {
  const inTemplate = (part) => part.replace(/[\\`$]/g, '\\$&')
  return fc.tuple(text, fc.nat(5), fc.nat()).map(([value, form, position]) => {
    const characters = [...value]
    const head = characters.splice(0, position % (characters.length + 1)).join('')
    const tail = characters.join('')
    return [
      JSON.stringify(value),
      `\`${inTemplate(value)}\``,
      `\`${inTemplate(value).replaceAll('\n', '\r\n')}\``,
      `${JSON.stringify(head)} + \`${inTemplate(tail)}\``,
      `\`${inTemplate(head)}\${shared.EMPTY}\${${JSON.stringify(tail)}}\``,
      `sql\`${inTemplate(head)}\${EMPTY}${inTemplate(tail)}\``,
    ][form]
  })
}

const string = (...values) => spelled(oneOf(...values))
const prose = string('Page views', 'it\'s "so", a\\b', 'é 😀 ${x}', 'two\n  lines', '')
const flag = oneOf('true', 'false')

const WIDTHS = [8, 16, 32, 64, 128, 256]
const PLAIN = ['string', 'uuid', 'float32', 'float64', 'bool', 'date', 'date32', 'json', 'ipv4', 'ipv6', 'dateTime']
const INTEGERS = WIDTHS.flatMap((width) => [`int${width}`, `uint${width}`])

const modifier = fc.oneof(
  oneOf('.nullable()', '.lowCardinality()', '.optional()'),
  call(
    '.default',
    fc.oneof(prose, flag, oneOf('0', '-1.5', '1e3', '7n', 'null', 'undefined', '[1, "a"]', '{ a: [] }')),
  ),
  call('.defaultExpr', string('now()', ' generateUUIDv4() ')),
  call('.codec', string('ZSTD(1)', 'Delta, LZ4')),
  call('.jsonPath', string('$.a.b', '$.tags[:]')),
)

const { type } = fc.letrec((tie) => ({
  type: chain(fc.oneof({ maxDepth: 2 }, tie('simple'), tie('simple'), tie('nested')), modifier),
  simple: fc.oneof(
    oneOf(...[...PLAIN, ...INTEGERS].map((name) => `t.${name}()`)),
    oneOf('t.fixedString(3)', 't.decimal(10, 2)', "t.dateTime('UTC')", 't.string<"a" | "b">()'),
    oneOf('t.dateTime64()', 't.dateTime64(0)', "t.dateTime64(6, 'Asia/Tokyo')", "t.aggregateFunction('count')"),
    oneOf("t.enum8('a', \"b'c\")", 't.enum16(...shared.KINDS)'),
  ),
  nested: fc.oneof(
    call('t.array', tie('type')),
    call('t.map', oneOf('t.string()'), tie('type')),
    call('t.tuple', tie('type'), tie('type')),
    call('t.simpleAggregateFunction', oneOf("'max'"), tie('type')),
    call('t.aggregateFunction', oneOf("'argMax'"), tie('type'), tie('type')),
  ),
}))

const jsonPath = string('$.x.y')
const column = fc.oneof(type, type, call('column', type, object({}, { jsonPath })), object({ type }, { jsonPath }))
const key = fc.oneof(string('a', 'a, b'), list(string('a', 'toDate(b)')))

function engine(name, required = {}, optional = {}) {
  const settings = object({}, { index_granularity: oneOf('8192'), policy: prose, merge: flag })
  const common = {
    partitionKey: string('toYYYYMM(b)', ''),
    primaryKey: key,
    ttl: string('b + INTERVAL 1 DAY'),
    settings,
  }
  return call(`engine.${name}`, object({ sortingKey: key, ...required }, { ...common, ...optional }))
}

const anyEngine = fc.oneof(
  oneOf('engine.null()'),
  engine('mergeTree'),
  engine('aggregatingMergeTree'),
  engine('replacingMergeTree', {}, { ver: string('b'), isDeleted: string('c'), version: string('c') }),
  engine('summingMergeTree', {}, { columns: list(string('b', 'c')) }),
  engine('collapsingMergeTree', { sign: string('c') }),
  engine('versionedCollapsingMergeTree', { sign: string('c'), version: string('b') }),
)

const reference = (scope) => object({ token: oneOf('shared.READER', 'reader'), scope })
const scope = string('READ', 'APPEND')
const bucket = (connection) =>
  object(
    { connection: oneOf(connection), bucketUri: string('s3://a/*.csv') },
    { schedule: string('@auto'), fromTimestamp: string('2026-01-01') },
  )

const connector = fc.oneof(
  fc.constant({}),
  fc.constant({}),
  fc.constant({
    kafka: object(
      { connection: oneOf('shared.kafka'), topic: string('events') },
      { groupId: string('g'), autoOffsetReset: string('earliest'), storeRawValue: flag },
    ),
  }),
  fc.constant({ s3: bucket('shared.s3') }),
  fc.constant({ gcs: bucket('shared.gcs') }),
  fc.constant({
    dynamodb: object({ connection: oneOf('shared.dynamodb'), tableArn: string('arn'), exportBucket: string('b') }),
  }),
)

const datasource = connector.chain((required) =>
  object(
    { schema: object({ a: column }, { b: column, "'c'": column, '["d" + 1]': column }), ...required },
    {
      description: prose,
      engine: anyEngine,
      tokens: list(fc.oneof(reference(scope), object({ name: string('app'), permissions: list(scope) }))),
      sharedWith: list(string('one', 'two')),
      jsonPaths: flag,
      forwardQuery: string('SELECT a', '\n  SELECT a,\n\n    b\n', ' '),
      indexes: list(object({ name: string('i'), expr: string('a'), type: string('set(9)'), granularity: oneOf('2') })),
      backfill: string('skip'),
    },
  ),
)

const PARAMETER_KINDS = ['string', 'uuid', 'float32', 'float64', 'boolean', 'date', 'dateTime', 'dateTime64', 'json']
const parameter = chain(
  fc.oneof(
    oneOf(...[...PARAMETER_KINDS, ...INTEGERS.slice(0, 8)].map((name) => `p.${name}()`)),
    oneOf('p.column()', 'p.array(p.string())'),
  ),
  fc.oneof(
    oneOf('.required()', '.optional()'),
    call('.optional', fc.oneof(prose, flag, oneOf('10', '-0.5', '["a", "b"]', '{ a: 1 }'))),
    call('.describe', prose),
  ),
)

const typedCall = fc
  .tuple(
    oneOf('String', 'Int32', 'UInt64', 'Float32', 'Boolean', 'DateTime', 'Array', 'JSON', 'column', 'Int', 'symbol'),
    oneOf('x', 'y', ' x ', 'other'),
    some(oneOf("'a,b'", '5', ' default=1', 'required = False', 'description="d"', "'String'", 'max(1, 2)'), 0, 2),
  )
  .map(([name, first, rest]) => `${name}(${[first, ...rest].join(',')})`)

const sqlPiece = fc.oneof(
  oneOf('a', "'it\\'s'", '`b`', '\n\n      c', '\n# note\n', '{% if defined(x) %}1{% end %}', '{{x}}', '{{ 1', '%'),
  typedCall.map((each) => `{{${each}}}`),
  fc.tuple(typedCall, typedCall).map(([a, b]) => `{{  ${a} + ${b}\n}}`),
)
const query = fc
  .tuple(oneOf('', '\n    '), some(sqlPiece, 1))
  .map(([margin, pieces]) => `${margin}SELECT ${pieces.join(', ')} FROM target${margin}`)

const node = (name) => call('node', object({ name: string(name), sql: spelled(query) }, { description: prose }))
const nodes = fc.oneof(
  node('only').map((only) => `[${only}] as const`),
  fc.tuple(node('first'), node('last')).map(([first, last]) => `[${first}, ...shared.NODES, ${last}]`),
)

function pipe(required, optional = {}) {
  const tokens = list(fc.oneof(reference(string('READ')), object({ name: string('app') })))
  return object({ nodes, ...required }, { description: prose, tokens, ...optional })
}

const params = object({ x: parameter }, { y: parameter })
const output = oneOf('{ a: t.string() }')
const cache = object({ enabled: flag }, { ttl: oneOf('0', '300') })
const target = { datasource: oneOf('shared.target') }
const view = { deploymentMethod: string('alter') }
const copy = { copy_mode: string('append', 'replace'), copy_schedule: string('@on-demand', '0 * * * *') }
const schedule = string('@once')
const sink = fc.oneof(
  object({ connection: oneOf('shared.kafka'), topic: string('out'), schedule }),
  object(
    {
      connection: oneOf('shared.s3'),
      bucketUri: string('s3://a'),
      fileTemplate: string('{date}'),
      format: string('csv'),
      schedule,
    },
    { strategy: string('replace'), compression: string('gzip') },
  ),
)

const credential = fc.oneof(string('plain'), oneOf("secret('NAME')", "secret('NAME', '')", "secret('NAME', 'a')"))
const kafka = object(
  { bootstrapServers: string('broker:9092') },
  {
    securityProtocol: string('SASL_SSL'),
    saslMechanism: string('PLAIN'),
    saslOauthbearerMethod: string('AWS'),
    saslOauthbearerAwsRegion: string('eu'),
    saslOauthbearerAwsRoleArn: credential,
    saslOauthbearerAwsExternalId: credential,
    key: credential,
    secret: credential,
    schemaRegistryUrl: credential,
    sslCaPem: string('one', 'one\ntwo'),
  },
)

const defined = (definer, options, weight = 1) => ({
  weight,
  arbitrary: options.map((given) => (name) => `${definer}('${name}', ${given})`),
})

/** A function from a name to the call that defines it. */
const definition = fc.oneof(
  defined('defineDatasource', datasource, 12),
  defined('defineEndpoint', pipe({ output, params }, { cache }), 10),
  defined(
    'definePipe',
    pipe({ output }, { params, endpoint: fc.oneof(flag, object({ enabled: flag }, { cache })) }),
    3,
  ),
  defined('definePipe', pipe({ output, materialized: object(target, view) })),
  defined('definePipe', pipe({ output, copy: object(target, copy) })),
  defined('defineMaterializedView', pipe(target, view)),
  defined('defineCopyPipe', pipe(target, copy)),
  defined('defineSinkPipe', pipe({ sink }, { params })),
  defined('defineKafkaConnection', kafka),
  defined('defineS3Connection', object({ region: string('eu'), arn: credential })),
  defined('defineS3Connection', object({ region: string('eu'), accessKey: credential, secret: credential })),
)

const IMPORTS = `import {
  column, defineCopyPipe, defineDatasource, defineDynamoDBConnection, defineEndpoint, defineGCSConnection,
  defineKafkaConnection, defineMaterializedView, definePipe, defineS3Connection, defineSinkPipe, defineToken,
  engine, node, p, secret, sql, t, type InferRow,
} from '@tinybirdco/sdk'
`

const SHARED = `${IMPORTS}
export const EMPTY: string = ''
export const KINDS = ['a', 'b'] as const
export const READER = defineToken('reader')
export const target = defineDatasource('target', { schema: { a: t.string() } })
export type Row = InferRow<typeof target>
export const NODES = [node({ name: 'middle', sql: sql\`SELECT {{Int32(x)}} FROM \${target} LIMIT \${1 + 2}\` })]
export const kafka = defineKafkaConnection('kafka', { bootstrapServers: 'broker' })
export const s3 = defineS3Connection('s3', { region: 'eu', arn: 'arn' })
export const gcs = defineGCSConnection('gcs', { serviceAccountCredentialsJson: secret('GCS') })
export const dynamodb = defineDynamoDBConnection('dynamodb', { region: 'eu', arn: 'arn' })
`

export function generateSdkProject(size, seed) {
  const exports = fc
    .sample(definition, { numRuns: size, seed })
    .map((define, i) => `export const r${i} = ${define(`r${i}`)}`)
  const header = `${IMPORTS}
import * as shared from './shared/index.js'
import { EMPTY, READER as reader } from './shared'
export * from './shared'
`
  return {
    'tinybird.config.json': '{ "include": ["src/*.ts"], "token": "unused" }',
    'src/shared/index.ts': SHARED,
    'src/definitions.ts': [header, ...exports].join('\n'),
  }
}
