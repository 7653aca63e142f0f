import type { AnyNode } from 'acorn'
import { error, warning, type Finding, type Location, type Severity } from '../../finding.ts'
import { show } from '../../text/wording.ts'
import { definitionPath } from '../datafile/paths.ts'
import { at, startOf, type Line } from '../datafile/source.ts'
import { Constants } from './constants.ts'
import { Evaluator } from './evaluate.ts'
import { severityOfUnread } from './may-define.ts'
import type { Module } from './module.ts'
import { Modules, type SourceFiles } from './modules.ts'
import { SDK_FIX } from './recognize.ts'
import { withoutTypes } from './syntax.ts'
import { Text, toLines } from './text.ts'
import { attempt, Unreadable } from './unreadable.ts'
import { Definition, Slot, type Value } from './values.ts'
import { WRITERS } from './write.ts'

/** A definition, as the datafile that the SDK would generate for it. */
export interface GeneratedFile {
  /** Such as `defs.ts#top.pipe`. */
  path: string
  /** The whole call of its `define` function. */
  extent: Location
  /** The start of that call, up to the name. */
  location: Location
  lines: Line[]
  /** Why its lines are only an outline, or none. */
  unread?: Finding
}

export interface Definitions {
  files: GeneratedFile[]
  /** About what could not even be named as a resource. */
  findings: Finding[]
  /** The source files that were read. */
  inputs: string[]
  /** The files that those import, whether or not a definition needs them. */
  imports: string[]
}

const NAME = /^[A-Za-z_]\w*$/
const MAX_GENERATED_LENGTH = 20_000_000

const isResource = (value: Value): value is Definition => value instanceof Definition && WRITERS.has(value.definer)

const contains = (outer: Location, { file, range }: Location) =>
  file === outer.file && range.from >= outer.range.from && range.to <= outer.range.to

function headOf({ location, name }: Definition): Location {
  return { ...location, range: { from: location.range.from, to: name.location.range.to } }
}

/** It points to what can't be read if that is within `extent`, and otherwise says where it is. */
function notChecked(subject: string, cause: Unreadable, extent: Location, severity: Severity = 'error'): Finding {
  const isInside = contains(extent, cause.location)
  const place = isInside ? '' : ` (${cause.location.file}:${cause.location.line})`
  const message = `${subject} was not checked, because ${cause.message}${place}.`
  return { ...at(isInside ? cause.location : extent, error('sdk-definition', message, SDK_FIX)), severity }
}

/** The calls at the top level of a module, with or without a `const`, that may define something. */
function definingCalls(constants: Constants, module: Module): Value[] {
  function mayDefine(written: AnyNode) {
    const node = withoutTypes(written)
    return node.type === 'CallExpression' && /define/.test(module.text.slice(node.callee.start, node.callee.end))
  }
  const named = [...module.bindings.values()].filter((each) => each.kind === 'constant' && mayDefine(each.init))
  const bare = module.program.body.flatMap((each) => (each.type === 'ExpressionStatement' ? each.expression : []))
  return [
    ...named.map((binding) => constants.valueOf({ module, binding })),
    ...bare.filter(mayDefine).map((call) => new Evaluator(module, constants).evaluate(call)),
  ]
}

/** One reading of a project's definitions. */
class Reading {
  readonly files: GeneratedFile[] = []
  readonly findings: Finding[] = []
  readonly #constants: Constants
  readonly #taken = new Set<Definition>()
  readonly #paths = new Set<string>()
  #generatedLength = 0

  constructor(constants: Constants) {
    this.#constants = constants
  }

