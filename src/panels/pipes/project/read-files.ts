import {
  isConfigFile,
  isDatafile,
  isDatasourceFile,
  isFixture,
  isScript,
  READABLE_FORMATS,
  stemOf,
  unreadableFixtureName,
} from '../../../lib/tinybird/datafile/paths.ts'
import type { OpenedFiles, ProjectFiles } from '../../../lib/tinybird/project/files.ts'
import { messageOf, notices } from '../../../ui/notices.svelte.ts'
import { newProject, type OpenProject, type ProjectData } from './open-project.svelte.ts'

export type GivenFile = [path: string, content: Blob]
type Worker = OpenProject['worker']

interface ReadFiles extends Pick<OpenedFiles, 'files' | 'notes'> {
  /** Why they are no project that can be read, where that is known. */
  refusal?: string
}

const FILES_PER_MESSAGE = 100
const MOST_NOTES = 3
const NOTHING_FOUND =
  'Nothing was opened, because we found no .pipe, .datasource, .incl or .connection file, and no SDK definition.'

/** Only where a data source is left without rows, since a repository has fixtures for other things too. */
function missedFixtureNotes({ files, unreadableFixtures }: OpenedFiles): string[] {
  const paths = Object.keys(files)
  const filled = new Set(paths.filter(isFixture).map(stemOf))
  const datasources = paths.filter(isDatasourceFile).map(stemOf)
  const empty = new Set(datasources.filter((name) => !filled.has(name)))
  return unreadableFixtures
    .filter((path) => empty.has(unreadableFixtureName(path)!))
    .map((path) => `${path} is left out, because files of that kind aren't read. ${READABLE_FORMATS}`)
}

/** They go in batches, which keeps the page responsive. */
async function openInBatches(worker: Worker, given: GivenFile[]): Promise<OpenedFiles> {
  const opened: OpenedFiles = { files: {}, notes: [], sources: {}, unreadableFixtures: [] }
  for (let start = 0; start < given.length; start += FILES_PER_MESSAGE) {
    const batch = await worker.call((api) => api.openFiles(given.slice(start, start + FILES_PER_MESSAGE)))
    Object.assign(opened.files, batch.files)
    Object.assign(opened.sources, batch.sources)
    opened.notes.push(...batch.notes)
    opened.unreadableFixtures.push(...batch.unreadableFixtures)
  }
  opened.notes.push(...missedFixtureNotes(opened))
  return opened
}

async function withSources(worker: Worker, { files, notes, sources }: OpenedFiles): Promise<ReadFiles> {
  if (Object.keys(sources).length === 0) return { files, notes }
  const picked = await worker.call((api) => api.pickSources(files, sources))
  return { files: { ...files, ...picked.files }, notes: [...notes, ...picked.notes], refusal: picked.refusal }
}

/** The worker decides which files belong to a project. */
export async function readFiles(worker: Worker, given: GivenFile[]): Promise<ReadFiles | undefined> {
  let read: ReadFiles
  try {
    read = await withSources(worker, await openInBatches(worker, given))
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
  const mayDefine = (path: string) => isDatafile(path) || (isScript(path) && !isConfigFile(path))
  if (!read.refusal && Object.keys(read.files).some(mayDefine)) return projectOf(read.files, given)
  notices.show(read.refusal ?? NOTHING_FOUND)
  return undefined
}
