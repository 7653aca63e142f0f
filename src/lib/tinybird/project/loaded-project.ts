import type { Finding } from '../../finding.ts'
import { folderOf, isConfigFile, isDeclarationsFile, isInside, isScript, resolvePath } from '../datafile/paths.ts'
import type { Pipe, Project } from '../datafile/types.ts'
import type { SdkReader } from '../sdk/reader.ts'
import { isSdkSource } from '../sdk/recognize.ts'
import { unusedDeclarations } from './declarations-unused.ts'
import { readDeclarations } from './declarations.ts'
import { readDefinitionEntry, readEntry, type Entry, type NodeLinter } from './entry.ts'
import { findCycles, linkFindings } from './links.ts'
import { missingTokens } from './missing-tokens.ts'
import { isEndpoint, Resources } from './resources.ts'
import {
  hidesResources,
  parserMissing,
  refusalOf,
  selectFiles,
  type Selection,
  type SelectOptions,
} from './select-files.ts'
import { findSeveralProjects, type SeveralProjects } from './several-projects.ts'
import { folderWith, Texts } from './texts.ts'

export interface ProjectOptions {
  /** Values for `$NAME` and `${NAME}`. */
  env?: Record<string, string>
  /** Names that `tb_secret()` may use. */
  secrets?: string[]
}

export interface LoadOptions extends ProjectOptions, SelectOptions {
  /** Without it, the files are read and linked, but no template is linted. */
  lint?: NodeLinter
  /** For callers that can't wait for `readDefinitions()`. */
  Reader?: typeof SdkReader
}

type OnProgress = (done: number, total: number) => void

const isAbove = (path: string, others: string[]) =>
  others.every((other) => isInside(folderOf(path), resolvePath('', other)))

/** What other files can see of an entry. While it stays the same, their findings do too. */
const outwardShape = ({ pipe }: Entry) =>
  JSON.stringify([
    pipe?.outputIndex,
    pipe?.nodes.map(({ name, reads }) => [name, reads.map((read) => [read.name, read.isCertain])]),
  ])

/** What decides which names the project has. A change here may change any file's findings. */
const namingShape = ({ pipe, datasource }: Entry) =>
  JSON.stringify([pipe?.type, pipe?.target, (pipe ?? datasource)?.settings.map(({ name, value }) => [name, value])])

/** A project that can be edited. An edit of a datafile reads again only the files that it affects. */
export class LoadedProject {
  readonly entries = new Map<string, Entry>()
  /** Replaced when the SDK's definitions are read again. */
  resources!: Resources
  /** Where the declarations are read from, if anywhere. */
  declarationsPath?: string
  readonly #texts: Texts
  readonly #options: LoadOptions
  readonly #env: Map<string, string>
  readonly #onProgress?: OnProgress
  #sdk?: SdkReader
  /** Undefined while the project waits for the parser. */
  #selection?: Selection
  #several?: SeveralProjects
  #cycles = new Map<string, string[]>()
  /** Only for the entries that have any. */
  readonly #findings = new Map<string, Finding[]>()
  #ofDeclarations: Finding[] = []

  constructor(files: Record<string, string | Uint8Array> | Texts, options: LoadOptions = {}, onProgress?: OnProgress) {
    this.#texts = files instanceof Texts ? files : new Texts(folderWith(files))
    this.#options = options
    this.#env = new Map(Object.entries(options.env ?? {}))
    this.#onProgress = onProgress
    this.#sdk = options.Reader && new options.Reader(this.#texts)
    this.#readAll()
  }

  /** Whether it has the SDK's source files, and stays empty until `readDefinitions()` is done. */
  get needsParser(): boolean {
    return !this.#selection
  }

  /** Loads the TypeScript parser and reads the project with it, if that is needed. */
  async readDefinitions(): Promise<this> {
    if (!this.needsParser) return this
    const { SdkReader } = await import('../sdk/reader.ts')
    this.#sdk ??= new SdkReader(this.#texts)
    if (this.needsParser) this.#readAll()
    return this
  }

