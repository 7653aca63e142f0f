import { tick } from 'svelte'
import { isDatasourceFile, isFileOfRows } from '../../../lib/tinybird/datafile/paths.ts'
import { download } from '../../../ui/download.ts'
import { notices } from '../../../ui/notices.svelte.ts'
import type { Pipes } from '../owners.ts'
import type { Content } from '../project/changes.ts'
import { readFiles, readProject, type GivenFile } from '../project/read-files.ts'
import { withPaths } from './dropped.ts'
import { placeFor } from './placement.ts'

export type AddedFile = [path: string, content: Content]

type Dialog =
  | { kind: 'new'; folder: string }
  | { kind: 'rename'; path: string }
  | { kind: 'replace'; added: AddedFile[]; replacing: AddedFile[] }
  | { kind: 'variables' }

/** False if undoing would now destroy something. */
type Undo = () => boolean
type Owners = Pick<Pipes, 'project' | 'projects' | 'display' | 'request' | 'runner'>

const nextTask = () => new Promise((resolve) => setTimeout(resolve))

/** A pipe or data source starts as the least that is valid. */
function starterFor(path: string): string {
  if (/\.pipe$/i.test(path)) return 'NODE result\nSQL >\n    %\n    SELECT 1\n'
  return isDatasourceFile(path) ? 'SCHEMA >\n    `id` String `json:$.id`\n' : ''
}

/** What the user does to files by hand. Each step can be taken back, and none overwrites without asking. */
export class FileActions {
  dialog = $state.raw<Dialog>()
  /** The panel's input for a zip or loose files, while the panel is shown. */
  input?: HTMLInputElement
  #undoSteps: Undo[] = []
  readonly #owners: Owners

  constructor(owners: Owners) {
    this.#owners = owners
    owners.project.on('leave', () => (this.#undoSteps = []))
  }

  #offerUndo(message: string, step: Undo) {
    const { project } = this.#owners
    const { id } = project
    this.#undoSteps.push(step)
    notices.offerUndo(message, () => {
      if (id === project.id) this.#undo(step)
      else notices.show('Nothing was undone, because that was in another project.')
    })
  }

  #undo(step: Undo) {
    if (!this.#undoSteps.includes(step)) return
    this.#undoSteps = this.#undoSteps.filter((other) => other !== step)
    const isUndone = step()
    if (!isUndone) notices.show('Nothing was undone, because the files have changed since.')
  }

  undoLast() {
    const step = this.#undoSteps.at(-1)
    if (step) this.#undo(step)
  }

  /** Opens a file for typing, with the cursor where it was left. */
  async edit(path: string) {
    this.#owners.display.showFile(path)
    await tick()
    document.querySelector<HTMLElement>('[data-section=Editor] .cm-content')?.focus({ preventScroll: true })
  }

  create(path: string) {
    const { project } = this.#owners
    if (project.contentOf(path) !== undefined) return
    project.write(path, starterFor(path))
    void this.edit(path)
  }

  move(from: string, to: string) {
    const { project } = this.#owners
    if (project.rename(from, to)) this.#offerUndo(`Renamed ${from} to ${to}.`, () => project.rename(to, from))
  }

  delete(path: string) {
    const { project, display } = this.#owners
    const content = project.contentOf(path)
    if (content === undefined) return
    project.change({ [path]: null })
    this.#offerUndo(`Deleted ${path}.`, () => {
      if (project.contentOf(path) !== undefined) return false
      project.write(path, content)
      display.showFile(path)
      return true
    })
  }

  put(files: AddedFile[]) {
    const { project, display } = this.#owners
    const [first] = files[0] ?? []
    if (!first) return
    const before = Object.fromEntries(files.map(([path]) => [path, project.contentOf(path) ?? null]))
    project.change(Object.fromEntries(files))
    display.showFile(first)
    const verb = before[first] === null ? 'Added' : 'Replaced'
    this.#offerUndo(files.length === 1 ? `${verb} ${first}.` : `Put ${files.length} files into the project.`, () => {
      if (files.some(([path, content]) => project.contentOf(path) !== content)) return false
      project.change(before)
      return true
    })
  }

  async #add(given: GivenFile[]) {
    const { project } = this.#owners
    const { id } = project
    const read = await readFiles(project.worker, given)
    if (!read || id !== project.id) return
    const { current, file } = project
    const placed = Object.entries(read.files)
      .map(([path, content]): AddedFile => [placeFor(path, content, current, file), content])
      .sort(([a], [b]) => a.localeCompare(b))
    const added = placed.filter(([path]) => !(path in current))
    const replacing = placed.filter(([path, content]) => path in current && current[path] !== content)
    if (placed.length < given.length && read.notes.length === 0) {
      const outcome = placed.length === 0 ? 'Nothing was added' : `Only ${placed.length} of ${given.length} were added`
      notices.show(`${outcome}. A project holds only datafiles, tests and fixtures, and each name only once.`)
    }
    if (replacing.length > 0) this.dialog = { kind: 'replace', added, replacing }
    else if (added.length > 0) this.put(added)
    else if (placed.length > 0) notices.show('Nothing changed, because the project already has the same content.')
  }

  async openProject(given: GivenFile[]) {
    const { project, projects, display, request } = this.#owners
    const opened = await readProject(project.worker, given)
    if (!opened) return
    await Promise.all([projects.restored, nextTask()])
    projects.switchTo(opened)
    display.show('Editor')
    void request.type('')
  }

  /** Files of rows alone go into the open project's tables. Other loose files join it. A folder or zip is a project to open. */
  async take(given: GivenFile[]) {
    const { project, display, runner } = this.#owners
    if (given.length === 0) return
    const isRows = given.every(([path]) => isFileOfRows(path))
    const isLoose = given.every(([path]) => !/\/|\.zip$/i.test(path))
    if (isRows && runner.data.tables.length > 0) {
      runner.data.addFiles(given)
      display.tab = 'Data'
    } else if (isLoose && !project.isOnlyPasted) await this.#add(given)
    else await this.openProject(given)
  }

  takeChosen(input: HTMLInputElement) {
    void this.take(withPaths([...(input.files ?? [])]))
    // So that choosing the same files again is a change too.
    input.value = ''
  }

  async downloadZip() {
    const { data, current, worker } = this.#owners.project
    download(`${data.name || 'pipe'}.zip`, await worker.call((api) => api.zip(current)))
  }
}
