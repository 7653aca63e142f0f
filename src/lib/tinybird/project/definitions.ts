// Going to what a name stands for, and listing what reads it.
import type { Location } from '../../finding.ts'
import { folderOf, resolvePath } from '../datafile/paths.ts'
import { linesOf, locateLine, startOf, type Line } from '../datafile/source.ts'
import type { Column, Datasource, Pipe } from '../datafile/types.ts'
import { resourceOf, type Entry } from './entry.ts'
import type { LoadedProject } from './loaded-project.ts'
import type { NodeAddress, Target } from './resources.ts'

export interface Cursor {
  file: string
  offset: number
  /** The path of the pipe to read an include as part of, where several include it. */
  pipe?: string
}

export interface Definition {
  kind: 'data source' | 'pipe' | 'node' | 'include'
  name: string
  location: Location
  columns?: Column[]
}

export interface Reader {
  /** Such as `top_pages › ranked`. */
  name: string
  location: Location
}

export interface Readers {
  of: Definition
  readers: Reader[]
  /** The materialized and copy pipes that fill a data source. */
  writers: Reader[]
}

/** A resource that is written in TypeScript. */
export interface SdkDefinition {
  /** Such as `defs.ts#top.pipe`. */
  path: string
  name: string
  /** `data source`, `connection`, or the type of a pipe. */
  kind: string
  /** Its start, and its whole call. */
  location: Location
  extent: Location
}

const INCLUDE = /^INCLUDE\s+(?:"([^"]*)"|'([^']*)'|([^\s#]+))/i
const WRITES = /^\s*(?:TARGET_)?DATASOURCE\s/i

function ofTable({ name, location, columns }: Datasource): Definition {
  return { kind: 'data source', name, location, columns }
}

const ofPipe = ({ name, location }: Pipe): Definition => ({ kind: 'pipe', name, location })
const ofInclude = (path: string): Definition => ({ kind: 'include', name: path, location: startOf(path) })

function ofNode({ pipe, index }: NodeAddress): Definition {
  const { name, location } = pipe.nodes[index]!
  return { kind: 'node', name, location }
}

function ofTarget(target: Target, name: string, reader: Pipe): Definition {
  if (target.kind === 'datasource') return ofTable(target.datasource)
  const isOwnNode = target.pipe === reader && reader.nodes[target.index]?.name === name
  return isOwnNode ? ofNode(target) : ofPipe(target.pipe)
}

/** Not by offset, so that it holds across edits. */
const isSame = (a: Definition, b: Definition) =>
  a.kind === b.kind && a.name === b.name && a.location.file === b.location.file
const linesIn = (project: LoadedProject, file: string) => linesOf(file, project.textOf(file) ?? '')

export const lineAt = (project: LoadedProject, { file, offset }: Cursor) =>
  linesIn(project, file).findLast((line) => line.offset <= offset || line.number === 1)!

export const isAt = (location: Location | undefined, { file, offset }: Cursor) =>
  location?.file === file && location.range.from <= offset && offset <= location.range.to

/** The entries that the file is a part of, the likeliest first. */
export function entriesWith(project: LoadedProject, cursor: Cursor): Entry[] {
  function rankOf({ path, extent }: Entry): number {
    if (path === cursor.file || isAt(extent, cursor)) return 2
    return path === cursor.pipe ? 1 : 0
  }
  const entries = [...project.entries.values()].filter(({ inputs }) => inputs.has(cursor.file))
  return entries.sort((a, b) => rankOf(b) - rankOf(a))
}

export function sdkDefinitionsOf({ entries }: LoadedProject): SdkDefinition[] {
  return [...entries.values()].flatMap((entry) => {
    const { path, extent, pipe, datasource } = entry
    const { name, location } = resourceOf(entry)
    const otherKind = datasource ? 'data source' : 'connection'
    return extent ? { path, name, kind: pipe ? (pipe.type ?? 'pipe') : otherKind, location, extent } : []
  })
}

