import { untrack } from 'svelte'
import { notices } from '../../../ui/notices.svelte.ts'
import type { Pipes } from '../owners.ts'
import type { StoredRequest } from '../project/records.ts'
import type { Services } from '../services.ts'
import type { RequestMemory } from './request-memory.ts'

type Owners = Pick<Pipes, 'project' | 'projects' | 'request'>

/** Brings back each pipe's request with the pipe, and stores it as it changes. Never its token, nor a loaded request. */
export class SavedRequests {
  readonly #owners: Owners
  readonly #storable: Services['storableParams']
  /** For each project's memory, the stored requests that haven't been shown yet. */
  readonly #unseen = new WeakMap<RequestMemory, Promise<Map<string, StoredRequest>>>()

  constructor(owners: Owners, { storableParams }: Pick<Services, 'storableParams'>) {
    this.#owners = owners
    this.#storable = storableParams
  }

  async #restore(memory: RequestMemory) {
    const { project, projects } = this.#owners
    const stored = (await projects.store.loadRequests(project.id)) ?? {}
    memory.restore(stored)
    return new Map(Object.entries(stored))
  }

  /** Shows the open pipe's request. */
  async recall() {
    const { project, request } = this.#owners
    request.followPipe()
    const { memory } = request
    const { pipe } = project
    const isStillOpen = () => memory === request.memory && pipe === project.pipe
    // Asked at once, so that the answer comes before that of a view without the values.
    const reading = project.worker.call((api) => api.parameterNames(pipe)).catch(() => undefined)
    if (!this.#unseen.has(memory)) this.#unseen.set(memory, this.#restore(memory))
    const unseen = await this.#unseen.get(memory)!
    if (!isStillOpen()) return
    request.recall()
    if (unseen.get(pipe)?.isRedacted && unseen.get(pipe)?.params === request.params)
      notices.show('One of the parameters held a secret. Secrets are never stored, so type it again.')
    unseen.delete(pipe)
    const names = await reading
    if (isStillOpen()) request.recall(names)
  }

  /** Stores the open pipe's request. */
  async save() {
    const { project, projects, request } = this.#owners
    const { id, pipe } = project
    const own = request.memory.get(pipe)
    if (!own) return
    const { carried = [], unsent = [] } = own
    const unsentAsParams = Object.fromEntries(unsent.map((name) => [name, '']))
    const [params, safeUnsent] = await Promise.all([this.#storable(own.params), this.#storable(unsentAsParams)])
    await projects.store.saveRequest(id, pipe, {
      params,
      carried: carried.filter((name) => Object.hasOwn(params, name)),
      unsent: Object.keys(safeUnsent),
      isRedacted: Object.keys(params).length < Object.keys(own.params).length,
    })
  }

  follow() {
    const { project, request } = this.#owners
    const isOwn = $derived(!request.loaded)
    $effect(() => {
      void [project.id, project.pipe, isOwn]
      untrack(() => void this.recall())
    })
    $effect(() => {
      // A pasted pipe is first stored when it is edited.
      void [project.revision, request.params, isOwn]
      // If the worker stops, it says so itself, and the next change is stored.
      this.save().catch(() => {})
    })
  }
}
