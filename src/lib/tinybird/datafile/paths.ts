export const MAX_FILE_LENGTH = 5_000_000
export const MAX_FIXTURE_BYTES = 100_000_000
export const DECLARATIONS_FILE = 'tokenscope.json'

export const isDeclarationsFile = (path: string) => path.split(/[\\/]/).at(-1) === DECLARATIONS_FILE
export const isDatafile = (path: string) => /\.(pipe|datasource|incl|connection)$/i.test(path)
export const isIgnoredFolder = (name: string) => name.startsWith('.') || /^(node_modules|__MACOSX|venv)$/.test(name)
export const isTestFile = (path: string) => /(^|\/)tests\/.*\.ya?ml$/i.test(path)
export const isFileOfRows = (path: string) => /\.((ndjson|jsonl|csv)(\.gz)?|parquet)$/i.test(path)
export const isFixture = (path: string) => /(^|\/)fixtures\//i.test(path) && isFileOfRows(path)
export const isProjectFile = (path: string) =>
  isDatafile(path) || isDeclarationsFile(path) || isTestFile(path) || isFixture(path)

/** Whether a file in a project's folder may be needed to load it. */
export const mayBelong = (path: string) => isDatafile(path) || isDeclarationsFile(path)

/** What makes a path more than plain names between slashes. */
const IRREGULAR_PATH = /\\|\/\/|^\/|(^|\/)\.\.?(\/|$)/

/** Joins two paths, with `/` between the names and no `.`. A `..` stays only at the start. */
export function resolvePath(folder: string, relative: string): string {
  if (folder === '' && !IRREGULAR_PATH.test(relative)) return relative
  const parts: string[] = []
  for (const part of `${folder}/${relative}`.split(/[\\/]/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop()
    else if (part !== '' && part !== '.') parts.push(part)
  }
  return parts.join('/')
}

/** The file's name without its folder and extension, which is the name of what it defines. */
export const stemOf = (path: string) => path.replace(/^.*[\\/]|\.[^.]*(\.gz)?$/gi, '')

export const withoutVersion = (name: string) => name.replace(/__v\d+$/, '')
