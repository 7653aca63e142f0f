import { fileOf, isConfigFile, isScript, stemOf } from '../../../lib/tinybird/datafile/paths.ts'
import type { ProjectFiles } from '../../../lib/tinybird/project/files.ts'
import { notices } from '../../../ui/notices.svelte.ts'
import type { Progress } from '../../../workers/serve.ts'
import type { TemplateApi } from '../../../workers/template.worker.ts'
import { pipeTypeOf } from '../files/placement.ts'
import type { Client, Services } from '../services.ts'
import { applied, changesOf, contentIn, textsOf, withEdits, withSaved } from './changes.ts'
import type { Content, EditedFiles, Edits } from './changes.ts'
import { SdkDefinitions } from './sdk-definitions.svelte.ts'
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
  /** The path of the pipe that the request goes to. That of an SDK definition is like `defs.ts#top.pipe`. */
  pipe = $state(SCRATCH_PATH)
  /** `NAME=value` lines. Never stored, since the values may be secrets. */
  env = $state('')
  secretNames = $state('')
  /** Changes whenever the worker's copy does. */
  revision = $state(0)
  /** How far the worker is with reading the project. */
  loading = $state.raw<Progress>()
  readonly worker: Client<TemplateApi>
  readonly definitions = new SdkDefinitions()
  /** Where the user last put the cursor, in the file of the editor. */
  #cursor = 0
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

  /** The text of the file that the called pipe is written in. */
  get pipeSource() {
    return this.contentOf(fileOf(this.pipe))
  }

  get pipeName(): string {
    return this.definitions.calledBy(this.pipe)?.name ?? stemOf(this.pipe)
  }

  pathOfPipe(name: string) {
    const defined = this.definitions.pipes.find((each) => each.name === name)
    if (defined) return defined === this.definitions.calledBy(this.pipe) ? this.pipe : defined.path
    return this.paths.find((path) => `/${path}`.endsWith(`/${name}.pipe`))
  }

  /** Shows a file. A pipe also becomes the one that is called. */
  select(path: string) {
    this.file = fileOf(path)
    if (isPipe(path)) this.pipe = path
    else if (fileOf(this.pipe) !== path) this.pipe = this.definitions.calledBy(path)?.path ?? this.pipe
    this.#emit('change')
  }

  /** In a source file of the SDK, the pipe at the cursor is the one that is called. */
  moveCursor(offset: number, isTyping: boolean) {
    this.#cursor = offset
    // While the user types, the definitions' ranges are out of date.
    const pointed = isTyping ? undefined : this.definitions.pipeAt(this.file, offset)
    if (pointed && pointed !== this.definitions.calledBy(this.pipe)) this.select(pointed.path)
  }

  selectPipe(name: string) {
    this.select(this.pathOfPipe(name) ?? this.pipe)
  }

  /** Use `Projects.switchTo`, which keeps the edits of the project that is left. */
  replace(data: ProjectData, file?: string, pipe = file) {
    this.#emit('leave')
    this.data = data
    this.definitions.all = []
    this.#cursor = 0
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
      if (this.pipeSource === undefined) this.pipe = this.#firstPipe()
      if (this.contentOf(this.file) === undefined) this.file = fileOf(this.pipe)
      this.#sendAll()
    }
    this.#emit('change')
  }

  #sendEdits(paths: string[]) {
    for (const path of paths) {
      const text = this.contentOf(path) as string
      void this.worker.call((api) => api.edit(path, text))
    }
    if (paths.length > 0) this.#revise()
  }

  #sendAll() {
    void this.worker.call((api) => api.open(textsOf(this.current), this.options))
    this.#revise()
  }

  #revise() {
    this.revision++
    const pasted = this.isScratch ? this.contentOf(SCRATCH_PATH) : undefined
    const mayDefine = this.paths.some(isScript) || (typeof pasted === 'string' && /\bdefine[A-Z]/.test(pasted))
    if (mayDefine || this.definitions.all.length > 0) void this.#readDefinitions()
  }

  async #readDefinitions() {
    const { revision } = this
    const all = await this.worker.call((api) => api.sdkDefinitions()).catch(() => undefined)
    if (!all || revision !== this.revision) return
    this.definitions.all = all
    if (!isPipe(this.pipe)) this.#openFirstDefinition()
    else if (this.pipe !== fileOf(this.pipe) && !this.definitions.find(this.pipe)) this.#replaceLostDefinition()
  }

  /** A project of the SDK opens on a source file, since its pipes aren't known yet. */
  #openFirstDefinition() {
    const first = this.definitions.calledBy(this.pipe) ?? this.definitions.first
    if (!first) return
    if (this.file === this.pipe) this.file = fileOf(first.path)
    this.pipe = first.path
  }

  /** The called definition was renamed or removed. While its file has a syntax error, it may yet come back. */
  #replaceLostDefinition() {
    const file = fileOf(this.pipe)
    const next = this.definitions.pipeAt(this.file, this.#cursor) ?? this.definitions.calledBy(file)
    if (next) this.pipe = next.path
    else if (isPipe(file)) this.pipe = file
  }

  /** An endpoint if there is one, since a copy or a view is not what a request calls. */
  #firstPipe(): string {
    const pipes = this.paths.filter(isPipe)
    const firstOfType = (type?: string) => pipes.find((path) => pipeTypeOf(this.contentOf(path)) === type)
    const endpoint = pipes.find((path) => /(^|\/)endpoints\//.test(path)) ?? firstOfType('endpoint')
    const script = this.paths.find((path) => isScript(path) && !isConfigFile(path))
    return endpoint ?? firstOfType(undefined) ?? pipes[0] ?? script ?? this.paths[0] ?? SCRATCH_PATH
  }
}
