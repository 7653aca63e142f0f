import { fingerprintOf, isSameProject, type Fingerprint } from './fingerprint.ts'
import type { OpenProject } from './open-project.svelte.ts'
import { NEWEST_FORMAT } from './records.ts'
import type { ProjectStore } from './store.svelte.ts'

interface Values {
  hasRunSql?: boolean
  /** As typed in Isolation. */
  tenantParams?: string
}

/** Written under `preferences:<name>`, so that it outlasts the project's own records. */
interface StoredPreferences extends Fingerprint, Values {
  format: number
}

/** Longer than any parameter's name, and shorter than a secret that was pasted by mistake. */
const STORABLE_NAME = /^\w{1,32}$/

export const namesIn = (typed: string) => typed.split(/[\s,]+/).filter(Boolean)

/** What is remembered about a project, also when its folder is opened anew. */
export class Preferences {
  values = $state.raw<Values>({})
  readonly #project: OpenProject
  readonly #store: ProjectStore
  /** Settles with false if a later release has written the record. */
  #isWritable = Promise.resolve(true)

  constructor(project: OpenProject, store: ProjectStore) {
    this.#project = project
    this.#store = store
    project.on('open', () => {
      this.values = {}
      this.#isWritable = this.#load()
    })
  }

  async #load(): Promise<boolean> {
    const { id, name } = this.#project.data
    const stored = await this.#store.read<StoredPreferences>(`preferences:${name}`)
    if (!stored || id !== this.#project.id) return true
    if (stored.format > NEWEST_FORMAT.preferences) return false
    const { hasRunSql, tenantParams } = stored
    if (isSameProject(stored, name, this.#project.paths)) this.values = { hasRunSql, tenantParams, ...this.values }
    return true
  }

  async set(values: Values) {
    const { id, name } = this.#project.data
    this.values = { ...this.values, ...values }
    if (!(await this.#isWritable) || id !== this.#project.id) return
    const { hasRunSql, tenantParams = '' } = this.values
    const names = namesIn(tenantParams).filter((each) => STORABLE_NAME.test(each))
    const record: StoredPreferences = {
      format: NEWEST_FORMAT.preferences,
      ...fingerprintOf(name, this.#project.paths),
      hasRunSql,
      tenantParams: names.join(', '),
    }
    await this.#store.write([[`preferences:${name}`, record]])
  }
}
