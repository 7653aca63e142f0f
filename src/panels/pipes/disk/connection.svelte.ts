import { isSourceFile } from '../../../lib/tinybird/datafile/paths.ts'
import { deletedIn, textsOf, type Content, type Edits } from '../project/changes.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'
import { contentOf, isListed, list, type FolderHandle, type Listing } from './folder.ts'

/** A file that changed both here and on disk. `null` is a file that is gone. */
export interface Conflict {
  path: string
  onDisk: Content | null
}

const stampOf = (file: File) => `${file.lastModified} ${file.size}`

/** Keeps one project in step with its folder. The project's baseline is the disk as the user last saw it. */
export class Connection {
  readonly project: OpenProject
  readonly root: FolderHandle
  conflicts = $state.raw<Conflict[]>([])
  /** Why the last Save left files unwritten. */
  failures = $state.raw<{ path: string; reason: string }[]>([])
  /** Why the folder cannot be read. */
  problem = $state<string>()
  /** What stood in for credentials in the stored copy. Undo can bring these back, so they are never forgotten. */
  placeholders: string[] = []

  readonly #projectId: string
  /** Of the files that need not be read again. */
  #stamps: Record<string, string | undefined>
  #queue: Promise<unknown> = Promise.resolve()

  constructor(project: OpenProject, root: FolderHandle, read: Iterable<[string, File]> = []) {
    this.project = project
    this.#projectId = project.id
    this.root = root
    this.#stamps = Object.fromEntries([...read].map(([path, file]) => [path, stampOf(file)]))
  }

  get isOpen() {
    return this.project.id === this.#projectId
  }

  inTurn<T>(task: () => Promise<T> | T): Promise<T> {
    const result = this.#queue.then(task)
    this.#queue = Promise.allSettled([result])
    return result
  }

  /** Of a repository's source files, only those that the project has. */
  #isWatched(path: string): boolean {
    const { files, edits } = this.project.data
    return isListed(this.root, path) || (isSourceFile(path) && (path in files || path in edits))
  }

  async #readChanged({ files, unread }: Listing): Promise<Edits> {
    const found: Edits = {}
    const { data } = this.project
    const isUnread = (path: string) => unread.some((each) => `${path}/`.startsWith(`${each}/`))
    for (const path of Object.keys(data.files)) {
      if (!files.has(path) && this.#isWatched(path) && !isUnread(path)) found[path] = null
    }
    const reads = [...files].map(async ([path, file]) => {
      if (this.#stamps[path] === stampOf(file)) return
      const shown = this.conflicts.find((conflict) => conflict.path === path)?.onDisk
      found[path] = await contentOf(this.project, path, file, [data.files[path], data.edits[path], shown])
    })
    // A file that cannot be read stays as it is here, and Save says why.
    await Promise.allSettled(reads)
    return found
  }

  /** The stored copy had no credentials. They come back from disk, into the baseline and into unsaved edits. */
  async #restoreCredentials(found: Edits): Promise<void> {
    if (!this.isOpen) return
    const { data } = this.project
    const stored = { files: textsOf(data.files), edits: textsOf(data.edits), deleted: deletedIn(data) }
    const restored = await this.project.worker.call((api) => api.restoreCredentials(stored, textsOf(found)))
    this.placeholders.push(...restored.placeholders)
    // The user typed in the meantime.
    if (this.project.data !== data) return this.#restoreCredentials(found)
    this.project.acceptAsSaved(restored.unchanged)
    this.project.change(restored.edits)
  }

  /** Takes what changed on disk, unless it changed here too. Call it in turn. */
  async refresh({ isFromStorage = false } = {}) {
    const listing = await list(this.root, (path) => this.#isWatched(path))
    const found = await this.#readChanged(listing)
    if (isFromStorage) await this.#restoreCredentials(found)
    if (!this.isOpen) return
    const { files, edits } = this.project.data
    const taken: Edits = {}
    const conflicts: Conflict[] = []
    for (const [path, onDisk] of Object.entries(found)) {
      const file = listing.files.get(path)
      this.#stamps[path] = file && stampOf(file)
      if (onDisk === (files[path] ?? null)) continue
      if (!(path in edits) || edits[path] === onDisk) taken[path] = onDisk
      else conflicts.push({ path, onDisk })
    }
    if (Object.keys(taken).length > 0) this.project.takeFromDisk(taken)
    this.conflicts = this.conflicts.filter(({ path }) => path in edits && !this.#isWatched(path))
    for (const conflict of conflicts) this.addConflict(conflict)
    this.problem = undefined
  }

  addConflict(conflict: Conflict) {
    this.#stamps[conflict.path] = undefined
    const others = this.conflicts.filter(({ path }) => path !== conflict.path)
    this.conflicts = [...others, conflict].sort((a, b) => a.path.localeCompare(b.path))
  }

  /** Keeping ours writes nothing: it only lets Save replace the version that was shown. */
  resolve({ path, onDisk }: Conflict, side: 'ours' | 'disk') {
    return this.inTurn(() => {
      if (!this.isOpen) return
      if (side === 'disk') this.project.takeFromDisk({ [path]: onDisk })
      else this.project.acceptAsSaved([{ path, content: onDisk ?? undefined }])
      this.conflicts = this.conflicts.filter((conflict) => conflict.path !== path)
    })
  }
}
