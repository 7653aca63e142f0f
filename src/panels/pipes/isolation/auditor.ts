import type { Remote } from 'comlink'
import { notices } from '../../../ui/notices.svelte.ts'
import type { AuditApi } from '../../../workers/audit.worker.ts'
import type { Progress } from '../../../workers/serve.ts'
import { textsOf } from '../project/changes.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'
import type { Client, Services } from '../services.ts'

/** The audit's worker, which gets the project's changes only when it is called. */
export class Auditor {
  readonly #project: OpenProject
  readonly #worker: Client<AuditApi>
  /** The worker's copy of the project. `outline` is all that an edit cannot change. */
  #sent?: { outline: string; texts: Record<string, string> }

  constructor(project: OpenProject, services: Pick<Services, 'auditWorker'>, onProgress: (progress: Progress) => void) {
    this.#project = project
    this.#worker = services.auditWorker({
      prepare: () => (this.#sent = undefined),
      onRestart: () => notices.show('The isolation check stopped and was restarted. Your input is untouched.'),
      onProgress,
    })
  }

  #sendChanges(api: Remote<AuditApi>): Promise<unknown> {
    const { id, paths, options, current } = this.#project
    const before = this.#sent
    const texts = textsOf(current)
    const outline = JSON.stringify([id, paths, options])
    this.#sent = { outline, texts }
    if (before?.outline !== outline) return api.open(texts, options)
    const edited = Object.entries(texts).filter(([path, text]) => before.texts[path] !== text)
    return Promise.all(edited.map(([path, text]) => api.edit(path, text)))
  }

  call<T>(task: (api: Remote<AuditApi>) => Promise<T>): Promise<T> {
    return this.#worker.call(async (api) => {
      const [, result] = await Promise.all([this.#sendChanges(api), task(api)])
      return result
    })
  }

  cancel() {
    if (this.#sent) this.#worker.call(async (api) => api.cancel()).catch(() => {})
  }
}
