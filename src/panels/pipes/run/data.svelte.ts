import { isFileOfRows, isFixture, MAX_FIXTURE_BYTES, stemOf } from '../../../lib/tinybird/datafile/paths.ts'
import type { Addition, RowFile } from '../../../lib/tinybird/run/steps.ts'
import type { Step } from '../../../lib/tinybird/run/types.ts'
import type { SampleOptions, SampleRows } from '../../../lib/tinybird/samples/generate.ts'
import { notices } from '../../../ui/notices.svelte.ts'
import { openProject } from '../actions.svelte.ts'
import { compiler } from '../compiler.svelte.ts'
import { addFiles } from '../files/operations.svelte.ts'
import { project } from '../project.svelte.ts'
import { display } from '../view.svelte.ts'

type Generated = SampleRows & { options: SampleOptions; additions: Addition[]; fixtures: Record<string, string> }

const ids = new WeakMap<Blob, string>()

function rowFile(file: string, content: Blob): RowFile {
  if (!ids.has(content)) ids.set(content, crypto.randomUUID())
  return { file, content, id: ids.get(content)! }
}

/** What the user has done on top of the project's fixtures. It lasts until another project is opened, and is never stored. */
class Data {
  #added = $state.raw<{ project: string; list: Addition[] }>()
  #generated = $state.raw<{ project: string; samples?: Generated }>()
  #changes = $state(0)
  #planned?: { version: string; steps: Promise<Step[]> }
  /** Changes whenever the database might. */
  readonly version = $derived(`${project.revision}/${this.#changes}`)
  readonly tables = $derived(project.paths.filter((path) => /\.datasource$/i.test(path)).map(stemOf))

  get additions(): Addition[] {
    return this.#added?.project === project.data.id ? this.#added.list : []
  }

  set additions(list: Addition[]) {
    this.#added = { project: project.data.id, list }
    this.#changes++
  }

  get samples(): Generated | undefined {
    return this.#generated?.project === project.data.id ? this.#generated.samples : undefined
  }

  set samples(samples: Generated | undefined) {
    this.#generated = { project: project.data.id, samples }
    this.#changes++
  }

  get sampleAdditions(): Addition[] {
    return this.samples?.additions ?? []
  }

  addFiles(given: [path: string, content: Blob][]) {
    for (const [file, content] of given) {
      const table = this.tables.find((name) => name === stemOf(file) || this.tables.length === 1) ?? ''
      if (content.size > MAX_FIXTURE_BYTES) notices.show(`${file} is left out: it is over 100 MB, the limit.`)
      else this.additions = [...this.additions, { kind: 'file', table, ...rowFile(file, content) }]
    }
    display.tab = 'Data'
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
    const fixtures = project.paths.filter(isFixture).map((path) => rowFile(path, project.contentOf(path) as Blob))
    return compiler.call((api) => api.steps(fixtures, additions))
  }
}

export const data = new Data()

/** Files of rows alone go into the open project's tables. Other loose files join it. A folder or zip is a project to open. */
export function takeFiles(given: [path: string, content: Blob][]) {
  const isRows = given.length > 0 && given.every(([path]) => isFileOfRows(path))
  if (isRows && data.tables.length > 0) return data.addFiles(given)
  const isLoose = given.length > 0 && given.every(([path]) => !/\/|\.zip$/i.test(path))
  return isLoose && !project.isOnlyPasted ? addFiles(given) : openProject(given)
}
