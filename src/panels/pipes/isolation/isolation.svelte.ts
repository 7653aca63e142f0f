import { proxy } from 'comlink'
import { untrack } from 'svelte'
import type { Answer } from '../../../lib/tinybird/project/declarations.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import type { AuditView } from '../../../workers/audit.worker.ts'
import type { Progress } from '../../../workers/serve.ts'
import type { Pipes } from '../owners.ts'
import { namesIn } from '../project/preferences.svelte.ts'
import type { Services } from '../services.ts'
import { Auditor } from './auditor.ts'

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

type Owners = Pick<Pipes, 'project' | 'projects' | 'request' | 'runner'>

const findingsOf = ({ endpoints, stale = [] }: Pick<AuditView, 'endpoints' | 'stale'>) => [
  ...endpoints.flatMap(({ findings }) => findings),
  ...stale,
]

/** The isolation audit of the open project. */
export class Isolation {
  status = $state<'idle' | 'running' | 'cancelled'>('idle')
  progress = $state.raw<Progress>()
  failure = $state<string>()
  trial = $state<'running' | 'interrupted'>()
  #whole = $state.raw<Audited>()
  /** The open pipe's verdict, until the others have theirs. */
  #early = $state.raw<Audited>()
  #runs = 0
  readonly #owners: Owners
  readonly #auditor: Auditor

  /** What the project declares, and what any of the token's scopes fixes, whichever pipe is open. */
  readonly known = $derived.by(() => {
    const { declaredParams = [], token } = this.#owners.request.view.fields
    return [...new Set([...declaredParams, ...(token?.fixed.keys() ?? [])])].join(', ')
  })
  readonly knownFrom = $derived.by(() =>
    this.#owners.request.view.value?.declaredParams.length ? 'From tokenscope.json' : 'Fixed by the token',
  )
  /** The parameters that name the tenant. */
  readonly names = $derived.by(() => namesIn(this.typed.trim() || this.known))
  readonly #subject = $derived.by(() => `${this.#owners.project.id} ${this.names.join()}`)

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
    return latest && this.#isCurrent(latest) ? findingsOf(latest.audit) : []
  })

  constructor(owners: Owners, services: Pick<Services, 'auditWorker'>) {
    this.#owners = owners
    this.#auditor = new Auditor(owners.project, services, (progress) => (this.progress = progress))
  }

  /** Overrides the token and the declarations file, and is remembered for the project. */
  get typed(): string {
    return this.#owners.projects.preferences.values.tenantParams ?? ''
  }

  set typed(tenantParams: string) {
    void this.#owners.projects.preferences.set({ tenantParams })
  }

  get #asked() {
    return { subject: this.#subject, revision: this.#owners.project.revision }
  }

  #isCurrent({ subject, revision }: Audited) {
    return subject === this.#subject && revision === this.#owners.project.revision
  }

  async run() {
    const { project } = this.#owners
    const run = ++this.#runs
    const asked = this.#asked
    const { names } = this
    this.status = 'running'
    this.failure = undefined
    try {
      if (project.paths.length > MANY_FILES) {
        const audit = await this.#auditor.call((api) => api.audit(names, project.pipeName))
        if (run !== this.#runs) return
        this.#early = audit && { ...asked, audit }
      }
      const audit = await this.#auditor.call((api) => api.audit(names))
      if (run === this.#runs) this.#end('idle', audit && { ...asked, audit })
    } catch (cause) {
      if (run !== this.#runs) return
      this.failure = messageOf(cause)
      this.#end('idle')
    }
  }

  /** What it finds lasts until the next audit. */
  async tryOnRows() {
    const { engine } = this.#owners.runner
    const run = this.#runs
    const asked = this.#asked
    const { names } = this
    function onProgress(done: number, total: number) {
      engine.progress &&= { label: 'Trying endpoints on rows', done, total }
    }
    this.trial = 'running'
    const audit = await engine.run(
      async (clickhouse) => {
        if (run !== this.#runs) return undefined
        return this.#auditor.call((api) => api.tryOnRows(names, clickhouse, proxy(onProgress)))
      },
      // Its rows are made for the real time.
      { ignoresClock: true },
    )
    this.trial = engine.interruption || engine.obstacle ? 'interrupted' : undefined
    if (audit && run === this.#runs) this.#end('idle', { ...asked, audit })
  }

  #end(status: 'idle' | 'cancelled', whole?: Audited) {
    this.status = status
    this.#whole = whole
    this.#early = undefined
    this.progress = undefined
  }

  cancel() {
    this.#runs++
    this.#end('cancelled')
    this.#auditor.cancel()
  }

  /** Writes an answer into the declarations file. The first also names the fixed parameters, so that `check` needs no flag. */
  async declare(answer: Answer) {
    const { project, request } = this.#owners
    const { id } = project
    const undeclared = request.view.value?.declaredParams.length ? [] : this.names
    const whole = { ...answer, fixedParams: [...undeclared, ...(answer.fixedParams ?? [])] }
    try {
      const { path, text } = await project.worker.call((api) => api.declare(whole))
      if (id !== project.id) return
      if (!project.paths.includes(path))
        notices.show(`Your answers go in ${path}. Commit it, and "tokenscope check" will read them too.`)
      project.write(path, text)
      // Typed names would hide the new one.
      if (this.typed && answer.fixedParams) this.typed = [...this.names, ...answer.fixedParams].join(', ')
    } catch (cause) {
      notices.show(messageOf(cause))
    }
  }

  /** Audits again after each change. */
  follow() {
    $effect(() => {
      void this.#asked
      const isDone = untrack(() => this.names.length === 0 || (this.#whole && this.#isCurrent(this.#whole)))
      this.#runs++
      this.status = isDone ? 'idle' : 'running'
      this.failure = undefined
      this.progress = undefined
      this.#auditor.cancel()
      if (isDone) return
      const timer = setTimeout(() => this.status === 'running' && this.run(), SETTLE_MS)
      return () => clearTimeout(timer)
    })
  }
}
