// The formats of what is stored of a project. docs/reference/privacy-and-limits.md lists them.
import type { RememberedRequest } from '../request/request-memory.ts'
import type { Edits } from './changes.ts'

/** A fixture is a Blob, or its bytes in a browser that won't store Blobs. */
export type StoredContents = Record<string, string | Blob | ArrayBuffer | null>

/** Written when a project is opened or saved to disk, under `files:<id>`. */
export interface StoredFiles {
  format: number
  files: StoredContents
  /** The files that are stored without their credentials. */
  redacted: string[]
}

/** Written on each edit, under `state:<id>`. */
export interface StoredState {
  format: number
  id: string
  name: string
  edits: StoredContents
  editedAt?: number
  redacted: string[]
  file: string
  pipe: string
}

export interface StoredRequest extends RememberedRequest {
  /** Whether a parameter was left out as a secret. */
  isRedacted: boolean
}

/** Written on each change of a request, under `requests:<id>`. */
export interface StoredRequests {
  format: number
  /** By the pipe's path, the one that was used last at the end. */
  pipes: Record<string, StoredRequest>
}

export const NEWEST_FORMAT = { files: 2, state: 3, requests: 1, preferences: 1 }

export const keysOf = (id: string) => [`state:${id}`, `files:${id}`, `requests:${id}`, `folder:${id}`]

const holdsBytes = (contents: StoredContents) => Object.values(contents).some((each) => each instanceof ArrayBuffer)

// Each record gets the oldest format that can hold it, so that earlier releases can still open it.
export const formatOfFiles = (files: StoredContents) => (holdsBytes(files) ? 2 : 1)

export function formatOfState(edits: StoredContents): number {
  if (holdsBytes(edits)) return 3
  return Object.values(edits).every((each) => typeof each === 'string') ? 1 : 2
}

/** Two states with the same signature hold the same work. */
export const signatureOf = ({ edits, editedAt }: Pick<StoredState, 'edits' | 'editedAt'>) =>
  JSON.stringify([edits, editedAt])

export async function withBytes(contents: StoredContents): Promise<StoredContents> {
  const result = { ...contents }
  for (const [path, content] of Object.entries(contents)) {
    if (content instanceof Blob) result[path] = await content.arrayBuffer()
  }
  return result
}

export function withBlobs(contents: StoredContents): Edits {
  const asBlob = (content: StoredContents[string]) => (content instanceof ArrayBuffer ? new Blob([content]) : content)
  return Object.fromEntries(Object.entries(contents).map(([path, content]) => [path, asBlob(content)]))
}
