import { SvelteMap } from 'svelte/reactivity'
import { isSourceFile, unreadableFixtureName } from '../../../lib/tinybird/datafile/paths.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import { counted, firstFew } from '../counted.ts'
import type { Pipes } from '../owners.ts'
import { Connection } from './connection.svelte.ts'
import { isListed, list, nameOf, type Access, type FolderHandle } from './folder.ts'
import { saveChanges } from './save.ts'

declare const showDirectoryPicker: ((options: { mode: Access }) => Promise<FolderHandle>) | undefined

type Owners = Pick<Pipes, 'project' | 'projects' | 'files'>

const cannotRead = (cause: unknown) =>
  cause instanceof DOMException && cause.name === 'NotFoundError'
    ? 'The folder was moved or deleted. Your edits are still here.'
    : `We can't read the folder: ${messageOf(cause)}`

/** Opens a folder, and saves to it where the browser allows that. */
export class Disk {
  isBusy = $state(false)
  isComparing = $state(false)
  /** The panel's input for a copy of a folder, while the panel is shown. */
  input?: HTMLInputElement
  /** By project, so that one that was set aside is still connected when it is reopened. */
  readonly #connections = new SvelteMap<string, Connection>()
  readonly #owners: Owners

  constructor(owners: Owners) {
    this.#owners = owners
  }

  get connection(): Connection | undefined {
    return this.#connections.get(this.#owners.project.id)
  }

  get hasFolder(): boolean {
    const { project, projects } = this.#owners
    return this.connection !== undefined || projects.store.withFolder.has(project.id)
  }

  async #open(root: FolderHandle) {
    const { project, projects } = this.#owners
    // Source files are only listed. The worker reads those that the SDK's definitions need.
    const isWanted = (path: string) => isListed(root, path) || isSourceFile(path) || !!unreadableFixtureName(path)
    const { files, unread } = await list(root, isWanted)
    const previous = project.id
    await this.#owners.files.openProject([...files].map(([path, file]) => [`${nameOf(root)}/${path}`, file]))
    if (unread.length > 0) notices.show(`We couldn't read ${firstFew(unread, 3)}.`)
    const { id, name } = project.data
    if (id === previous || name !== nameOf(root)) return
    const read = [...files].filter(([path]) => path in project.data.files)
    this.#connections.set(id, new Connection(project, root, read))
    await projects.store.saveFolder(id, root)
  }

  /** A browser that has no picker, or refuses to show it, gives a copy of the folder instead. */
  async pickFolder() {
    if (typeof showDirectoryPicker === 'undefined') return this.input?.click()
    try {
      const root = await showDirectoryPicker({ mode: 'read' })
      await this.#open(root).catch((cause: unknown) => notices.show(cannotRead(cause)))
    } catch (cause) {
      const isCancelled = cause instanceof DOMException && cause.name === 'AbortError'
      if (!isCancelled) this.input?.click()
    }
  }

  async lookAt(connection: Connection) {
    const known = connection.conflicts.map(({ path }) => path)
    await connection
      .inTurn(() => connection.refresh())
      .catch((cause: unknown) => (connection.problem = cannotRead(cause)))
    const conflict = connection.conflicts.find(({ path }) => !known.includes(path))
    if (conflict && !this.isComparing)
      notices.show(`${conflict.path} changed both here and on disk.`, {
        label: 'Show the difference',
        run: () => (this.isComparing = true),
      })
  }

  /** Asks for the access, and connects a project that came from storage. Says why if it cannot. */
  async #connect(mode: Access): Promise<Connection | undefined> {
    const { project, projects } = this.#owners
    const { id } = project
    const root: FolderHandle | undefined = this.connection?.root ?? (await projects.store.loadFolder(id))
    if (!root) throw new Error('this browser no longer has it. Open it again.')
    const permission = (await root.requestPermission?.({ mode })) ?? 'granted'
    if (permission !== 'granted') {
      const what = mode === 'read' ? 'read' : 'write to'
      notices.show(`The browser was not allowed to ${what} ${nameOf(root)}. Your edits are still here.`)
      return undefined
    }
    if (project.id !== id) return undefined
    if (this.connection) return this.connection
    const connection = new Connection(project, root)
    await connection.refresh({ isFromStorage: true })
    if (!connection.isOpen) return undefined
    this.#connections.set(id, connection)
    return connection
  }

  async #withFolder(mode: Access, task?: (connection: Connection) => Promise<void>) {
    if (this.isBusy) return
    this.isBusy = true
    try {
      const connection = await this.#connect(mode)
      if (!connection) return
      await task?.(connection)
      this.isComparing = connection.conflicts.length > 0
    } catch (cause) {
      notices.show(cannotRead(cause))
    } finally {
      this.isBusy = false
    }
  }

  reconnect() {
    return this.#withFolder('read')
  }

  async save() {
    const { project, files } = this.#owners
    if (!this.hasFolder) {
      const run = () => files.downloadZip()
      notices.show("This project is a copy, so there's no folder to save to.", { label: 'Download a zip', run })
    } else if (project.changes.length === 0) notices.flash('Nothing to save.')
    else await this.#withFolder('readwrite', saveAndReport)
  }
}

async function saveAndReport(connection: Connection) {
  const saved = await connection.inTurn(() => saveChanges(connection))
  const { failures, conflicts } = connection
  if (failures.length > 0)
    notices.show(`${counted(failures.length, 'file')} could not be saved. Your edits are still here.`)
  else if (conflicts.length === 0) notices.flash(`Saved ${counted(saved, 'file')}.`)
}
