import { proxy } from 'comlink'
import { untrack } from 'svelte'
import type { EndpointAudit } from '../../../lib/tinybird/isolation/audit.ts'
import type { Answer } from '../../../lib/tinybird/isolation/doubt.ts'
import { stemOf } from '../../../lib/tinybird/datafile/paths.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import type { AuditView } from '../../../workers/audit.worker.ts'
import { writeFile } from '../actions.svelte.ts'
import { compiler } from '../compiler.svelte.ts'
import { project } from '../project.svelte.ts'
import { request } from '../request.svelte.ts'
import { engine } from '../run/engine.svelte.ts'
import { display, reveal, view } from '../view.svelte.ts'
import { auditing, callAuditor, cancelAudit } from './auditor.svelte.ts'

/** Longer than the gap between two keys. */
const SETTLE_MS = 300
/** With fewer files, the whole audit is as quick as that of one endpoint. */
const MANY_FILES = 40

interface Audited {
  /** The project and the fixed parameters. */
  subject: string
  revision: number
  audit: AuditView
}

const findingsOf = ({ endpoints, stale = [] }: Pick<AuditView, 'endpoints' | 'stale'>) => [
  ...endpoints.flatMap(({ findings }) => findings),
  ...stale,
]

class Isolation {
  /** Overrides those of the token and the declarations file. */
  typed = $state('')
  status = $state<'idle' | 'running' | 'cancelled'>('idle')
  failure = $state<string>()
  trial = $state<'running' | 'interrupted'>()
  #whole = $state.raw<Audited>()
  /** The open pipe's verdict, until the others have theirs. */
  #early = $state.raw<Audited>()
  #runs = 0

  /** What the project declares, and what any of the token's scopes fixes, whichever pipe is open. */
  readonly known = $derived(
    [...new Set([...(view.value?.declaredParams ?? []), ...(view.value?.token?.fixed.keys() ?? [])])].join(', '),
  )
  readonly names = $derived(
    (this.typed.trim() || this.known)
      .split(/[\s,]+/)
      .filter(Boolean)
      .join(),
  )
  readonly #subject = $derived(`${project.data.id} ${this.names}`)

  /** It outlasts an edit until the next is ready, so that a leak does not blink out of sight. */
  readonly result = $derived(this.#whole?.subject === this.#subject ? this.#whole.audit : undefined)
  readonly endpoints = $derived.by(() => {
    const early = this.#early?.subject === this.#subject ? this.#early.audit.endpoints : []
    return [...early, ...(this.result?.endpoints ?? []).filter(({ pipe }) => pipe !== early[0]?.pipe)]
  })
  readonly findings = $derived(findingsOf({ ...this.result, endpoints: this.endpoints }))
  /** Those whose places no edit has moved. */
  readonly placedFindings = $derived.by(() => {
    const latest = this.#early ?? this.#whole
    const isCurrent = latest?.subject === this.#subject && latest.revision === project.revision
    return isCurrent ? findingsOf(latest.audit) : []
  })

  async run() {
    const run = ++this.#runs
    const asked = { subject: this.#subject, revision: project.revision }
    const fixedParams = this.names.split(',')
    Object.assign(this, { status: 'running', failure: undefined })
    try {
      if (project.paths.length > MANY_FILES) {
        const audit = await callAuditor((api) => api.audit(fixedParams, stemOf(project.pipe)))
        if (run !== this.#runs) return
        this.#early = audit && { ...asked, audit }
      }
      const audit = await callAuditor((api) => api.audit(fixedParams))
      if (run === this.#runs) this.#end('idle', audit && { ...asked, audit })
    } catch (cause) {
      if (run !== this.#runs) return
      this.failure = messageOf(cause)
      this.#end('idle')
    }
  }

  /** What it finds lasts until the next audit. */
  async tryOnRows() {
    const run = this.#runs
    const asked = { subject: this.#subject, revision: project.revision }
    const fixedParams = this.names.split(',')
    function onProgress(done: number, total: number) {
      engine.progress &&= { label: 'Trying endpoints on rows', done, total }
    }
    this.trial = 'running'
    const audit = await engine.run(async (clickhouse) =>
      run === this.#runs ? callAuditor((api) => api.tryOnRows(fixedParams, clickhouse, proxy(onProgress))) : undefined,
    )
    this.trial = engine.interruption ? 'interrupted' : undefined
    if (audit && run === this.#runs) this.#end('idle', { ...asked, audit })
  }

  #end(status: 'idle' | 'cancelled', whole?: Audited) {
    this.status = status
    this.#whole = whole
    this.#early = undefined
    auditing.progress = undefined
  }

  cancel() {
    this.#runs++
    this.#end('cancelled')
    cancelAudit()
  }

  /** Audits again after each change, for as long as the calling component lives. */
  follow() {
    $effect(() => {
      const [subject, revision] = [this.#subject, project.revision]
      const whole = untrack(() => this.#whole)
      const isDone = !this.names || (whole?.subject === subject && whole.revision === revision)
      this.#runs++
      this.status = isDone ? 'idle' : 'running'
      this.failure = undefined
      cancelAudit()
      if (isDone) return
      const timer = setTimeout(() => this.status === 'running' && this.run(), SETTLE_MS)
      return () => clearTimeout(timer)
    })
  }
}

export const isolation = new Isolation()

/** Writes an answer into the declarations file. The first also names the fixed parameters, so that `check` needs no flag. */
export async function declare(answer: Answer) {
  const { id } = project.data
  const fixedParams = view.value?.declaredParams.length ? [] : isolation.names.split(',')
  const whole = { ...answer, fixedParams: [...fixedParams, ...(answer.fixedParams ?? [])] }
  try {
    const { path, text } = await compiler.call((api) => api.declare(whole))
    if (id !== project.data.id) return
    if (!project.paths.includes(path))
      notices.show(`Your answers go in ${path}. Commit it with the project, and "tokenscope check" reads them too.`)
    writeFile(path, text)
  } catch (cause) {
    notices.show(messageOf(cause))
  }
}

/** Puts the leaking request into the form, and shows the line to fix. */
export function loadLeak({ pipe, params = {}, location }: EndpointAudit) {
  project.select(project.pathOfPipe(pipe) ?? project.pipe)
  const typed = request.memory.valuesFor(project.pipe)
  // Without a token, the fixed parameters are sent like any other.
  const own = request.token ? [] : isolation.names.split(',').map((name) => [name, typed.get(name) ?? '1'] as const)
  request.load({ ...Object.fromEntries(own), ...params }, 'the isolation audit')
  if (location) reveal(location)
  display.tab = 'SQL'
}
