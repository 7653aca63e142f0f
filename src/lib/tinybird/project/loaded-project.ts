import { at, startOf } from '../datafile/source.ts'
import type { Project } from '../datafile/types.ts'
import { error, warning, type Finding } from '../../finding.ts'
import { decodeFile, withUnixLineEnds } from '../../text/file.ts'
import { readDeclarations } from './declarations.ts'
import { unusedDeclarations } from './declarations-unused.ts'
import { isDatafile, isDeclarationsFile, MAX_FILE_LENGTH, resolvePath } from '../datafile/paths.ts'
import { Resources } from './resources.ts'
import { readEntry, type Entry, type NodeLinter } from './entry.ts'
import { findCycles, linkFindings } from './links.ts'

export interface ProjectOptions {
  /** Values for `$NAME` and `${NAME}`. */
  env?: Record<string, string>
  /** Names that `tb_secret()` may use. */
  secrets?: string[]
}

export interface LoadOptions extends ProjectOptions {
  /** The one file that may hold a template on its own. */
  scratchPath?: string
  lint?: NodeLinter
  /** Asked for an include that is not among the files. */
  readMissing?: (path: string) => Uint8Array | undefined
}

const isTopFile = (path: string) => /\.(pipe|datasource|connection)$/i.test(path)

function isAbove(path: string, others: string[]): boolean {
  const folder = resolvePath('', path).replace(/[^/]*$/, '')
  return others.every((other) => resolvePath('', other).startsWith(folder))
}

/** The text of a datafile, or why it has none. */
export function readProjectFile(path: string, content: string | Uint8Array): { text?: string; finding?: Finding } {
  const problem = (finding: Finding) => at(startOf(path), finding)
  if (content.length > MAX_FILE_LENGTH)
    return { finding: problem(error('input-too-large', `${path} is over 5 MB, the limit for a datafile.`)) }
  const { text, doubt } = decodeFile(content)
  if (doubt === 'binary') return { finding: problem(error('file-unreadable', `${path} is not a text file.`)) }
  const legacy =
    doubt &&
    warning(
      'file-encoding',
      `${path} is not UTF-8. It was read as Windows-1252, so accented letters may be wrong.`,
      'Save it as UTF-8.',
    )
  return { text: withUnixLineEnds(text), finding: legacy && problem(legacy) }
}

/** What other files can see of an entry. While it stays the same, their findings do too. */
const outwardShape = ({ pipe }: Entry) =>
  JSON.stringify([
    pipe?.outputIndex,
    pipe?.nodes.map(({ name, reads }) => [name, reads.map((read) => [read.name, read.isCertain])]),
  ])

/** What decides which names the project has. A change here may change any file's findings. */
const namingShape = ({ pipe, datasource }: Entry) =>
  JSON.stringify([pipe?.type, pipe?.target, (pipe ?? datasource)?.settings.map(({ name, value }) => [name, value])])

/** A project that can be edited. An edit reads again only the files that it affects. */
export class LoadedProject {
  readonly entries = new Map<string, Entry>()
  readonly resources: Resources
  readonly #texts = new Map<string, string>()
  readonly #pending = new Map<string, string | Uint8Array>()
  readonly #options: LoadOptions
  readonly #env: Map<string, string>
  readonly #unreadable: Finding[] = []
  /** Only for the entries that have any. */
  readonly #findings = new Map<string, Finding[]>()
  #cycles: Map<string, string[]>
  readonly fileCount: number
  /** Where the declarations are read from, if anywhere. */
  declarationsPath?: string
  #ofDeclarations: Finding[] = []

  constructor(
    files: Record<string, string | Uint8Array>,
    options: LoadOptions = {},
    onProgress?: (done: number, total: number) => void,
  ) {
    this.#options = options
    this.#env = new Map(Object.entries(options.env ?? {}))
    const paths = Object.keys(files)
      .filter((path) => !/(^|[\\/])\._/.test(path))
      .sort()
    // Any file may be an include, so the others are decoded only if one asks for them.
    for (const path of paths) this.#pending.set(resolvePath('', path), files[path]!)
    this.fileCount = paths.filter(isDatafile).length
    const tops = paths.filter(isTopFile)
    for (const [i, path] of tops.entries()) {
      if (i % 200 === 199) onProgress?.(i, tops.length)
      if (this.textOf(path) !== undefined) this.#read(path)
    }
    this.resources = new Resources({
      pipes: this.#all('pipe'),
      datasources: this.#all('datasource'),
      connections: this.#all('connection'),
      secrets: options.secrets ?? [],
    })
    this.#cycles = findCycles([...this.entries.values()], this.resources)
    this.#link(this.entries.values())
    // A zip or a folder puts its own name before each path. A file further down speaks for only a part of the project.
    this.declarationsPath = paths.filter(isDeclarationsFile).find((path) => isAbove(path, tops))
    this.#readDeclarations()
  }

