export const MAX_FILE_LENGTH = 5_000_000
export const MAX_FIXTURE_BYTES = 100_000_000
export const DECLARATIONS_FILE = 'tokenscope.json'

const fileNameOf = (path: string) => path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1)

export const isDeclarationsFile = (path: string) => fileNameOf(path) === DECLARATIONS_FILE
export const isDatafile = (path: string) => /\.(pipe|datasource|incl|connection)$/i.test(path)
export const isDatasourceFile = (path: string) => /\.datasource$/i.test(path)
export const isIgnoredFolder = (name: string) => name.startsWith('.') || /^(node_modules|__MACOSX|venv)$/.test(name)
export const isTestFile = (path: string) => /(^|\/)tests\/.*\.ya?ml$/i.test(path)
export const isFileOfRows = (path: string) => /\.((ndjson|jsonl|csv)(\.gz)?|parquet)$/i.test(path)
export const isFixture = (path: string) => /(^|\/)fixtures\//i.test(path) && isFileOfRows(path)
export const isProjectFile = (path: string) =>
  isDatafile(path) || isDeclarationsFile(path) || isConfigFile(path) || isTestFile(path) || isFixture(path)

export const READABLE_FORMATS = 'Save it as NDJSON or CSV, plain or gzipped, or as Parquet.'
const DATA_EXTENSIONS = 'json|ndjson|jsonl|csv|tsv|parquet|avro|orc|arrow|xlsx'
const COMPRESSIONS = 'gz|zst|zip|bz2|xz|br|lz4'
const DATA_FIXTURE = new RegExp(
  `(?:^|/)fixtures/(?:.*/)?(\\w+)\\.(?:${DATA_EXTENSIONS})(?:\\.(?:${COMPRESSIONS}))?$`,
  'i',
)

/** The name of a fixture that holds rows in a form that we don't read: `fixtures/hits.ndjson.zst` → `hits`. */
export const unreadableFixtureName = (path: string) => (isFileOfRows(path) ? undefined : DATA_FIXTURE.exec(path)?.[1])

/** In the order in which Tinybird looks for them. */
export const CONFIG_FILES = ['tinybird.config.mjs', 'tinybird.config.cjs', 'tinybird.config.json', 'tinybird.json']

export const isConfigFile = (path: string) => CONFIG_FILES.includes(fileNameOf(path))
export const isScript = (path: string) => /\.[cm]?[jt]sx?$/i.test(path) && !/\.d\.[cm]?ts$/i.test(path)
export const isPython = (path: string) => /\.py$/i.test(path)
/** A datafile that defines something by itself. An .incl doesn't. */
export const isResourceFile = (path: string) => /\.(pipe|datasource|connection)$/i.test(path)
/** Whether a file is read only if the SDK needs it. Most source in a repository is about something else. */
export const isSourceFile = (path: string) => isScript(path) || isPython(path)

/** Whether a file in a project's folder may be needed to load it. */
export const mayBelong = (path: string) =>
  isDatafile(path) || isDeclarationsFile(path) || isConfigFile(path) || isSourceFile(path)

/** `defs.ts#top.pipe`: an SDK definition, named after its source file and the datafile that it stands for. */
const DEFINITION_PATH = /^(.*\.(?:[cm]?[jt]sx?|pipe))#(\w+\.(?:pipe|datasource|connection))$/is

export const definitionPath = (file: string, name: string, extension: string) => `${file}#${name}.${extension}`

/** The file in which the resource at a path is written. */
export const fileOf = (path: string) => (path.includes('#') ? path.replace(DEFINITION_PATH, '$1') : path)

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

export const folderOf = (path: string) => resolvePath(path, '..')

/** The top folder is ''. */
export const isInside = (folder: string, path: string) => folder === '' || path.startsWith(`${folder}/`)

/** The file's name without its folder and extension, which is the name of what it defines. */
export const stemOf = (path: string) => fileNameOf(path.replace(DEFINITION_PATH, '$2')).replace(/\.[^.]*(\.gz)?$/i, '')

export const withoutVersion = (name: string) => name.replace(/__v\d+$/, '')
