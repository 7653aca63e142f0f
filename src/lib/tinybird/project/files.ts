import { strToU8, unzipSync, zipSync } from 'fflate'
import { withoutCredentials } from '../datafile/credentials.ts'
import {
  isDatafile,
  isDeclarationsFile,
  isFileOfRows,
  isIgnoredFolder,
  isProjectFile,
  MAX_FILE_LENGTH,
  MAX_FIXTURE_BYTES,
  resolvePath,
} from '../datafile/paths.ts'
import { readProjectFile } from './loaded-project.ts'
import { isOfSdk, mayBeOfSdk, SDK_FIX, SDK_PROJECT } from './sdk.ts'

/** Datafiles and tests are text. Fixtures stay unread until they are needed. */
export type ProjectFiles = Record<string, string | Blob>

export interface OpenedFiles {
  files: ProjectFiles
  /** About files that were left out or read with doubt. */
  notes: string[]
  /** What to say if there is no datafile, where a file of the TypeScript SDK was among them. */
  sdkAdvice?: string
}

const MAX_ZIP_FILES = 20_000
const MAX_ZIP_BYTES = 500_000_000

function isWanted(path: string): boolean {
  const isLoose = !path.includes('/') && (isFileOfRows(path) || /\.ya?ml$/i.test(path))
  return (
    !path.split('/').slice(1).some(isIgnoredFolder) &&
    !/^(__MACOSX|node_modules)\//.test(path) &&
    (isProjectFile(path) || isLoose || mayBeOfSdk(path))
  )
}

function unzip(name: string, bytes: Uint8Array): [string, Blob][] {
  let [count, size] = [0, 0]
  const filter = (entry: { name: string; originalSize: number }) => {
    if (!isWanted(resolvePath('', entry.name))) return false
    count++
    size += entry.originalSize
    if (count > MAX_ZIP_FILES || size > MAX_ZIP_BYTES) {
      throw new RangeError(`${name} unpacks to more than 20,000 files or 500 MB, the limit.`)
    }
    return true
  }
  try {
    return Object.entries(unzipSync(bytes, { filter })).map(([path, content]) => [
      path,
      new Blob([content as BlobPart]),
    ])
  } catch (cause) {
    throw cause instanceof RangeError && /limit/.test(cause.message)
      ? cause
      : new Error(`${name} is not a zip file that can be read.`, { cause })
  }
}

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer())

async function readOne(path: string, blob: Blob, opened: OpenedFiles) {
  const { files, notes } = opened
  if (mayBeOfSdk(path)) {
    if (isOfSdk(path, await blob.slice(0, MAX_FILE_LENGTH).text())) opened.sdkAdvice = `${SDK_PROJECT} ${SDK_FIX}`
    return
  }
  const isData = isFileOfRows(path)
  if (blob.size > (isData ? MAX_FIXTURE_BYTES : MAX_FILE_LENGTH)) {
    notes.push(`${path} is left out: it is over ${isData ? 100 : 5} MB, the limit.`)
    return
  }
  const bytes = await bytesOf(blob)
  // A copy, so that the project outlives changes to the file on disk.
  if (isData) {
    files[path.includes('/') ? path : `fixtures/${path}`] = new Blob([bytes])
    return
  }
  const { text, finding } = readProjectFile(path, bytes)
  const isInPlace = isDatafile(path) || isDeclarationsFile(path) || path.includes('/')
  if (text !== undefined) files[isInPlace ? path : `tests/${path}`] = text
  if (finding) notes.push(finding.message)
}

/** Reads the files that belong to a Tinybird project, unpacking any zip among them. */
export async function openFiles(given: [path: string, content: Blob][]): Promise<OpenedFiles> {
  const opened: OpenedFiles = { files: {}, notes: [] }
  const unpacked = await Promise.all(
    given.map(async ([path, blob]) =>
      /^[^/]+\.zip$/i.test(path) ? unzip(path, await bytesOf(blob)) : [[path, blob] as const],
    ),
  )
  await Promise.all(
    unpacked.flat().map(async ([written, blob]) => {
      const path = resolvePath('', written).replace(/^(\.\.\/)+/, '')
      if (isWanted(path)) await readOne(path, blob, opened).catch(() => opened.notes.push(`${path} could not be read.`))
    }),
  )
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
