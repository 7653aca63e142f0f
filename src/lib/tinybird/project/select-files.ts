// Which of a folder's files make up its project.
import { error, isError, warning, type Finding } from '../../finding.ts'
import { count, show, someOf } from '../../text/wording.ts'
import { folderOf, isInside, isPython, isResourceFile, isScript, resolvePath } from '../datafile/paths.ts'
import { at, locatorOf, startOf } from '../datafile/source.ts'
import type { Definitions, GeneratedFile, SdkReader } from '../sdk/reader.ts'
import { definesResources, isSdkSource, SDK_FIX, usesPythonSdk } from '../sdk/recognize.ts'
import { findConfigs, readConfig, type Config, type Include } from './config.ts'
import type { Texts } from './texts.ts'

export interface Selection {
  configs: Config[]
  /** The config that speaks for the whole project, if one does. */
  config?: string
  /** The .pipe, .datasource and .connection files. */
  datafiles: string[]
  definitions: GeneratedFile[]
  /** The SDK's source files that were read, imports too. */
  sources: string[]
  /** Files that give no resource, but that the sources import or the findings are about. */
  related: string[]
  findings: Finding[]
}

export interface SelectOptions {
  /** The one file that may hold pasted text: a pipe, a template on its own, or SDK definitions. */
  scratchPath?: string
  /** A file that is read even if the config leaves it out, since the user has named it. */
  namedPath?: string
}

const MAX_SEARCHED = 5000

const PYTHON_FIX = 'Write its datafiles to a folder with "tinybird generate", then use that folder.'

export const parserMissing = error(
  'sdk-definition',
  "This project's TypeScript has not been read, so nothing in it was checked.",
  SDK_FIX,
)

const HIDING_CODES = ['sdk-definition', 'sdk-python', 'include-missing']

export const hidesResources = (finding: Finding) => isError(finding) && HIDING_CODES.includes(finding.code)

const isTest = (path: string) => /\.(test|spec)\.\w+$|(^|\/)__tests__\//.test(path)

/** Sorts a folder's files by whether a config includes them. */
class Sorter {
  readonly #texts: Texts
  readonly #configs: Config[]
  readonly #includes: Include[]

  constructor(texts: Texts, configs: Config[]) {
    this.#texts = texts
    this.#configs = configs.filter(({ includes }) => includes.length > 0)
    this.#includes = configs.flatMap(({ includes }) => includes)
  }

  get hasIncludes(): boolean {
    return this.#includes.length > 0
  }