  #readDeclarations() {
    const text = this.declarationsPath && this.textOf(this.declarationsPath)
    if (text === undefined) return
    const { findings, ...declarations } = readDeclarations(text, this.declarationsPath)
    this.resources.declarations = declarations
    this.#ofDeclarations = findings
  }

  textOf(path: string): string | undefined {
    const key = resolvePath('', path)
    const content = this.#texts.has(key) ? undefined : (this.#pending.get(key) ?? this.#options.readMissing?.(key))
    if (content !== undefined) {
      this.#pending.delete(key)
      const { text, finding } = readProjectFile(path, content)
      // Ranges refer to the caller's own text, with its line ends and any byte order mark.
      if (text !== undefined) this.#texts.set(key, typeof content === 'string' ? content : decodeFile(content).text)
      if (finding) this.#unreadable.push(finding)
    }
    return this.#texts.get(key)
  }

  #read(path: string): Entry {
    const entry = readEntry(
      path,
      { env: this.#env, read: (input) => this.textOf(input) },
      path === this.#options.scratchPath,
      this.#options.lint,
    )
    this.entries.set(path, entry)
    return entry
  }

  #all<Kind extends 'pipe' | 'datasource' | 'connection'>(kind: Kind) {
    return [...this.entries.values()].map((entry) => entry[kind]).filter((resource) => resource !== undefined)
  }

  #link(affected: Iterable<Entry>) {
    for (const entry of affected) {
      const findings = [...entry.findings, ...linkFindings(entry, this.resources, this.#cycles)]
      if (findings.length > 0) this.#findings.set(entry.path, findings)
      else this.#findings.delete(entry.path)
    }
  }

  edit(path: string, text: string) {
    if (this.textOf(path) === text) return
    this.#texts.set(resolvePath('', path), text)
    if (isDeclarationsFile(path) && isAbove(path, [...this.entries.keys()])) this.declarationsPath ??= path
    if (path === this.declarationsPath) this.#readDeclarations()
    const before = [...this.entries.values()].filter(({ inputs }) => inputs.has(path))
    const after = before.map((entry) => this.#read(entry.path))
    for (const entry of after) this.resources.replace(entry)
    const hasChanged = (shapeOf: (entry: Entry) => string) =>
      after.some((entry, i) => shapeOf(entry) !== shapeOf(before[i]!))
    if (hasChanged(namingShape)) {
      this.#cycles = findCycles([...this.entries.values()], this.resources)
      this.#link(this.entries.values())
    } else if (hasChanged(outwardShape)) {
      const [all, earlier] = [[...this.entries.values()], this.#cycles]
      this.#cycles = findCycles(all, this.resources)
      this.#link(all.filter(({ pipe }) => pipe && (earlier.has(pipe.name) || this.#cycles.has(pipe.name))))
    }
    this.#link(after)
  }

  /** An include's problem is listed once, however many files include it. */
  get findings(): Finding[] {
    const { declarations } = this.resources
    const unused = declarations ? unusedDeclarations(this.resources, declarations) : []
    const all = [...this.#unreadable, ...this.#ofDeclarations, ...unused, ...[...this.#findings.values()].flat()]
    return [
      ...new Map(
        all.map((each) => [`${each.location?.file} ${each.location?.range.from} ${each.message}`, each]),
      ).values(),
    ]
  }

  get project(): Project {
    const { secrets, declarations } = this.resources
    return {
      pipes: this.#all('pipe'),
      datasources: this.#all('datasource'),
      connections: this.#all('connection'),
      secrets,
      ...(declarations && { declarations }),
      findings: this.findings,
    }
  }
}
