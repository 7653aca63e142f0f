import type { ProjectFiles } from '../../../lib/tinybird/project/files.ts'
import { notices } from '../../../ui/notices.svelte.ts'
import type { Progress } from '../../../workers/serve.ts'
import type { TemplateApi } from '../../../workers/template.worker.ts'
import { pipeTypeOf } from '../files/placement.ts'
import type { Client, Services } from '../services.ts'
import { applied, changesOf, contentIn, textsOf, withEdits, withSaved } from './changes.ts'
import type { Content, EditedFiles, Edits } from './changes.ts'
import { readVariables } from './variables.ts'

/** The file of the project that there is before any is opened. */
export const SCRATCH_PATH = 'pasted.pipe'

export interface ProjectData extends EditedFiles {
  id: string
  name: string
  /** Unix milliseconds. */
  editedAt?: number
}

export const newProject = (name = '', files: ProjectFiles = { [SCRATCH_PATH]: '' }): ProjectData => ({
  id: crypto.randomUUID(),
  name,
  files,
  edits: {},
})

export const titleOf = ({ name }: { name: string }) => name || 'Pasted pipe'

const isPipe = (path: string) => /\.pipe$/i.test(path)

/** `leave` comes just before another project replaces this one, and `open` just after. `change` is what to store. */
type ProjectEvent = 'leave' | 'open' | 'change'

/** The open project. Every change to its files goes through here, so the worker's copy stays the same. */
export class OpenProject {
  data = $state.raw(newProject())
  /** The file in the editor. */
  file = $state(SCRATCH_PATH)
  /** The path of the pipe that the request goes to. */
  pipe = $state(SCRATCH_PATH)
  /** `NAME=value` lines. Never stored, since the values may be secrets. */
  env = $state('')
  secretNames = $state('')
  /** Changes whenever the worker's copy does. */
  revision = $state(0)
  /** How far the worker is with reading the project. */
  loading = $state.raw<Progress>()
  readonly worker: Client<TemplateApi>
  readonly #listeners: Record<ProjectEvent, (() => void)[]> = { leave: [], open: [], change: [] }

