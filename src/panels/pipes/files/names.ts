import { isFixture, isIgnoredFolder, isProjectFile, isScript, stemOf } from '../../../lib/tinybird/datafile/paths.ts'

const MAX_NAME_BYTES = 255

export const folderOf = (path: string) => path.slice(0, path.lastIndexOf('/') + 1)
export const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1)

function spellingProblem(path: string): string | undefined {
  const names = path.split('/')
  if (nameOf(path) === '') return 'Give the file a name.'
  if (names.some((name) => /^\.{0,2}$/.test(name))) return 'Give a path inside the project, such as pipes/top.pipe.'
  const [forbidden] = /[\\<>:"|?*]|\p{C}/u.exec(path) ?? []
  if (forbidden) return `A path cannot contain ${/\p{C}/u.test(forbidden) ? 'an invisible character' : forbidden}.`
  if (names.some((name) => /^\s|[\s.]$/.test(name)))
    return 'A name cannot start with a space, or end in a space or dot.'
  if (names.some((name) => new Blob([name]).size > MAX_NAME_BYTES)) return 'A name can be 255 bytes long at most.'
  const skipped = names.find(isIgnoredFolder)
  return skipped && `${skipped} would be skipped when the project is opened.`
}

function kindProblem(path: string, from?: string): string | undefined {
  if (from && isFixture(from))
    return isFixture(path) ? undefined : 'A fixture is an NDJSON, CSV or Parquet file under fixtures/.'
  if (isFixture(path)) return "Fixtures can't be made here. Add rows under Data instead."
  if (!isProjectFile(path) && !isScript(path))
    return 'End the name in .pipe, .datasource, .incl, .connection or .ts, or in .yaml under tests/.'
  const isNamedInSql = /\.(pipe|datasource)$/i.test(path)
  const isNewName = from === undefined || stemOf(from) !== stemOf(path)
  if (isNamedInSql && isNewName && !/^[a-z_][\w.]*$/i.test(stemOf(path)))
    return `SQL cannot refer to "${stemOf(path)}". Use letters, digits and _, with no digit first.`
  return undefined
}

/** Many disks ignore case, where saving one of two such names would overwrite or delete the other. */
function clashWith(path: string, other: string): string | undefined {
  const [mine, theirs] = [path.toLowerCase(), other.toLowerCase()]
  if (path === other) return `${other} already exists.`
  if (mine === theirs) return `This differs from ${other} only in case, which many disks ignore.`
  if (theirs.startsWith(`${mine}/`)) return `${path} is a folder.`
  return mine.startsWith(`${theirs}/`) ? `${other} is a file, not a folder.` : undefined
}

interface Taken {
  paths: string[]
  /** Deleted here, but perhaps still on disk. */
  deleted?: string[]
  /** The file that is being renamed. */
  from?: string
}

/** Why a file cannot have this path, if it cannot. */
export function pathProblem(path: string, { paths, deleted = [], from }: Taken): string | undefined {
  const others = [...paths, ...deleted.filter((other) => other !== path)]
  return spellingProblem(path) ?? kindProblem(path, from) ?? others.map((other) => clashWith(path, other)).find(Boolean)
}
