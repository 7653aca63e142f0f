import { textOf } from '../../text/json.ts'
import { plainRenderer } from '../endpoint/call.ts'
import { renderChain, type Failure } from '../endpoint/chain.ts'
import { compose } from '../endpoint/compose.ts'
import { isEndpoint, outputOf } from '../project/resources.ts'
import { looseRestrictions, requirePipe } from './access.ts'
import { adHocQuery } from './ad-hoc-query.ts'
import { notFound, notSupported, paramsOf, Refusal, type ApiResponse, type SentParams } from './api.ts'
import type { Route } from './route.ts'
import type { Workspace } from './workspace.ts'

/** ClickHouse's formats that are served, with their media types. */
const MEDIA_TYPES = new Map([
  ['JSON', 'application/json'],
  ['JSONCompact', 'application/json'],
  ['JSONStrings', 'application/json'],
  ['JSONEachRow', 'application/x-ndjson'],
  ['CSV', 'text/csv'],
  ['CSVWithNames', 'text/csv'],
  ['TSV', 'text/tab-separated-values'],
  ['TSVWithNames', 'text/tab-separated-values'],
  ['PrettyCompact', 'text/plain'],
])

const FORMAT_OF_EXTENSION = new Map([
  ['json', 'JSON'],
  ['ndjson', 'JSONEachRow'],
  ['csv', 'CSVWithNames'],
])

function refusalOf({ status, error, cause, body, isUnknown, location }: Failure): Refusal {
  if (isUnknown) return notSupported(`This template (${cause})`)
  const place = location ? `${location.file}:${location.line}: ` : ''
  // custom_error() takes any number.
  const isHttpStatus = Number.isInteger(status) && status >= 200 && status <= 599
  return new Refusal(isHttpStatus ? status : 500, error, { cause: place + cause, body })
}

async function runSql({ store }: Workspace, sql: string, wanted: string, sent: SentParams): Promise<ApiResponse> {
  const [format, mediaType] = [...MEDIA_TYPES].find(([name]) => name.toLowerCase() === wanted.toLowerCase()) ?? []
  if (!format) throw notSupported(`The format ${wanted}`, `Use one of ${[...MEDIA_TYPES.keys()].join(', ')}.`)
  const setting = Object.keys(sent.params).find((name) => name.startsWith('output_format_'))
  if (setting) throw notSupported(`The parameter ${setting}`, 'Leave it out.')

  const answer = await store.query(sql, format)
  if (typeof answer === 'string')
    return { status: 200, body: answer, headers: { 'Content-Type': `${mediaType}; charset=utf-8` }, notes: sent.notes }
  const headers = answer.codeNumber ? { 'X-DB-Exception-Code': String(answer.codeNumber) } : undefined
  throw new Refusal(answer.code === 'TIMEOUT_EXCEEDED' ? 408 : answer.status, answer.error, { headers })
}

/** `/v0/pipes/NAME.json` and the like. */
export const callEndpoint: Route = async ({ workspace, request, caller, now }, name = '', extension = '') => {
  const { resources, endpoints } = workspace.version
  const pipe = resources.pipes.get(name)
  if (!pipe) throw notFound('pipe', name, resources.pipes.keys())
  if (!endpoints.has(pipe)) {
    const fix = isEndpoint(pipe) ? 'Add "TYPE endpoint" to it.' : `Its TYPE is ${pipe.type}.`
    throw new Refusal(404, `The pipe '${name}' isn't published as an endpoint.`, { fix })
  }
  const format = FORMAT_OF_EXTENSION.get(extension)
  if (!format) throw notSupported(`The format .${extension}`, 'Use .json, .ndjson or .csv.')
  workspace.rateLimiter.count(caller, now)

  const sent = paramsOf(request.url, await request.readBody())
  const { q, ...params } = sent.params
  if (typeof q === 'string') {
    const query = adHocQuery(resources, caller, q, params, pipe.name)
    if ('failure' in query) throw refusalOf(query.failure)
    return runSql(workspace, query.sql, format, sent)
  }
  const { fixedParams, filters } = requirePipe(resources, caller, pipe.name)
  const render = plainRenderer(resources)({ ...params, ...fixedParams })
  const { links, failure } = renderChain(resources, outputOf(pipe), render)
  if (failure) throw refusalOf(failure)
  const notes = [...sent.notes, ...looseRestrictions(resources, pipe, caller, fixedParams)]
  return runSql(workspace, compose(links, filters).sql, format, { ...sent, notes })
}

/** `/v0/sql`. The body may be the SQL itself. */
export const runQuery: Route = async ({ workspace, request, caller, now }) => {
  workspace.rateLimiter.count(caller, now)
  const body = await request.readBody()
  const holdsParams = /^\s*\{|^([^\s=&]+=[^&]*&)*q=/.test(body) || request.url.searchParams.has('q')
  const sent = paramsOf(request.url, holdsParams ? body : '')
  const { q = holdsParams ? '' : body, pipeline, ...params } = sent.params
  if (typeof q !== 'string' || q.trim() === '')
    throw new Refusal(400, 'The request has no SQL.', { fix: 'Send it as the parameter q, or as the body.' })
  const query = adHocQuery(workspace.version.resources, caller, q, params, textOf(pipeline))
  if ('failure' in query) throw refusalOf(query.failure)
  return runSql(workspace, query.sql, query.format ?? 'JSON', sent)
}
