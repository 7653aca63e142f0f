import {
  isFileOfRows,
  isIgnoredFolder,
  isProjectFile,
  MAX_FILE_LENGTH,
  MAX_FIXTURE_BYTES,
} from '../../../lib/tinybird/datafile/paths.ts'
import type { Content } from '../project/changes.ts'
import type { OpenProject } from '../project/open-project.svelte.ts'

export type Access = 'read' | 'readwrite'

/** TypeScript's DOM types lack the parts that only Chromium has. */
export interface FolderHandle extends FileSystemDirectoryHandle {
  requestPermission?(options: { mode: Access }): Promise<PermissionState>
}

export interface Listing {
  files: Map<string, File>
  /** Files and folders that are there but could not be read, so nothing is known of them. */
  unread: string[]
}

export const nameOf = (root: FolderHandle) => root.name || 'Folder'

/** Whether a listing of the project would have this path. */
export const isListed = (root: FolderHandle, path: string) =>
  isProjectFile(`${nameOf(root)}/${path}`) && !path.split('/').some(isIgnoredFolder)

export async function list(root: FolderHandle, isWanted = (path: string) => isListed(root, path)): Promise<Listing> {
  const listing: Listing = { files: new Map(), unread: [] }
  async function visit(entry: FileSystemFileHandle | FileSystemDirectoryHandle, path: string) {
    try {
      if (entry.kind === 'directory') await walk(entry, `${path}/`)
      else if (isWanted(path)) listing.files.set(path, await entry.getFile())
    } catch {
      listing.unread.push(path)
    }
  }
  async function walk(folder: FileSystemDirectoryHandle, prefix: string) {
    const visits: Promise<void>[] = []
    for await (const [name, entry] of folder.entries()) {
      if (!isIgnoredFolder(name)) visits.push(visit(entry, prefix + name))
    }
    await Promise.all(visits)
  }
  await walk(root, '')
  return listing
}

/** The browser refuses `..` and separators in a name, so no path leads out of the folder. */
async function placeOf(root: FolderHandle, path: string, create = false) {
  const names = path.split('/')
  let parent: FileSystemDirectoryHandle = root
  for (const name of names.slice(0, -1)) parent = await parent.getDirectoryHandle(name, { create })
  return { parent, name: names.at(-1)! }
}

export async function fileAt(root: FolderHandle, path: string): Promise<File | undefined> {
  try {
    const { parent, name } = await placeOf(root, path)
    return await (await parent.getFileHandle(name)).getFile()
  } catch (cause) {
    if (cause instanceof DOMException && cause.name === 'NotFoundError') return undefined
    throw cause
  }
}

const UNLOCK_TRIES = 20
const UNLOCK_PAUSE_MS = 25

/** An aborted write may hold its lock a moment longer, and nothing tells us when it lets go. */
async function removeOnceUnlocked(parent: FileSystemDirectoryHandle, name: string) {
  for (let tries = 0; tries < UNLOCK_TRIES; tries++) {
    const [{ status }] = await Promise.allSettled([parent.removeEntry(name)])
    if (status === 'fulfilled') return
    await new Promise((resolve) => setTimeout(resolve, UNLOCK_PAUSE_MS))
  }
}

/** The browser swaps the new content in only once all of it is written. */
export async function write(root: FolderHandle, path: string, content: BufferSource | Blob, isNew: boolean) {
  const { parent, name } = await placeOf(root, path, true)
  const handle = await parent.getFileHandle(name, { create: true })
  let stream: FileSystemWritableFileStream | undefined
  try {
    stream = await handle.createWritable()
    await stream.write(content)
    await stream.close()
  } catch (cause) {
    await Promise.allSettled([stream?.abort()])
    if (isNew) await removeOnceUnlocked(parent, name)
    throw cause
  }
}

export async function remove(root: FolderHandle, path: string) {
  const { parent, name } = await placeOf(root, path)
  await parent.removeEntry(name)
}

export const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer())

/** Bytes that equal one of the `known` fixtures come back as that fixture, so that all content compares with `===`. */
export async function contentOf(
  { worker }: OpenProject,
  path: string,
  file: File,
  known: (Content | null | undefined)[],
): Promise<Content> {
  const isRows = isFileOfRows(path)
  if (file.size > (isRows ? MAX_FIXTURE_BYTES : MAX_FILE_LENGTH))
    throw new RangeError(`The file on disk is over ${isRows ? 100 : 5} MB, the limit.`)
  const bytes = await bytesOf(file)
  if (!isRows || known.some((each) => typeof each === 'string')) return worker.call((api) => api.textOnDisk(bytes))
  for (const each of known) {
    if (each instanceof Blob && each.size === bytes.length && indexedDB.cmp(await bytesOf(each), bytes) === 0)
      return each
  }
  return new Blob([bytes])
}
