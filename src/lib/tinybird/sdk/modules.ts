import { cached } from '../../memo.ts'
import type { Location } from '../../finding.ts'
import { folderOf, isScript, resolvePath } from '../datafile/paths.ts'
import { locatorOf, startOf } from '../datafile/source.ts'
import { Module } from './module.ts'
import { Unreadable } from './unreadable.ts'

/** The files of the opened folder. Nothing else can be imported. */
export interface SourceFiles {
  /** The path as the folder spells it, if it has that file. */
  find(path: string): string | undefined
  read(path: string): string | undefined
}

const MAX_MODULES = 500
const MAX_TOTAL_LENGTH = 20_000_000
const EXTENSIONS = ['.ts', '.tsx', '.mts', '.js', '.jsx', '.mjs']

export const isRelative = (source: string) => /^\.\.?(\/|$)/.test(source)

/** The files that an import may mean. In TypeScript, `./a.js` also means a.ts. */
function candidatesFor(path: string): string[] {
  const ofScript = isScript(path) ? [path, path.replace(/js(x?)$/, 'ts$1')] : []
  const bare = [path, resolvePath(path, 'index')].flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))
  return [...ofScript, ...bare]
}

function parsed(path: string, text: string): Module | Unreadable {
  try {
    return new Module(path, text)
  } catch (cause) {
    if (cause instanceof RangeError) return new Unreadable(`${path} is nested too deeply`, startOf(path))
    if (!(cause instanceof SyntaxError)) throw cause
    const { pos = 0 } = cause as { pos?: number }
    const location = locatorOf(path, text)({ from: pos, to: Math.min(pos + 1, text.length) })
    const message = cause.message.replace(/\.? \(\d+:\d+\)$/, '')
    return new Unreadable(`${path} has a syntax error (${message})`, location)
  }
}

/** Opens source files and follows their imports, within limits. */
export class Modules {
  readonly #files: SourceFiles
  readonly #opened = new Map<string, Module | Unreadable>()
  #totalLength = 0

  constructor(files: SourceFiles) {
    this.#files = files
  }

  /** The files that were asked for. */
  get paths(): string[] {
    return [...this.#opened.keys()]
  }

  /** The files that those import. */
  get imports(): string[] {
    const modules = [...this.#opened.values()].filter((each) => each instanceof Module)
    return modules.flatMap((module) =>
      [...module.bindings.values()].flatMap((binding) => {
        const isFollowed = binding.kind === 'import' && isRelative(binding.source)
        return (isFollowed && this.#find(resolvePath(folderOf(module.path), binding.source))) || []
      }),
    )
  }

  #find(target: string): string | undefined {
    return candidatesFor(target)
      .map((each) => this.#files.find(each))
      .find(Boolean)
  }

  open(path: string): Module | Unreadable {
    return cached(this.#opened, path, () => this.#read(path))
  }

  #read(path: string): Module | Unreadable {
    if (this.#opened.size >= MAX_MODULES || this.#totalLength > MAX_TOTAL_LENGTH) {
      return new Unreadable(
        `the project has more than ${MAX_MODULES} source files or 20 MB of them, the limit`,
        startOf(path),
      )
    }
    const text = this.#files.read(path)
    if (text === undefined) return new Unreadable(`${path} can't be read`, startOf(path))
    this.#totalLength += text.length
    return parsed(path, text)
  }

  /** The module that `source` means in `importer`. `at` is where it is imported. */
  import(importer: Module, source: string, at: Location): Module | Unreadable {
    const refuse = (why: string) => new Unreadable(`it needs "${source}", ${why}`, at)
    if (!isRelative(source)) return refuse('and only relative imports are followed')
    const target = resolvePath(folderOf(importer.path), source)
    if (/^\.\.(\/|$)/.test(target)) return refuse('which is outside the opened folder')
    const path = this.#find(target)
    return path === undefined ? refuse("which isn't among the project's source files") : this.open(path)
  }
}
