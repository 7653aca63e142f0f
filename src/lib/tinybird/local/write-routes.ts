import { layOut } from '../../text/json-layout.ts'
import { parseObject } from '../../text/json.ts'
import { count } from '../../text/wording.ts'
import { quarantineName } from '../project/quarantine.ts'
import { pinClock } from '../run/clock.ts'
import { copyStep } from '../run/plan.ts'
import { requireAdmin, requireDatasource } from './access.ts'
import { json, notFound, notSupported, paramsOf, Refusal } from './api.ts'
import type { Result } from './history.ts'
import type { Route } from './route.ts'

const SHOWN_REJECTIONS = 3
const MAX_JOBS = 100

/** Python's clients send `True`. */
const isOn = (flag: unknown) => /^(true|1)$/i.test(String(flag))

function asNdjson(body: string, format: string): string {
  if (body.trim() === '') throw new Refusal(400, 'The body is empty.', { fix: 'Send one JSON object a line.' })
  if (format === 'ndjson') return body
  if (format !== 'json') throw notSupported(`Sending events as ${format}`, 'Send NDJSON.')
  if (!parseObject(body)) throw new Refusal(400, 'With format=json, the body must be one JSON object.')
  return layOut(body, 'compact')
}

function quarantineNotes(table: string, { rejected = 0, rejections = [] }: Result): string[] {
  if (rejected === 0) return []
  const fix = "Send one JSON object a line, with values that fit the schema, or change the column's type."
  return [
    `${count(rejected, 'row')} went to ${quarantineName(table)}. ${fix}`,
    ...rejections.slice(0, SHOWN_REJECTIONS).map(({ line, reason }) => `Line ${line}: ${reason}`),
  ]
}

/** `/v0/events`. The rows are written before the answer, whether or not the caller asks to wait. */
export const sendEvents: Route = async ({ workspace, request, caller, now }) => {
  const { resources } = workspace.version
  const query = request.url.searchParams
  const name = query.get('name')
  if (!name) throw new Refusal(400, 'The parameter name is missing.', { fix: 'Add ?name=DATA_SOURCE.' })
  const source = resources.datasources.get(name)
  if (!source) throw notFound('data source', name, resources.datasources.keys())
  const table = source.name
  requireDatasource(resources, caller, table, 'APPEND')
  if (source.broken && source.columns.length === 0) throw notSupported(`This data source (${source.broken.message})`)
  if (!workspace.store.current.schema.steps.some((step) => step.name === quarantineName(table)))
    throw new Refusal(400, `The data source '${table}' takes no events.`, {
      fix: 'Send them to the data source that fills it.',
    })
  workspace.rateLimiter.count(caller, now)

  const content = new Blob([asNdjson(await request.readBody(), query.get('format') ?? 'ndjson')])
  const result = await workspace.store.change({ kind: 'events', table, content, at: now })
  if (result.problem) throw new Refusal(422, result.problem)
  const status = isOn(query.get('wait')) ? 200 : 202
  const counts = { successful_rows: result.rows, quarantined_rows: result.rejected }
  return { ...json(status, counts), notes: quarantineNotes(table, result) }
}

/** `/v0/datasources/NAME/truncate`. As in Tinybird, the tables that its views fill keep their rows. */
export const truncate: Route = async ({ workspace, request, caller }, name = '') => {
  requireAdmin(caller, 'truncate a data source')
  const tables = workspace.store.current.schema.steps.filter(({ kind }) => kind === 'table').map((step) => step.name)
  const table = workspace.version.resources.nameOf(name)
  if (!tables.includes(table)) throw notFound('data source', name, tables)
  const { params } = paramsOf(request.url, await request.readBody())
  const wanted = isOn(params.quarantine) ? quarantineName(table) : table
  const { problem } = await workspace.store.change({ kind: 'truncate', table: wanted })
  if (problem) throw new Refusal(400, problem)
  return { status: 205, body: '' }
}

/** `/v0/pipes/NAME/copy`. The job is done before the answer. */
export const runCopy: Route = async ({ workspace, request, caller, now }, name = '') => {
  requireAdmin(caller, 'run a copy pipe')
  const { resources } = workspace.version
  if (!resources.pipes.has(name)) throw notFound('pipe', name, resources.pipes.keys())
  const { params, notes } = paramsOf(request.url, await request.readBody())
  const { _mode: mode, ...values } = params
  if (mode !== undefined && mode !== 'append' && mode !== 'replace')
    throw new Refusal(400, '_mode must be append or replace.')
  const step = copyStep(resources, name, now, values)
  if (!step) throw new Refusal(400, `The pipe '${name}' isn't a copy pipe.`)

  const replaces = mode ? mode === 'replace' : step.replaces
  // Pinned, so that it copies the same rows when the database is built again.
  const sql = step.sql && pinClock(step.sql, now).sql
  const { rows = 0, problem } = await workspace.store.change({ ...step, sql, replaces })
  if (problem) throw new Refusal(400, problem)

  const id = crypto.randomUUID()
  const job_url = `${request.url.origin}/v0/jobs/${id}`
  const job = {
    kind: 'copy',
    id,
    job_id: id,
    status: 'done',
    job_url,
    pipe_name: name,
    datasource: { name: step.target },
  }
  workspace.jobs.set(id, job)
  if (workspace.jobs.size > MAX_JOBS) workspace.jobs.delete(workspace.jobs.keys().next().value!)
  return { ...json(200, { name, type: 'copy', job }), notes: [`Copied ${count(rows, 'row')}.`, ...notes] }
}

export const showJob: Route = ({ workspace, caller }, id = '') => {
  requireAdmin(caller, 'read jobs')
  const job = workspace.jobs.get(id)
  if (!job) throw notFound('job', id, [])
  return json(200, job)
}
