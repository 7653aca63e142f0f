import { createStore, delMany, get, getMany, keys, set, setMany } from 'idb-keyval'
import { messageOf } from '../../ui/notices.svelte.ts'
import { compiler } from './compiler.svelte.ts'
import { textsOf, type ProjectData } from './project.svelte.ts'

const FORMAT = 1

/** Written once for each project, under `files:<id>`. */
interface StoredFiles {
  format: number
  files: ProjectData['files']
  /** The files that are stored without their credentials. */
  redacted: string[]
}

/** Written on each edit, under `state:<id>`. */
export interface StoredState {
  format: number
  id: string
  name: string
  edits: ProjectData['edits']
  redacted: string[]
  file: string
  pipe: string
}

export const storage = $state<{ problem?: string; isSaving: boolean }>({ isSaving: false })

let database: ReturnType<typeof createStore> | undefined
const store = () => (database ??= createStore('tokenscope', 'projects'))

/** Runs one thing at a time. A failure is reported and changes nothing on screen. */
let queue: Promise<unknown> = Promise.resolve()
function inTurn<T>(task: () => Promise<T>): Promise<T | undefined> {
  const result = queue.then(task).catch((cause: unknown) => {
    const isFull = cause instanceof DOMException && cause.name === 'QuotaExceededError'
    storage.problem = isFull
      ? "This browser's storage is full."
      : `This browser's storage cannot be used (${messageOf(cause)}).`
    database = undefined
    return undefined
  })
  return (queue = result)
}

async function storable<Files extends ProjectData['files']>(files: Files): Promise<[Files, string[]]> {
  const redacted = await compiler.call((api) => api.redacted(textsOf(files)))
  return [{ ...files, ...redacted }, Object.keys(redacted)]
}

let waiting: { data: ProjectData; file: string; pipe: string } | undefined

/** Saves that are still waiting for the same project give way to this one. */
export function save(data: ProjectData, file: string, pipe: string) {
  if (waiting?.data.id === data.id) return void Object.assign(waiting, { data, file, pipe })
  const job = (waiting = { data, file, pipe })
  storage.isSaving = true
  void inTurn(async () => {
    if (waiting === job) waiting = undefined
    const { id, name, files } = job.data
    const [edits, redacted] = await storable(job.data.edits)
    const records: [string, StoredState | StoredFiles | string][] = [
      [`state:${id}`, { format: FORMAT, id, name, edits, redacted, file: job.file, pipe: job.pipe }],
      ['current', id],
    ]
    if (!(await keys(store())).includes(`files:${id}`)) {
      const [safe, redacted] = await storable(files)
      records.push([`files:${id}`, { format: FORMAT, files: safe, redacted }])
    }
    await setMany(records, store())
    storage.problem = undefined
  }).then(() => (storage.isSaving = waiting !== undefined))
}

export interface Restored extends Pick<StoredState, 'file' | 'pipe' | 'redacted'> {
  data: ProjectData
}

/** The project with this id, or the one that was open last. One in a later format is left as it is. */
export const load = (id?: string) =>
  inTurn(async (): Promise<Restored | 'too-new' | undefined> => {
    id ??= await get<string>('current', store())
    const [state, stored] = (await getMany([`state:${id}`, `files:${id}`], store())) as [StoredState?, StoredFiles?]
    if (!state || !stored) return undefined
    if (state.format > FORMAT || stored.format > FORMAT) return 'too-new'
    await set('current', id, store())
    const { name, edits, file, pipe } = state
    return {
      data: { id: state.id, name, edits, files: stored.files },
      file,
      pipe,
      redacted: [...new Set([...stored.redacted, ...state.redacted])],
    }
  })

export const listStored = () =>
  inTurn(async () => {
    const names = (await keys<string>(store())).filter((key) => key.startsWith('state:'))
    return (await getMany<StoredState>(names, store())).filter(
      (state): state is StoredState => state?.format === FORMAT,
    )
  })

export const forget = (id: string) => inTurn(() => delMany([`state:${id}`, `files:${id}`], store()))
