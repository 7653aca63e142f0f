// Opens the files that a user gives the app, and packs them up again.
import { strToU8, unzipSync, zipSync, type UnzipFileInfo } from 'fflate'
import { withoutCredentials } from '../datafile/credentials.ts'
import {
  isConfigFile,
  isFileOfRows,
  isIgnoredFolder,
  isProjectFile,
  isSourceFile,
  MAX_FILE_LENGTH,
  MAX_FIXTURE_BYTES,
  resolvePath,
  unreadableFixtureName,
} from '../datafile/paths.ts'
import { readProjectFile } from './texts.ts'

/** Datafiles and tests are text. Fixtures stay unread until they are needed. */
export type ProjectFiles = Record<string, string | Blob>

export interface OpenedFiles {
  files: ProjectFiles
  /** About files that were left out or read with doubt. */
  notes: string[]
  /** Source files, unread. `pickSources` finds the few that the project needs. */
  sources: Record<string, Blob>
  /** The paths of fixtures in formats that we don't read. */
  unreadableFixtures: string[]
}

const MAX_ZIP_FILES = 20_000
const MAX_ZIP_BYTES = 500_000_000

const isYaml = (path: string) => /\.ya?ml$/i.test(path)
const isMereSource = (path: string) => isSourceFile(path) && !isConfigFile(path)

/** A fixture or a test that was given on its own goes to its usual folder. */
function placeOf(path: string): string {
  if (path.includes('/')) return path
  if (isFileOfRows(path)) return `fixtures/${path}`
  return isYaml(path) ? `tests/${path}` : path
}

/** The first name is that of the opened folder, which may start with a dot. */
const isIgnored = (path: string) =>
  path.split('/').slice(1).some(isIgnoredFolder) || /^(__MACOSX|node_modules)\//.test(path)

const isWanted = (path: string) => !isIgnored(path) && (isProjectFile(placeOf(path)) || isSourceFile(path))

class ZipTooLarge extends RangeError {}

/** Counts what is unpacked, and tells whether one more file stays within the limits. */
function zipBudget(): (entry: UnzipFileInfo) => boolean {
  let count = 0
  let size = 0
  return ({ originalSize }) => {
    count++
    size += originalSize
    return count <= MAX_ZIP_FILES && size <= MAX_ZIP_BYTES
  }
}

function unzip(name: string, bytes: Uint8Array, wants: (path: string) => boolean): [string, Blob][] {
  const hasRoom = zipBudget()
  const hasRoomForSource = zipBudget()
  function filter(entry: UnzipFileInfo) {
    const path = resolvePath('', entry.name)
    if (!wants(path)) return false
    // A large repository still opens. A source file that turns out to be missing gets a finding.
    if (isMereSource(path)) return entry.originalSize <= MAX_FILE_LENGTH && hasRoomForSource(entry)
    if (hasRoom(entry)) return true
    throw new ZipTooLarge(`${name} unpacks to more than 20,000 files or 500 MB, the limit.`)
  }
  try {
    const entries = Object.entries(unzipSync(bytes, { filter }))
    return entries.map(([path, content]) => [path, new Blob([content as BlobPart])])
  } catch (cause) {
    throw cause instanceof ZipTooLarge ? cause : new Error(`${name} is not a zip file that can be read.`, { cause })
  }
}

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer())

/** A file's content as the app holds it, and what the user should know of it. */
export async function readFile(path: string, blob: Blob): Promise<{ content?: string | Blob; note?: string }> {
  const isRows = isFileOfRows(path)
  if (blob.size > (isRows ? MAX_FIXTURE_BYTES : MAX_FILE_LENGTH)) {
    return { note: `${path} is left out: it is over ${isRows ? 100 : 5} MB, the limit.` }
  }
  const bytes = await bytesOf(blob).catch(() => undefined)
  if (!bytes) return { note: `${path} could not be read.` }
  // A copy, so that the project outlives changes to the file on disk.
  if (isRows) return { content: new Blob([bytes]) }
  const { text, finding } = readProjectFile(path, bytes)
  return { content: text, note: finding?.message }
}

/** Reads the files that belong to a Tinybird project, unpacking any zip among them. */
export async function openFiles(given: [path: string, content: Blob][]): Promise<OpenedFiles> {
  const opened: OpenedFiles = { files: {}, notes: [], sources: {}, unreadableFixtures: [] }
  function wants(path: string): boolean {
    if (unreadableFixtureName(path) && !isIgnored(path)) opened.unreadableFixtures.push(path)
    return isWanted(path)
  }
  async function unpack([path, blob]: [string, Blob]): Promise<[string, Blob][]> {
    return /^[^/]+\.zip$/i.test(path) ? unzip(path, await bytesOf(blob), wants) : [[path, blob]]
  }
  async function open([written, blob]: [string, Blob]) {
    const path = resolvePath('', written).replace(/^(\.\.\/)+/, '')
    if (!wants(path)) return
    if (isMereSource(path)) {
      opened.sources[path] = blob
      return
    }
    const { content, note } = await readFile(path, blob)
    if (content !== undefined) opened.files[placeOf(path)] = content
    if (note) opened.notes.push(note)
  }
  const unpacked = await Promise.all(given.map(unpack))
  await Promise.all(unpacked.flat().map(open))
  return opened
}

export async function zipFiles(files: ProjectFiles): Promise<Blob> {
  const entries = Object.entries(files).map(
    async ([path, content]) => [path, typeof content === 'string' ? strToU8(content) : await bytesOf(content)] as const,
  )
  return new Blob([zipSync(Object.fromEntries(await Promise.all(entries))) as BlobPart], { type: 'application/zip' })
}

/** The texts that hold a credential or a token, without it. */
export function redactedTexts(texts: Record<string, string>): Record<string, string> {
  const pairs = Object.entries(texts).map(([path, text]) => [path, withoutCredentials(text)] as const)
  return Object.fromEntries(pairs.filter(([path, text]) => text !== texts[path]))
}
