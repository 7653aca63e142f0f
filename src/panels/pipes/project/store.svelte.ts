import { SvelteSet } from 'svelte/reactivity'
import type { Database } from '../services.ts'
import { editCount, textsOf, type Edits } from './changes.ts'
import type { ProjectData } from './open-project.svelte.ts'
import { formatOfFiles, formatOfState, keysOf, NEWEST_FORMAT, signatureOf, withBlobs, withBytes } from './records.ts'
import type { StoredContents, StoredFiles, StoredRequest, StoredRequests, StoredState } from './records.ts'

export interface Snapshot {
  data: ProjectData
  file: string
  pipe: string
}

/** Where a project of this tab is stored. It moves to a copy if another tab writes there. */
export interface Place {
  id: string
  /** Where it was at first. */
  origin: string
}

/** A place, and what this tab last saw there. */
interface KnownPlace extends Place {
  signature: string
  data: ProjectData
}

export type Records = [key: string, value: unknown][]

interface Hooks {
  /** Gives the texts that hold a credential, without it. */
  redact(texts: Record<string, string>): Promise<Record<string, string>>
  /** New edits were stored. `taken` is the former place, if another tab had written there. */
  onEdited(project: string, taken?: string): void
}

function describeFailure(cause: unknown): string {
  const isFull = cause instanceof DOMException && cause.name === 'QuotaExceededError'
  return isFull ? "This browser's storage is full." : "This browser won't let Tokenscope store projects."
}

/** Projects in the browser's database. It does one thing at a time, and a failure changes nothing on screen. */
export class ProjectStore {
  problem = $state<string>()
  isSaving = $state(false)
  /** The projects that have a folder's handle stored. */
  readonly withFolder = new SvelteSet<string>()
  readonly #database: Database
  readonly #hooks: Hooks
  readonly #places = new Map<string, KnownPlace>()
  #queue: Promise<unknown> = Promise.resolve()
  #waiting?: Snapshot

  constructor(database: Database, hooks: Hooks) {
    this.#database = database
    this.#hooks = hooks
  }

