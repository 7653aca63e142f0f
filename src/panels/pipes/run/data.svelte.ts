import { isDatasourceFile, isFixture, MAX_FIXTURE_BYTES, stemOf } from '../../../lib/tinybird/datafile/paths.ts'
import type { Addition, RowFile } from '../../../lib/tinybird/run/steps.ts'
import type { Step } from '../../../lib/tinybird/run/types.ts'
import type { SampleOptions, SampleRows } from '../../../lib/tinybird/samples/generate.ts'
import { clock } from '../../../ui/clock.svelte.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'
import type { GivenFile } from '../project/read-files.ts'

type Generated = SampleRows & { options: SampleOptions; additions: Addition[]; fixtures: Record<string, string> }

/** What the user has added to the project's fixtures. It lasts until another project is opened, and is never stored. */
export class Data {
  #additions = $state.raw<Addition[]>([])
  #samples = $state.raw<Generated>()
  #changes = $state(0)
  #planned?: { version: string; steps: Promise<Step[]> }
  readonly #ids = new WeakMap<Blob, string>()
  readonly #project: OpenProject
  /** Changes whenever the database might. */
  readonly version = $derived.by(() => [this.#project.revision, this.#changes, clock.pinned].join('/'))
  readonly tables = $derived.by(() => {
    const { paths, definitions } = this.#project
    const all = [...paths, ...definitions.all.map(({ path }) => path)]
    return all.filter(isDatasourceFile).map(stemOf)
  })

  constructor(project: OpenProject) {
    this.#project = project
    project.on('leave', () => {
      this.additions = []
      this.samples = undefined
    })
  }

  get additions(): Addition[] {
    return this.#additions
  }

  set additions(list: Addition[]) {
    this.#additions = list
    this.#changes++
  }

  get samples(): Generated | undefined {
    return this.#samples
  }

  set samples(samples: Generated | undefined) {
    this.#samples = samples
    this.#changes++
  }

  get sampleAdditions(): Addition[] {
    return this.samples?.additions ?? []
  }

  #rowFile(file: string, content: Blob): RowFile {
    if (!this.#ids.has(content)) this.#ids.set(content, crypto.randomUUID())
    return { file, content, id: this.#ids.get(content)! }
  }

  addFiles(given: GivenFile[]) {
    for (const [file, content] of given) {
      const table = this.tables.find((name) => name === stemOf(file) || this.tables.length === 1) ?? ''
      if (content.size > MAX_FIXTURE_BYTES) notices.show(`${file} was left out, because it is over 100 MB.`)
      else this.additions = [...this.additions, { kind: 'file', table, ...this.#rowFile(file, content) }]
    }
  }

  /** Makes up rows for the data sources that have none. */
  async generateSamples() {
    const { id, paths, worker } = this.#project
    const added = this.additions.flatMap((addition) => (addition.kind === 'file' ? addition.table : []))
    const options = { now: clock.pinned ?? Date.now(), filled: [...paths.filter(isFixture).map(stemOf), ...added] }
    try {
      const rows = await worker.call((api) => api.generateSamples(options))
      if (id === this.#project.id) this.samples = { ...rows, options }
    } catch (cause) {
      notices.show(`No sample rows were made. ${messageOf(cause)}`)
    }
  }

  get isPlanned(): boolean {
    return this.#planned?.version === this.version
  }

  /** The same list until the project or its data changes, by which the engine knows what it has built already. */
  currentSteps(): Promise<Step[]> {
    if (!this.isPlanned) this.#planned = { version: this.version, steps: this.steps() }
    return this.#planned!.steps
  }

  /** Given `additions`, as for tests, there are no sample rows but those among them. */
  steps(additions = [...this.sampleAdditions, ...this.additions]): Promise<Step[]> {
    const project = this.#project
    const fixtures = project.paths.filter(isFixture).map((path) => this.#rowFile(path, project.contentOf(path) as Blob))
    return project.worker.call((api) => api.steps(fixtures, additions))
  }
}
