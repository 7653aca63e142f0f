import { mayBelong } from '../datafile/paths.ts'
import { LoadedProject, type LoadOptions } from '../project/loaded-project.ts'
import { lintNode } from './index.ts'

/** Files from anywhere: a disk, a git revision or memory. */
export interface Folder {
  paths: readonly string[]
  read(path: string): string | Uint8Array | undefined
}

/** Reads the files of a folder that belong to its project, and lints them. */
export async function openProject(folder: Folder, options: LoadOptions = {}): Promise<LoadedProject> {
  const files = folder.paths.filter(mayBelong).map((path) => [path, folder.read(path) ?? ''])
  return new LoadedProject(Object.fromEntries(files), { ...options, lint: lintNode })
}
