import { SvelteMap } from 'svelte/reactivity'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import { downloadProject, openProject } from '../actions.svelte.ts'
import { counted } from '../counted.ts'
import { project } from '../project.svelte.ts'
import { loadFolder, saveFolder, storedFolders } from '../store.svelte.ts'
import { Connection } from './connection.svelte.ts'
import { isListed, list, nameOf, type Access, type FolderHandle } from './folder.ts'
import { saveChanges } from './save.ts'

declare const showDirectoryPicker: ((options: { mode: Access }) => Promise<FolderHandle>) | undefined

/** By project, so that one that was set aside is still connected when it is reopened. */
const connections = new SvelteMap<string, Connection>()

export const disk = new (class {
  readonly connection = $derived(connections.get(project.data.id))
  readonly hasFolder = $derived(this.connection !== undefined || storedFolders.has(project.data.id))
  isBusy = $state(false)
  isComparing = $state(false)
})()

const cannotRead = (cause: unknown) =>
  cause instanceof DOMException && cause.name === 'NotFoundError'
    ? 'The folder was moved or deleted. Your edits are still here.'
    : `The folder cannot be read: ${messageOf(cause)}`

async function open(root: FolderHandle) {
  // The other files may show that it is a project of Tinybird's SDK.
  const { files, unread } = await list(
    root,
    (path) => isListed(root, path) || /tinybird/i.test(`${nameOf(root)}/${path}`),
  )
  const previous = project.data.id
  await openProject([...files].map(([path, file]) => [`${nameOf(root)}/${path}`, file]))
  if (unread.length > 0) notices.show(`Could not read ${unread.slice(0, 3).join(', ')}.`)
  const { id, name } = project.data
  if (id === previous || name !== nameOf(root)) return
  const read = [...files].filter(([path]) => path in project.data.files)
  connections.set(id, new Connection(root, read))
  await saveFolder(id, root)
}

/** `chooseCopy` is for a browser that has no picker, or refuses to show it. */
export async function pickFolder(chooseCopy: () => void) {
  if (typeof showDirectoryPicker === 'undefined') return chooseCopy()
  try {
    const root = await showDirectoryPicker({ mode: 'read' })
    await open(root).catch((cause: unknown) => notices.show(cannotRead(cause)))
  } catch (cause) {
    if (!(cause instanceof DOMException && cause.name === 'AbortError')) chooseCopy()
  }
}

export async function lookAtFolder(connection: Connection) {
  const known = connection.conflicts.map(({ path }) => path)
  await connection
    .inTurn(() => connection.refresh())
    .catch((cause: unknown) => (connection.problem = cannotRead(cause)))
  const conflict = connection.conflicts.find(({ path }) => !known.includes(path))
  if (conflict && !disk.isComparing)
    notices.show(`${conflict.path} changed both here and on disk.`, {
      label: 'Show the difference',
      run: () => (disk.isComparing = true),
    })
}

/** Asks for the access, and connects a project that came from storage. Says why if it cannot. */
async function connect(mode: Access): Promise<Connection | undefined> {
  const { id } = project.data
  const root: FolderHandle | undefined = disk.connection?.root ?? (await loadFolder(id))
  if (!root) throw new Error('this browser no longer has it. Open it again.')
  if (((await root.requestPermission?.({ mode })) ?? 'granted') !== 'granted') {
    const what = mode === 'read' ? 'read' : 'write to'
    notices.show(`The browser was not allowed to ${what} ${nameOf(root)}. Your edits are still here.`)
    return undefined
  }
  if (project.data.id !== id) return undefined
  if (disk.connection) return disk.connection
  const connection = new Connection(root)
  await connection.refresh({ isFromStorage: true })
  if (!connection.isOpen) return undefined
  connections.set(id, connection)
  return connection
}

async function withFolder(mode: Access, task?: (connection: Connection) => Promise<void>) {
  if (disk.isBusy) return
  disk.isBusy = true
  try {
    const connection = await connect(mode)
    if (!connection) return
    await task?.(connection)
    disk.isComparing = connection.conflicts.length > 0
  } catch (cause) {
    notices.show(cannotRead(cause))
  } finally {
    disk.isBusy = false
  }
}

export const reconnect = () => withFolder('read')

async function saveAndReport(connection: Connection) {
  const saved = await connection.inTurn(() => saveChanges(connection))
  const { failures, conflicts } = connection
  if (failures.length > 0)
    notices.show(`${counted(failures.length, 'file')} could not be saved. Your edits are still here.`)
  else if (conflicts.length === 0) notices.flash(`Saved ${counted(saved, 'file')}.`)
}

export async function saveToFolder() {
  if (!disk.hasFolder) {
    notices.show('This project is a copy, with no folder to save to.', {
      label: 'Download a zip',
      run: downloadProject,
    })
  } else if (project.changes.length === 0) notices.flash('Nothing to save.')
  else await withFolder('readwrite', saveAndReport)
}
