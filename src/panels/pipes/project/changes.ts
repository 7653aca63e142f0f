import type { ProjectFiles } from '../../../lib/tinybird/project/files.ts'

export type Content = ProjectFiles[string]

/** By path, what a file holds now. `null` is a deleted file. */
export type Edits = Record<string, Content | null>

export type Change =
  { path: string; kind: 'changed' | 'new'; content: Content } | { path: string; kind: 'deleted'; content?: undefined }

/** The files as opened or last saved, and only what differs from them. */
export interface EditedFiles {
  files: ProjectFiles
  edits: Edits
}

export function contentIn({ files, edits }: EditedFiles, path: string): Content | undefined {
  if (Object.hasOwn(edits, path)) return edits[path] ?? undefined
  return Object.hasOwn(files, path) ? files[path] : undefined
}

export const textsOf = (files: Edits) =>
  Object.fromEntries(Object.entries(files).filter((entry): entry is [string, string] => typeof entry[1] === 'string'))

export const editCount = ({ edits }: Pick<EditedFiles, 'edits'>) => Object.keys(edits).length

export const deletedIn = ({ edits }: EditedFiles) => Object.keys(edits).filter((path) => edits[path] === null)

export function applied(files: ProjectFiles, edits: Edits): ProjectFiles {
  const result = { ...files }
  for (const [path, content] of Object.entries(edits)) {
    if (content === null) delete result[path]
    else result[path] = content
  }
  return result
}

const differing = (files: ProjectFiles, edits: Edits): Edits =>
  Object.fromEntries(Object.entries(edits).filter(([path, content]) => content !== (files[path] ?? null)))

export const withEdits = ({ files, edits }: EditedFiles, more: Edits): EditedFiles => ({
  files,
  edits: differing(files, { ...edits, ...more }),
})

/** Moves the baseline to `saved`. What each file holds now stays as it is. */
export function withSaved(before: EditedFiles, saved: Edits): EditedFiles {
  const held = Object.fromEntries(Object.keys(saved).map((path) => [path, contentIn(before, path) ?? null]))
  return withEdits({ files: applied(before.files, saved), edits: before.edits }, held)
}

export const changesOf = ({ files, edits }: EditedFiles): Change[] =>
  Object.keys(edits)
    .sort()
    .map((path) => {
      const content = edits[path] ?? undefined
      if (content === undefined) return { path, kind: 'deleted' }
      return { path, kind: path in files ? 'changed' : 'new', content }
    })
