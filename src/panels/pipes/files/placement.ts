import type { ProjectFiles } from '../../../lib/tinybird/project/files.ts'
import { isDatafile, isFixture, isTestFile } from '../../../lib/tinybird/datafile/paths.ts'
import type { Content } from '../project/changes.ts'
import { folderOf, nameOf } from './names.ts'

const USUAL_FOLDERS: Record<string, string> = {
  pipe: 'pipes/',
  datasource: 'datasources/',
  incl: 'includes/',
  connection: 'connections/',
}

function kindOf(path: string): string {
  if (isFixture(path)) return 'fixture'
  return isTestFile(path) ? 'test' : path.replace(/^.*\./, '').toLowerCase()
}

export const pipeTypeOf = (content?: Content) =>
  typeof content === 'string' ? /^TYPE[ \t]+["']?(\w+)/im.exec(content)?.[1]?.toLowerCase() : undefined

function commonestFolder(paths: string[]): string | undefined {
  const counts = new Map<string, number>()
  for (const folder of paths.map(folderOf)) counts.set(folder, (counts.get(folder) ?? 0) + 1)
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0]
}

/** Where an added file belongs: in place of the one with its name, or else among those most like it. */
export function placeFor(path: string, content: Content, files: ProjectFiles, openFile: string): string {
  const [name, kind] = [nameOf(path), kindOf(path)]
  const paths = Object.keys(files).sort()
  const ofKind = paths.filter((other) => kindOf(other) === kind)
  const namesakes = ofKind.filter((other) => nameOf(other).toLowerCase() === name.toLowerCase())
  if (namesakes.length > 0) return namesakes.includes(openFile) ? openFile : namesakes[0]!
  const ofType = ofKind.filter((other) => pipeTypeOf(files[other]!) === pipeTypeOf(content))
  const isFlat = paths.filter(isDatafile).every((other) => folderOf(other) === '')
  const usual = isFlat ? undefined : USUAL_FOLDERS[kind]
  return (commonestFolder(ofType) ?? commonestFolder(ofKind) ?? usual ?? folderOf(path)) + name
}
