import { error, warning, type Finding } from '../../finding.ts'
import { decodeFile, withUnixLineEnds } from '../../text/file.ts'
import { MAX_FILE_LENGTH, resolvePath } from '../datafile/paths.ts'
import { at, startOf } from '../datafile/source.ts'

type Content = string | Uint8Array

/** Files from anywhere: a disk, a git revision or memory. */
export interface Folder {
  paths: readonly string[]
  /** Called only for the files that are needed, and once for each. */
  read(path: string): Content | undefined
  /** Asked for an include that is not among the paths. */
  readMissing?(path: string): Content | undefined
}

export const folderWith = (files: Record<string, Content>): Folder => ({
  paths: Object.keys(files),
  read: (path) => files[path],
})

/** A string stays as it is, so that ranges refer to the caller's own text. */
function decode(path: string, content: Content): { text?: string; finding?: Finding } {
  const problem = (finding: Finding) => at(startOf(path), finding)
  if (content.length > MAX_FILE_LENGTH) {
    return { finding: problem(error('input-too-large', `${path} is over 5 MB, the limit for a project's file.`)) }
  }
  const { text, doubt } = decodeFile(content)
  if (doubt === 'binary') return { finding: problem(error('file-unreadable', `${path} is not a text file.`)) }
  if (!doubt) return { text: typeof content === 'string' ? content : text }
  const message = `${path} is not UTF-8. It was read as Windows-1252, so accented letters may be wrong.`
  return { text, finding: problem(warning('file-encoding', message, 'Save it as UTF-8.')) }
}

/** A file as an editor holds it, with LF line ends and no byte order mark, or else why it has no text. */
export function readProjectFile(path: string, content: Content): { text?: string; finding?: Finding } {
  const { text, finding } = decode(path, content)
  return { text: text && withUnixLineEnds(text.replace(/^\uFEFF+/, '')), finding }
}

const isResourceFork = (path: string) => /(^|[\\/])\._/.test(path)

/** A folder's files as text. Any file may be an include or an import, so each is decoded when it is first asked for. */
export class Texts {
  /** As they were given, sorted. */
  readonly paths: string[]
  readonly #folder: Folder
  /** By normalized path, like the two maps below. */
  readonly #given: Map<string, string>
  readonly #texts = new Map<string, string | undefined>()
  readonly #problems = new Map<string, Finding>()

  constructor(folder: Folder) {
    this.#folder = folder
    this.paths = folder.paths.filter((path) => !isResourceFork(path)).sort()
    this.#given = new Map(this.paths.map((path) => [resolvePath('', path), path]))
  }

  /** About the files that were read. */
  get findings(): Finding[] {
    return [...this.#problems.values()]
  }

  /** The path as it was given, if the folder has such a file. */
  find(path: string): string | undefined {
    return this.#given.get(resolvePath('', path))
  }

  read(path: string): string | undefined {
    const key = resolvePath('', path)
    if (!this.#texts.has(key)) {
      const given = this.#given.get(key)
      const content = given === undefined ? this.#folder.readMissing?.(key) : this.#folder.read(given)
      const { text, finding } = content === undefined ? {} : decode(given ?? key, content)
      this.#texts.set(key, text)
      if (finding) this.#problems.set(key, finding)
    }
    return this.#texts.get(key)
  }

  /** To see whether a file is the project's at all. If it isn't, its size and encoding are not our business. */
  matches(path: string, test: (text: string) => boolean): boolean {
    const isMatch = test(this.read(path) ?? '')
    if (!isMatch) this.#problems.delete(resolvePath('', path))
    return isMatch
  }

  write(path: string, text: string) {
    this.#texts.set(resolvePath('', path), text)
  }
}