  readonly id = $derived(this.data.id)
  readonly #files = $derived(this.data.files)
  /** Against what was opened or last saved, sorted by path. */
  readonly changes = $derived(changesOf(this.data))
  readonly deleted = $derived(this.changes.filter(({ kind }) => kind === 'deleted').map(({ path }) => path))
  /** As one text, so that typing does not list the paths anew. */
  readonly #newOrDeleted = $derived(
    JSON.stringify(this.changes.filter(({ kind }) => kind !== 'changed').map(({ path }) => path)),
  )
  readonly paths = $derived.by(() => {
    const newOrDeleted = JSON.parse(this.#newOrDeleted) as string[]
    const paths = Object.keys(this.#files).filter((path) => !newOrDeleted.includes(path))
    return [...paths, ...newOrDeleted.filter((path) => !(path in this.#files))].sort()
  })
  readonly isScratch = $derived(this.data.name === '')
  readonly isOnlyPasted = $derived(this.isScratch && this.paths.every((path) => path === SCRATCH_PATH))
  /** Nothing has been opened or pasted. */
  readonly isEmpty = $derived(this.isOnlyPasted && !this.contentOf(SCRATCH_PATH))

  constructor(services: Pick<Services, 'templateWorker'>) {
    this.worker = services.templateWorker({
      prepare: (api) => api.open(textsOf(this.current), this.options),
      onRestart: () => notices.show('The template worker stopped and was restarted. Your input is untouched.'),
      onProgress: (progress) => (this.loading = progress),
    })
  }

  on(event: ProjectEvent, listener: () => void) {
    this.#listeners[event].push(listener)
  }

  #emit(event: ProjectEvent) {
    for (const listener of this.#listeners[event]) listener()
  }

  get current(): ProjectFiles {
    return applied(this.data.files, this.data.edits)
  }

  get options() {
    return {
      env: readVariables(this.env),
      secrets: this.secretNames.split(/[\s,]+/).filter(Boolean),
      scratchPath: this.isScratch ? SCRATCH_PATH : undefined,
    }
  }

  contentOf(path: string) {
    return contentIn(this.data, path)
  }

  pathOfPipe(name: string) {
    return this.paths.find((path) => `/${path}`.endsWith(`/${name}.pipe`))
  }

  /** Shows a file. A pipe also becomes the one that is called. */
  select(path: string) {
    this.file = path
    if (isPipe(path)) this.pipe = path
    this.#emit('change')
  }

  selectPipe(name: string) {
    this.select(this.pathOfPipe(name) ?? this.pipe)
  }

  /** Use `Projects.switchTo`, which keeps the edits of the project that is left. */
  replace(data: ProjectData, file?: string, pipe = file) {
    this.#emit('leave')
    this.data = data
    this.file = file ?? this.#firstPipe()
    this.pipe = pipe ?? this.file
    this.#sendAll()
    this.#emit('open')
    this.#emit('change')
  }

  setOption(option: 'env' | 'secretNames', text: string) {
    this[option] = text
    this.#sendAll()
  }

  /** Creates, edits and deletes files in one step. */
  change(edits: Edits) {
    this.#update(withEdits(this.data, edits), Object.keys(edits))
  }

  /** Creates or edits. */
  write(path: string, content: Content) {
    this.change({ [path]: content })
  }

  /** False, and nothing is done, if there is no such file or the new path is taken. */
  rename(from: string, to: string): boolean {
    const content = this.contentOf(from)
    if (content === undefined || this.contentOf(to) !== undefined) return false
    if (this.pipe === from && isPipe(to)) this.pipe = to
    if (this.file === from) this.file = to
    this.change({ [from]: null, [to]: content })
    return true
  }

  /** Back to the file as it was opened or last saved. One that was made here goes. */
  revert(path: string) {
    this.change({ [path]: this.data.files[path] ?? null })
  }

  /** These are now what the disk holds. Whatever was typed since they were listed stays a change. */
  acceptAsSaved(changes: { path: string; content?: Content }[]) {
    const saved = Object.fromEntries(changes.map(({ path, content }) => [path, content ?? null]))
    this.#update(withSaved(this.data, saved), [])
  }

  /** The files become what the disk holds, in place of any edits to them. */
  takeFromDisk(found: Edits) {
    this.#update(withEdits(withSaved(this.data, found), found), Object.keys(found))
  }

  /** The worker follows an edit of a text by itself. It reads the project again only when files come or go. */
  #update(next: EditedFiles, paths: string[]) {
    const previous = this.data
    this.data = { ...previous, ...next, editedAt: Date.now() }
    const changed = paths.filter((path) => contentIn(previous, path) !== contentIn(next, path))
    const isEdit = (path: string) => [previous, next].every((each) => typeof contentIn(each, path) === 'string')
    if (changed.every(isEdit)) this.#sendEdits(changed)
    else {
      if (this.contentOf(this.pipe) === undefined) this.pipe = this.#firstPipe()
      if (this.contentOf(this.file) === undefined) this.file = this.pipe
      this.#sendAll()
    }
    this.#emit('change')
  }

  #sendEdits(paths: string[]) {
    for (const path of paths) {
      const text = this.contentOf(path) as string
      void this.worker.call((api) => api.edit(path, text))
    }
    if (paths.length > 0) this.revision++
  }

  #sendAll() {
    void this.worker.call((api) => api.open(textsOf(this.current), this.options))
    this.revision++
  }

  /** An endpoint if there is one, since a copy or a view is not what a request calls. */
  #firstPipe(): string {
    const pipes = this.paths.filter(isPipe)
    const firstOfType = (type?: string) => pipes.find((path) => pipeTypeOf(this.contentOf(path)) === type)
    const endpoint = pipes.find((path) => /(^|\/)endpoints\//.test(path)) ?? firstOfType('endpoint')
    return endpoint ?? firstOfType(undefined) ?? pipes[0] ?? this.paths[0] ?? SCRATCH_PATH
  }
}
