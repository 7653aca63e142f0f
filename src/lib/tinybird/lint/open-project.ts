import { LoadedProject, type LoadOptions } from '../project/loaded-project.ts'
import { Texts, type Folder } from '../project/texts.ts'
import { lintNode } from './index.ts'

export type { Folder }

/** Reads the files of a folder that belong to its project, and lints them. It loads the parser only on need. */
export function openProject(folder: Folder, options: LoadOptions = {}): Promise<LoadedProject> {
  return new LoadedProject(new Texts(folder), { ...options, lint: lintNode }).readDefinitions()
}