  /** The SDK deploys what an included file exports, and nothing else. */
  takeExports(top: Module) {
    const { named, unfollowed } = this.#constants.exportsOf(top)
    for (const cause of unfollowed) {
      const place = cause.location.file === top.path ? cause.location : startOf(top.path)
      this.findings.push(notChecked(`A part of what ${top.path} exports`, cause, place))
    }
    for (const [name, declared] of named) {
      const value = this.#constants.valueOf(declared)
      if (isResource(value)) this.take(value)
      if (!(value instanceof Unreadable)) continue
      const severity = severityOfUnread(this.#constants, declared)
      const location = declared.module.locationOf(declared.binding.node)
      if (severity) this.findings.push(notChecked(`The export ${name}`, value, location, severity))
    }
  }

  noteUnexported(definition: Definition) {
    if (this.#taken.has(definition)) return
    const { content } = definition.name
    const name = content instanceof Text ? content.value : 'This definition'
    const message = `${name} is not exported, so the SDK doesn't deploy it, and it was not checked.`
    this.findings.push(at(headOf(definition), warning('sdk-not-exported', message, 'Export it, or remove it.')))
  }

  take(definition: Definition) {
    if (this.#taken.has(definition)) return
    this.#taken.add(definition)
    const location = headOf(definition)
    const name = attempt(() => definition.name.string)
    if (name instanceof Unreadable) {
      this.findings.push(notChecked(`This ${definition.definer}()`, name, location))
      return
    }
    if (!NAME.test(name)) {
      const fix = 'Use letters, digits and _, with no digit first.'
      this.findings.push(at(location, error('sdk-name-invalid', `The SDK refuses the name ${show(name)}.`, fix)))
      return
    }
    const path = definitionPath(location.file, name, WRITERS.get(definition.definer)!.extension)
    if (this.#paths.has(path)) {
      this.findings.push(
        at(location, error('name-duplicate', `${location.file} defines ${name} twice.`, 'Rename one.')),
      )
      return
    }
    this.#paths.add(path)
    this.files.push({ path, location, extent: definition.location, ...this.#generate(definition, name, path) })
  }

  #generate(definition: Definition, name: string, path: string): Pick<GeneratedFile, 'lines' | 'unread'> {
    const { definer, options, location } = definition
    const { extension, write, outline } = WRITERS.get(definer)!
    const rows = attempt(() => {
      if (this.#generatedLength <= MAX_GENERATED_LENGTH) return write(options)
      throw new Unreadable("the project's definitions are over 20 MB, the limit", location)
    })
    if (Array.isArray(rows)) {
      for (const { value } of rows) this.#generatedLength += value.length
      return { lines: toLines(path, rows) }
    }
    // No check depends on what a connection says.
    const severity = extension === 'connection' ? 'warning' : 'error'
    const unread = notChecked(name, rows, location, severity)
    return {
      lines: toLines(path, outline?.(options) ?? []),
      unread: unread.location === location ? at(headOf(definition), unread) : unread,
    }
  }
}

/** Reads the source files of Tinybird's TypeScript SDK, without running them. */
export class SdkReader {
  readonly #files: SourceFiles

  constructor(files: SourceFiles) {
    this.#files = files
  }

  /** In pasted text, a definition needs no import and no `export`. */
  definitionsIn(paths: string[], isPasted: boolean): Definitions {
    const constants = new Constants(new Modules(this.#files), isPasted)
    const reading = new Reading(constants)
    const modules: Module[] = []
    for (const path of paths) {
      const module = constants.modules.open(path)
      if (module instanceof Unreadable) {
        const message = `No definition in this file was checked, because ${module.message}.`
        reading.findings.push(at(module.location, error('sdk-definition', message, SDK_FIX)))
        continue
      }
      modules.push(module)
      constants.noteChangesBy(module)
    }
    for (const module of modules) reading.takeExports(module)
    for (const definition of modules.flatMap((module) => definingCalls(constants, module)).filter(isResource)) {
      if (isPasted) reading.take(definition)
      else reading.noteUnexported(definition)
    }
    const { paths: inputs, imports } = constants.modules
    return { files: reading.files, findings: reading.findings, inputs, imports }
  }

  /** The paths that these options of a JavaScript config list, or else why they can't be told. */
  pathsInConfig(path: string, options: string[]): { lists: string[][] } | { reason: string; location: Location } {
    const constants = new Constants(new Modules(this.#files), false)
    const lists = attempt(() => {
      const module = constants.modules.open(path)
      if (module instanceof Unreadable) throw module
      const declared = constants.exportsOf(module).named.get('default')
      const config = new Slot(declared && constants.valueOf(declared), startOf(path), 'default export')
      const pathsIn = (slot: Slot) => (slot.value instanceof Text ? [slot] : slot.items).map(({ string }) => string)
      return options.map((option) => pathsIn(config.field(option)))
    })
    return lists instanceof Unreadable ? { reason: lists.message, location: lists.location } : { lists }
  }
}