  #isIncluded(path: string, how: 'names' | 'holds'): boolean {
    const file = resolvePath('', path)
    return this.#includes.some((include) => include[how](file))
  }

  /** The config whose `include` decides on a file. */
  configOver(path: string): Config | undefined {
    return this.#configs.find(({ folder }) => isInside(folder, resolvePath('', path)))
  }

  hasDatafile(path: string): boolean {
    return !this.configOver(path) || this.#isIncluded(path, 'names') || this.#isIncluded(path, 'holds')
  }

  /** Source files that are named, and those in an included folder that pass the test. */
  includedSources(isOfKind: (path: string) => boolean, defines: (text: string) => boolean): string[] {
    if (!this.hasIncludes) return []
    const isHeld = (path: string) => this.#isIncluded(path, 'holds') && !isTest(path)
    return this.#texts.paths
      .filter(isOfKind)
      .filter((path) => this.#isIncluded(path, 'names') || (isHeld(path) && this.#texts.matches(path, defines)))
  }

  /** Source files that pass the test. Unless `everywhere`, it looks only where definitions usually are. */
  search(isOfKind: (path: string) => boolean, defines: (text: string) => boolean, everywhere: boolean): string[] {
    const usualFolders = new Set(['', ...[...this.#configs, ...this.#includes].map(({ path }) => folderOf(path))])
    const isLikely = (path: string) => /tinybird/i.test(path) || usualFolders.has(folderOf(path))
    const paths = this.#texts.paths.filter((path) => isOfKind(path) && !isTest(path))
    const others = everywhere ? paths.filter((path) => !isLikely(path)) : []
    const searched = [...paths.filter(isLikely), ...others].slice(0, MAX_SEARCHED)
    return searched.filter((path) => this.#texts.matches(path, defines))
  }
}

/** The entries of `include` that must be there, and aren't. A pattern or a folder may hold only tests or fixtures. */
function missingIncludes({ path, includes }: Config, texts: Texts): Finding[] {
  const text = texts.read(path) ?? ''
  return includes.flatMap(({ written, path: target }) => {
    const isOutside = /^\.\.(\/|$)/.test(target)
    const isFile = !/[*?[]/.test(target) && (isResourceFile(target) || isScript(target) || isPython(target))
    if (!isOutside && (!isFile || texts.find(target))) return []
    const from = Math.max(0, text.indexOf(written))
    const location = locatorOf(path, text)({ from, to: from > 0 ? from + written.length : 0 })
    const where = isOutside ? 'is outside the opened folder' : 'is not among the files that were opened'
    const fix = isOutside ? 'Open the folder that holds both.' : 'Correct the path, or remove it.'
    return at(location, error('include-missing', `${path} includes ${show(written)}, which ${where}.`, fix))
  })
}

function notIncluded(paths: string[], config: Config | undefined, isAll: boolean): Finding[] {
  if (paths.length === 0) return []
  const outcome = `${count(paths.length, 'file')} with resources ${paths.length > 1 ? 'were' : 'was'} not checked`
  if (!config) {
    const message = `No config includes ${someOf(paths)}, so only the datafiles were read, and ${outcome}.`
    return [at(startOf(paths[0]!), warning('file-not-included', message, 'Open the folder with tinybird.config.json.'))]
  }
  const included = someOf(config.includes.map(({ written }) => written))
  const message = `${config.path} includes only ${included}, so ${outcome}: ${someOf(paths)}.`
  const fix = 'Tinybird leaves them out too. If they should be deployed, add them to "include".'
  return [at(startOf(config.path), (isAll ? error : warning)('file-not-included', message, fix))]
}

function pythonFindings(paths: string[]): Finding[] {
  if (paths.length === 0) return []
  const message = `This project uses Tinybird's Python SDK, which Tokenscope can't read, so ${someOf(paths)} went unchecked.`
  return [at(startOf(paths[0]!), error('sdk-python', message, PYTHON_FIX))]
}

/** A project whose source defines nothing must not pass as checked. */
function nothingDefined(paths: string[], { files, findings }: Definitions): Finding[] {
  if (paths.length === 0 || files.length > 0 || findings.some(isError)) return []
  const message = `No exported definition of Tinybird's TypeScript SDK was found in ${someOf(paths)}.`
  return [at(startOf(paths[0]!), error('sdk-definition', message, SDK_FIX))]
}

/** The source files to read, and the others that define resources. */
function findSources(sorter: Sorter, hasDatafiles: boolean) {
  // With neither a list of files nor a datafile, the project is whatever source defines resources.
  if (!hasDatafiles && !sorter.hasIncludes) {
    const scripts = sorter.search(isScript, definesResources, true)
    return { scripts, defining: scripts, python: sorter.search(isPython, usesPythonSdk, true) }
  }
  return {
    scripts: sorter.includedSources(isScript, definesResources),
    defining: sorter.search(isScript, definesResources, false),
    python: sorter.includedSources(isPython, usesPythonSdk),
  }
}

const NO_DEFINITIONS: Definitions = { files: [], findings: [], inputs: [], imports: [] }

/** Undefined if the project needs the SDK's reader and none is given. */
export function selectFiles(texts: Texts, options: SelectOptions, sdk?: SdkReader): Selection | undefined {
  const { scratchPath, namedPath } = options
  const configPaths = findConfigs(texts.paths)
  if (!sdk && configPaths.some(isScript)) return undefined
  const configs = configPaths.map((path) => readConfig(path, texts, sdk))
  const sorter = new Sorter(texts, configs)

  const pasted = texts.paths.filter((path) => path === scratchPath && isSdkSource(texts.read(path) ?? ''))
  const allDatafiles = texts.paths.filter((path) => isResourceFile(path) && !pasted.includes(path))
  const datafiles = allDatafiles.filter((path) => path === namedPath || sorter.hasDatafile(path))

  const { scripts, defining, python } = findSources(sorter, allDatafiles.length > 0)
  const named = texts.paths.filter((path) => path === namedPath && isScript(path))
  const tops = [...new Set([...pasted, ...scripts, ...named])]
  if (tops.length > 0 && !sdk) return undefined
  const read = tops.length > 0 ? sdk!.definitionsIn(tops, pasted.length > 0) : NO_DEFINITIONS

  const taken = new Set([...datafiles, ...read.inputs])
  const leftOut = [...allDatafiles, ...defining].filter((path) => !taken.has(path))
  const leftOutBy = (config?: Config) => leftOut.filter((path) => sorter.configOver(path) === config)
  const isUnderAConfig = (path: string) => configs.some(({ folder }) => isInside(folder, resolvePath('', path)))
  return {
    configs,
    config: datafiles.every(isUnderAConfig) ? configPaths[0] : undefined,
    datafiles,
    definitions: read.files,
    sources: read.inputs,
    related: [...read.imports, ...leftOut, ...python],
    findings: [
      ...configs.flatMap((config) => [...config.findings, ...missingIncludes(config, texts)]),
      ...pythonFindings(python),
      ...[...configs, undefined].flatMap((config) => notIncluded(leftOutBy(config), config, taken.size === 0)),
      ...read.findings,
      ...(datafiles.length === 0 ? nothingDefined(tops, read) : []),
    ],
  }
}

/** Why there is nothing to open, if the folder has neither a datafile nor TypeScript to read and a finding says why. */
export function refusalOf({ datafiles, sources, findings }: Selection): string | undefined {
  const cause = datafiles.length + sources.length === 0 ? findings.find(isError) : undefined
  return cause && `${cause.message} ${cause.fix}`
}