/** Paths start at the folder of the top file, even in a nested include. */
function includedBy({ text }: Line, top: string): string | undefined {
  const [, double, single, bare] = INCLUDE.exec(text.trimStart()) ?? []
  const relative = double ?? single ?? bare
  return relative && resolvePath(folderOf(top), relative)
}

function definitionIn(project: LoadedProject, { path, pipe, inputs }: Entry, line: Line, offset: number) {
  const included = includedBy(line, path)
  if (included && inputs.has(included)) return project.textOf(included) === undefined ? undefined : ofInclude(included)
  if (!pipe) return undefined
  for (const [index, node] of pipe.nodes.entries()) {
    const isOnNodeLine = node.location.file === line.file && node.location.line === line.number
    if (isOnNodeLine && /^\s*NODE\s/i.test(line.text)) return ofNode({ pipe, index })
    const read = node.reads.find(({ location }) => isAt(location, { file: line.file, offset }))
    const target = read && project.resources.resolve(read.name, { pipe, index })
    if (target) return ofTarget(target, read.name, pipe)
  }
  const written = pipe.target && WRITES.test(line.text) && project.resources.table(pipe.target)
  return written ? ofTable(written) : undefined
}

/** What the name at the cursor stands for. */
export function definitionAt(project: LoadedProject, cursor: Cursor): Definition | undefined {
  const line = lineAt(project, cursor)
  for (const entry of entriesWith(project, cursor)) {
    const definition = definitionIn(project, entry, line, cursor.offset)
    if (definition) return definition
  }
  return undefined
}

function definedByFile(project: LoadedProject, cursor: Cursor): Definition | undefined {
  const entries = entriesWith(project, cursor)
  const own = entries.find(({ path, extent }) => path === cursor.file || isAt(extent, cursor))
  if (own) return own.pipe ? ofPipe(own.pipe) : own.datasource && ofTable(own.datasource)
  const isInclude = /\.incl$/i.test(cursor.file) || entries.some(({ extent }) => !extent)
  return isInclude ? ofInclude(cursor.file) : undefined
}

/** The first line of an entry or its includes that fits, or else its start. */
function readerAt(project: LoadedProject, entry: Entry, fits: (line: Line) => boolean): Reader {
  const datafiles = entry.extent ? [] : [...entry.inputs]
  const line = datafiles.flatMap((file) => linesIn(project, file)).find(fits)
  const { name, location } = resourceOf(entry)
  return { name, location: line ? locateLine(line) : location }
}

function readsOf(project: LoadedProject, of: Definition, pipe: Pipe): Reader[] {
  return pipe.nodes.flatMap((node, index) =>
    node.reads.flatMap(({ name, location }) => {
      const target = project.resources.resolve(name, { pipe, index })
      if (!target) return []
      // Whoever reads a pipe reads its output node.
      const isOfNode = target.kind === 'node' && target.index >= 0 && isSame(of, ofNode(target))
      return isOfNode || isSame(of, ofTarget(target, name, pipe))
        ? { name: `${pipe.name} › ${node.name}`, location }
        : []
    }),
  )
}

/** The readers, in any branch, of the name at the cursor. Away from any name, those of the file. */
export function readersAt(project: LoadedProject, cursor: Cursor): Readers | undefined {
  const of = definitionAt(project, cursor) ?? definedByFile(project, cursor)
  return of && readersOf(project, of)
}

export function readersOf(project: LoadedProject, of: Definition): Readers {
  const entries = [...project.entries.values()]
  if (of.kind === 'include') {
    const readers = entries
      .filter(({ path, inputs }) => path !== of.name && inputs.has(of.name))
      .map((entry) => readerAt(project, entry, (line) => includedBy(line, entry.path) === of.name))
    return { of, readers, writers: [] }
  }
  const writers = entries
    .filter(({ pipe }) => {
      const table = pipe?.target && project.resources.table(pipe.target)
      return table && isSame(of, ofTable(table))
    })
    .map((entry) => readerAt(project, entry, ({ text }) => WRITES.test(text)))
  return { of, readers: entries.flatMap(({ pipe }) => (pipe ? readsOf(project, of, pipe) : [])), writers }
}
