import type { EndpointAudit } from '../../../lib/tinybird/isolation/audit.ts'
import type { Pipes } from '../owners.ts'
import { asText } from '../request/params.ts'

/** Puts the leaking request into the form, and shows the line to fix. */
export function loadLeak({ project, request, display, checks }: Pipes, { pipe, params = {}, location }: EndpointAudit) {
  project.selectPipe(pipe)
  const typed = request.memory.valuesFor(project.pipe)
  // Without a token, the fixed parameters are sent like any other.
  const unfixed = request.token.held.text ? [] : checks.isolation.names
  const own = Object.fromEntries(unfixed.map((name) => [name, typed.get(name) ?? '1']))
  request.load({ ...own, ...params }, 'the isolation check')
  if (location) display.reveal(location)
  display.tab = 'SQL'
}

/** Loads the leaking request beside an honest one. The audit makes its values up, so they give way to ones that the data has. */
export async function showLeakingRows(pipes: Pipes, endpoint: EndpointAudit) {
  const { project, request, display, runner, checks } = pipes
  const { params = {}, read } = endpoint
  const { result } = checks.isolation
  if (!read || !result) return
  const [name = ''] = read.params
  const source = result.sources.find((each) => each.name === read.table)
  const tenantColumn = source?.rules.find((rule) => rule.params.includes(name))?.columns[0]
  loadLeak(pipes, endpoint)
  const { loaded } = request
  const typed = request.memory.valuesFor(project.pipe)
  runner.rows.leak = { loaded, names: Object.keys(params) }
  runner.rows.chosen = undefined
  display.tab = 'Rows'

  await runner.engine.run(async (clickhouse) => {
    if (!tenantColumn) return
    const { fixedParams } = (await project.worker.call((api) => api.statement(request.call))) ?? {}
    // A token with no scope for this pipe yet gets one with the values of its others.
    const tenant = fixedParams?.[name] ?? request.view.value?.token?.fixed.get(name)?.[0] ?? typed.get(name)
    const columns = result.columns.get(read.table)!
    const setting = {
      read,
      params,
      madeUp: endpoint.madeUp,
      columns,
      tenantColumn,
      tenant: tenant === undefined ? undefined : asText(tenant),
    }
    const steps = await runner.data.steps()
    const found = await project.worker.call((api) => api.findLeakValues(clickhouse, steps, setting))
    if (!found || request.loaded !== loaded) return
    request.replace({ ...request.params, ...(tenant === undefined && { [name]: found.tenant }), ...found.params })
  })
}
