import type { Finding } from '../lib/finding.ts'
import { auditFindings, auditResources, type Audit, type EndpointAudit } from '../lib/tinybird/isolation/audit.ts'
import { columnsByTable } from '../lib/tinybird/isolation/tenancy/tables.ts'
import { LoadedProject, type ProjectOptions } from '../lib/tinybird/project/loaded-project.ts'
import type { Resources } from '../lib/tinybird/project/resources.ts'
import type { Engine } from '../lib/tinybird/run/engine.ts'
import { reportProgress, serve } from './serve.ts'

export interface EndpointView extends EndpointAudit {
  /** The endpoint's own file. Its findings may lie in a file that it reads. */
  file?: string
  findings: Finding[]
}

export interface AuditView extends Audit {
  endpoints: EndpointView[]
  columns: Map<string, string[]>
}

function toView(resources: Resources, audit: Audit): AuditView {
  const endpoints = audit.endpoints.map((endpoint) => ({
    ...endpoint,
    file: resources.pipes.get(endpoint.pipe)?.path,
    findings: auditFindings({ endpoints: [endpoint] }),
  }))
  return { ...audit, endpoints, columns: columnsByTable(resources) }
}

// Parts of an audit cannot pause, so in the template worker it would hold up typing.
let loaded = new LoadedProject({})
let auditing = new AbortController()

/** Stops the task before it. Undefined if it is stopped in turn. */
async function cancellable(task: (resources: Resources, signal: AbortSignal) => Promise<Audit>) {
  auditing.abort()
  auditing = new AbortController()
  const { signal } = auditing
  try {
    const { resources } = await loaded.readDefinitions()
    return toView(resources, await task(resources, signal))
  } catch (cause) {
    if (!signal.aborted) throw cause
    return undefined
  }
}

const api = {
  open(texts: Record<string, string>, options: ProjectOptions & { scratchPath?: string }) {
    auditing.abort()
    // The reports tell the page that the worker is alive.
    loaded = new LoadedProject(texts, options, (done, total) =>
      reportProgress({ label: 'Reading the project', done, total }),
    )
  },
  edit(path: string, text: string) {
    auditing.abort()
    loaded.edit(path, text)
  },
  /** Of all endpoints, or of `only` one. */
  audit: (fixedParams: string[], only?: string) =>
    cancellable((resources, signal) => {
      function onProgress(done: number, total: number) {
        if (!only && !signal.aborted) reportProgress({ label: 'Auditing endpoints', done, total })
      }
      return auditResources(resources, { fixedParams, only, signal, onProgress })
    }),
  tryOnRows: (fixedParams: string[], engine: Engine, onProgress: (done: number, total: number) => void) =>
    cancellable(async (resources, signal) => {
      const { tryOnRows } = await import('../lib/tinybird/isolation/rows/try-on-rows.ts')
      const audit = await auditResources(resources, { fixedParams, signal })
      return tryOnRows(resources, audit, { fixedParams, signal }, engine, onProgress)
    }),
  cancel: () => auditing.abort(),
}

export type AuditApi = typeof api
serve(api)