  #inTurn<T>(task: () => Promise<T>): Promise<T | undefined> {
    const result = this.#queue.then(task).catch((cause: unknown) => {
      this.problem = describeFailure(cause)
      return undefined
    })
    this.#queue = result
    return result
  }

  async #get<T>(key: string) {
    const [value] = await this.#database.getMany([key])
    return value as T | undefined
  }

  read<T>(key: string) {
    return this.#inTurn(() => this.#get<T>(key))
  }

  write(records: Records) {
    return this.#inTurn(() => this.#database.setMany(records))
  }

  placeOf(project: string): Place {
    const { id = project, origin = project } = this.#places.get(project) ?? {}
    return { id, origin }
  }

  /** Saves that are still waiting for the same project give way to this one. */
  save(snapshot: Snapshot) {
    if (this.#waiting?.data.id === snapshot.data.id) {
      Object.assign(this.#waiting, snapshot)
      return
    }
    this.#waiting = snapshot
    this.isSaving = true
    const saving = this.#inTurn(() => {
      if (this.#waiting === snapshot) this.#waiting = undefined
      return this.#save(snapshot)
    })
    void saving.then(() => (this.isSaving = this.#waiting !== undefined))
  }

  async #save(snapshot: Snapshot) {
    const { data } = snapshot
    const known = this.#places.get(data.id)
    const former = this.placeOf(data.id)
    const stored = await this.#get<StoredState>(`state:${former.id}`)
    const isTaken = stored !== undefined && signatureOf(stored) !== known?.signature
    const isEdited = known ? known.data !== data : editCount(data) > 0
    // Choosing another file is no reason to make a copy.
    if (isTaken && known && !isEdited) return

    const id = isTaken ? crypto.randomUUID() : former.id
    const hasFiles = known?.data.files === data.files && (await this.#database.keys()).includes(`files:${id}`)
    // WebKit refuses Blobs in a private window, but it takes their bytes.
    const signature = await this.#put(id, snapshot, hasFiles).catch(() => this.#put(id, snapshot, false, withBytes))
    if (isTaken && this.withFolder.has(data.id))
      await this.#database.setMany([[`folder:${id}`, await this.#get(`folder:${former.id}`)]])
    this.#places.set(data.id, { id, origin: former.origin, signature, data })
    this.problem = undefined
    if (isEdited) this.#hooks.onEdited(data.id, isTaken ? former.id : undefined)
  }

  async #put(id: string, { data, file, pipe }: Snapshot, hasFiles: boolean, convert?: typeof withBytes) {
    const storable = async (contents: Edits): Promise<[StoredContents, string[]]> => {
      const redacted = await this.#hooks.redact(textsOf(contents))
      const safe = { ...contents, ...redacted }
      return [(await convert?.(safe)) ?? safe, Object.keys(redacted)]
    }
    const { name, editedAt } = data
    const [edits, redacted] = await storable(data.edits)
    const state: StoredState = { format: formatOfState(edits), id, name, edits, editedAt, redacted, file, pipe }
    const records: Records = []
    if (!hasFiles) {
      const [files, redacted] = await storable(data.files)
      records.push([`files:${id}`, { format: formatOfFiles(files), files, redacted } satisfies StoredFiles])
    }
    await this.#database.setMany([...records, [`state:${id}`, state], ['current', id]])
    return signatureOf(state)
  }

  /** The project stored under this id, or the one that was open last. One in a later format is left as it is. */
  load(wanted?: string) {
    return this.#inTurn(async (): Promise<(Snapshot & { redacted: string[] }) | 'too-new' | undefined> => {
      const id = wanted ?? (await this.#get<string>('current'))
      const records = await this.#database.getMany([`state:${id}`, `files:${id}`])
      const [state, stored] = records as [StoredState?, StoredFiles?]
      if (!id || !state || !stored) return undefined
      if (state.format > NEWEST_FORMAT.state || stored.format > NEWEST_FORMAT.files) return 'too-new'
      const { name, editedAt, file, pipe } = state
      const data = {
        // This tab may hold another version of it.
        id: this.#places.has(id) ? crypto.randomUUID() : id,
        name,
        editedAt,
        edits: withBlobs(state.edits),
        files: withBlobs(stored.files) as ProjectData['files'],
      }
      if ((await this.#database.keys()).includes(`folder:${id}`)) this.withFolder.add(data.id)
      this.#places.set(data.id, { id, origin: id, signature: signatureOf(state), data })
      return { data, file, pipe, redacted: [...new Set([...stored.redacted, ...state.redacted])] }
    })
  }

  list() {
    return this.#inTurn(async () => {
      const keys = (await this.#database.keys()).filter((key) => key.startsWith('state:'))
      const states = (await this.#database.getMany(keys)) as (StoredState | undefined)[]
      return states.filter((state): state is StoredState => state !== undefined && state.format <= NEWEST_FORMAT.state)
    })
  }

  /** Deletes a project if `mayGo` says so of its state. Gives the records, which `write` can put back. */
  #remove(project: string, mayGo: (state: StoredState) => boolean) {
    return this.#inTurn(async (): Promise<Records> => {
      const keys = keysOf(this.placeOf(project).id)
      const values = await this.#database.getMany(keys)
      if (values[0] && !mayGo(values[0] as StoredState)) return []
      await this.#database.deleteMany(keys)
      return keys.flatMap((key, i): Records => (values[i] === undefined ? [] : [[key, values[i]]]))
    })
  }

  /** Leaves a project that has stored edits, which may be another tab's. */
  forgetUnedited(project: string) {
    return this.#remove(project, (state) => Object.keys(state.edits).length === 0)
  }

  /** Leaves what another tab has written there since this one looked. */
  discard(project: string) {
    return this.#remove(project, (state) => {
      const known = this.#places.get(project)
      return !known || known.signature === signatureOf(state)
    })
  }

  forgetAll() {
    return this.#inTurn(() => this.#database.clear())
  }

  saveFolder(project: string, folder: FileSystemDirectoryHandle) {
    return this.#inTurn(async () => {
      await this.#database.setMany([[`folder:${this.placeOf(project).id}`, folder]])
      this.withFolder.add(project)
    })
  }

  loadFolder(project: string) {
    return this.#inTurn(() => this.#get<FileSystemDirectoryHandle>(`folder:${this.placeOf(project).id}`))
  }

  loadRequests(project: string) {
    return this.#inTurn(async () => {
      const stored = await this.#get<StoredRequests>(`requests:${this.placeOf(project).id}`)
      return stored?.format === NEWEST_FORMAT.requests ? stored.pipes : undefined
    })
  }

  /** Only a stored project has stored requests, so that they go when it does. */
  saveRequest(project: string, pipe: string, request: StoredRequest) {
    return this.#inTurn(async () => {
      if (!this.#places.has(project)) return
      const key = `requests:${this.placeOf(project).id}`
      const stored = await this.#get<StoredRequests>(key)
      if (stored && stored.format !== NEWEST_FORMAT.requests) return
      const { [pipe]: _, ...others } = stored?.pipes ?? {}
      await this.#database.setMany([[key, { format: NEWEST_FORMAT.requests, pipes: { ...others, [pipe]: request } }]])
    })
  }
}