  /** The datafiles and source files that were read. */
  get fileCount(): number {
    const { datafiles = [], sources = [] } = this.#selection ?? {}
    return new Set([...datafiles, ...sources, ...this.#texts.paths.filter((path) => /\.incl$/i.test(path))]).size
  }

  /** Why there is nothing to read, if that is known. */
  get refusal(): string | undefined {
    return this.#selection && refusalOf(this.#selection)
  }

  /** Set if some resources may be missing altogether, as after a syntax error in an SDK source file. */
  get unreadPart(): Finding | undefined {
    return this.#selection ? this.#selection.findings.find(hidesResources) : parserMissing
  }

  textOf(path: string): string | undefined {
    return this.#texts.read(path)
  }

  /** The pipe at a path. For a source file of the SDK, its first endpoint, or else its first pipe. */
  pipeAt(path: string): Pipe | undefined {
    if (this.entries.has(path)) return this.entries.get(path)!.pipe
    const pipes = this.#all('pipe').filter(({ location }) => location.file === path)
    return pipes.find(({ type }) => type === 'endpoint') ?? pipes.find(isEndpoint) ?? pipes[0]
  }

  /** Datafiles that were read before are kept. */
  #readAll() {
    const earlier = new Map(this.entries)
    this.entries.clear()
    this.#findings.clear()
    this.#selection = selectFiles(this.#texts, this.#options, this.#sdk)
    const { datafiles = [], definitions = [], sources, config, configs = [] } = this.#selection ?? {}
    for (const [index, path] of datafiles.entries()) {
      if (index % 200 === 199) this.#onProgress?.(index, datafiles.length)
      if (this.textOf(path) !== undefined) this.entries.set(path, earlier.get(path) ?? this.#read(path))
    }
    const inputs = new Set(sources)
    for (const each of definitions) this.entries.set(each.path, readDefinitionEntry(each, inputs, this.#options.lint))

    this.resources = new Resources({
      pipes: this.#all('pipe'),
      datasources: this.#all('datasource'),
      connections: this.#all('connection'),
      secrets: this.#options.secrets ?? [],
      config,
    })
    this.#several = findSeveralProjects([...this.entries.values()], configs)
    this.#linkAll()
    // A zip or a folder puts its own name before each path. A file further down speaks for only a part of the project.
    const paths = [...this.entries.keys()]
    this.declarationsPath ??= this.#texts.paths.filter(isDeclarationsFile).find((path) => isAbove(path, paths))
    this.#readDeclarations()
  }

  #readDeclarations() {
    const text = this.declarationsPath && this.textOf(this.declarationsPath)
    if (text === undefined) return
    const { findings, ...declarations } = readDeclarations(text, this.declarationsPath)
    this.resources.declarations = declarations
    this.#ofDeclarations = findings
  }

  #read(path: string): Entry {
    const { scratchPath, lint } = this.#options
    return readEntry(path, { env: this.#env, read: (input) => this.textOf(input) }, path === scratchPath, lint)
  }

  #all<Kind extends 'pipe' | 'datasource' | 'connection'>(kind: Kind) {
    return [...this.entries.values()].map((entry) => entry[kind]).filter((resource) => resource !== undefined)
  }

  #link(affected: Iterable<Entry>) {
    for (const entry of affected) {
      const findings = [...entry.findings, ...linkFindings(entry, this.resources, this.#cycles, this.#several)]
      if (findings.length > 0) this.#findings.set(entry.path, findings)
      else this.#findings.delete(entry.path)
    }
  }

  #linkAll() {
    this.#cycles = findCycles([...this.entries.values()], this.resources)
    this.#link(this.entries.values())
  }

  /** Links again the pipes that are on a cycle now, or were before. */
  #linkCycles() {
    const all = [...this.entries.values()]
    const earlier = this.#cycles
    this.#cycles = findCycles(all, this.resources)
    this.#link(all.filter(({ pipe }) => pipe && (earlier.has(pipe.name) || this.#cycles.has(pipe.name))))
  }

  /** After pasting a definition, call `readDefinitions()`. */
  edit(path: string, text: string) {
    const earlier = this.textOf(path)
    if (earlier === text) return
    this.#texts.write(path, text)
    if (isDeclarationsFile(path) && isAbove(path, [...this.entries.keys()])) this.declarationsPath ??= path
    if (path === this.declarationsPath) this.#readDeclarations()

    const isPastedSdk = path === this.#options.scratchPath && [earlier ?? '', text].some(isSdkSource)
    if (isScript(path) || isConfigFile(path) || isPastedSdk) this.#readAll()
    else this.#readAgain([...this.entries.values()].filter(({ inputs }) => inputs.has(path)))
  }

  #readAgain(before: Entry[]) {
    const after = before.map((entry) => this.#read(entry.path))
    for (const entry of after) this.entries.set(entry.path, entry)
    this.resources.replace(after)
    const hasChanged = (shapeOf: (entry: Entry) => string) =>
      after.some((entry, index) => shapeOf(entry) !== shapeOf(before[index]!))
    if (hasChanged(namingShape)) this.#linkAll()
    else if (hasChanged(outwardShape)) this.#linkCycles()
    this.#link(after)
  }

  /** An include's problem is listed once, however many files include it. */
  get findings(): Finding[] {
    const { declarations } = this.resources
    const ofFiles = [...this.#findings.values()].flat()
    // A declared name may be in the part that we couldn't read.
    const isWhole = !this.unreadPart && !ofFiles.some(hidesResources)
    const all = [
      ...this.#texts.findings,
      ...(this.#selection?.findings ?? [parserMissing]),
      ...(this.#several ? [this.#several.finding(this.resources)] : []),
      ...this.#ofDeclarations,
      ...(declarations && isWhole ? unusedDeclarations(this.resources, declarations) : []),
      ...ofFiles,
      ...missingTokens(this.resources),
    ]
    const keyOf = ({ location, message }: Finding) => `${location?.file} ${location?.range.from} ${message}`
    return [...new Map(all.map((finding) => [keyOf(finding), finding])).values()]
  }

  get project(): Project {
    const { secrets, declarations, config } = this.resources
    return {
      pipes: this.#all('pipe'),
      datasources: this.#all('datasource'),
      connections: this.#all('connection'),
      secrets,
      ...(config && { config }),
      ...(declarations && { declarations }),
      findings: this.findings,
    }
  }
}
