import { isDatafile } from '../../../lib/tinybird/datafile/paths.ts'
import type { OpenedFiles, ProjectFiles } from '../../../lib/tinybird/project/files.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import { newProject, type OpenProject, type ProjectData } from './open-project.svelte.ts'

export type GivenFile = [path: string, content: Blob]
type Worker = OpenProject['worker']

const FILES_PER_MESSAGE = 100
const MOST_NOTES = 3

/** The worker decides which files belong to a project. They go in batches, which keeps the page responsive. */
export async function readFiles(worker: Worker, given: GivenFile[]): Promise<OpenedFiles | undefined> {
  const read: OpenedFiles = { files: {}, notes: [] }
  try {
    for (let start = 0; start < given.length; start += FILES_PER_MESSAGE) {
      const batch = await worker.call((api) => api.openFiles(given.slice(start, start + FILES_PER_MESSAGE)))
      Object.assign(read.files, batch.files)
      read.notes.push(...batch.notes)
      read.sdkAdvice ??= batch.sdkAdvice
    }
  } catch (cause) {
    notices.show(messageOf(cause))
    return undefined
  }
  const { notes } = read
  const rest = notes.length > MOST_NOTES ? [`And ${notes.length - MOST_NOTES} more.`] : []
  if (notes.length > 0) notices.show([...notes.slice(0, MOST_NOTES), ...rest].join(' '))
  return read
}

/** Named after the folder that holds every file, or else after the one file that was given. */
function projectOf(files: ProjectFiles, given: GivenFile[]): ProjectData {
  const entries = Object.entries(files)
  const [folder] = /^[^/]+\//.exec(entries[0]![0]) ?? []
  if (folder && entries.every(([path]) => path.startsWith(folder))) {
    const inside = entries.map(([path, content]) => [path.slice(folder.length), content] as const)
    return newProject(folder.slice(0, -1), Object.fromEntries(inside))
  }
  return newProject(given.length === 1 ? given[0]![0].replace(/\.\w+$/, '') : 'Files', files)
}

/** Says why, if the files are no project. */
export async function readProject(worker: Worker, given: GivenFile[]): Promise<ProjectData | undefined> {
  const read = await readFiles(worker, given)
  if (!read) return undefined
  if (Object.keys(read.files).some(isDatafile)) return projectOf(read.files, given)
  notices.show(
    read.sdkAdvice ?? 'Nothing was opened, because we found no .pipe, .datasource, .incl or .connection file.',
  )
  return undefined
}
