import { error, info, warning, type Finding, type Location } from '../../finding.ts'
import { closest, shorten } from '../../text/wording.ts'
import { KEYWORDS } from '../sql/keywords.ts'
import { unquoted, wordsOf, type Directive } from './directives.ts'
import { folderOf, resolvePath } from './paths.ts'
import { at, editAt, joinLines, linesOf, locateLine, startOf, withVariables, type Line } from './source.ts'
import { DIRECTIVE_NAMES, directiveMeant, isDirective } from './vocabulary.ts'

type Variables = ReadonlyMap<string, string>

export interface Sources {
  read(path: string): string | undefined
  env: Variables
}

/** A datafile that the SDK would generate, and where its definition stands. */
export interface Generated {
  lines: Line[]
  location: Location
}

export interface Datafile {
  path: string
  /** The start of the file, or the definition that it is generated from. */
  location: Location
  directives: Directive[]
  /** The INCLUDE lines of the file itself. */
  includeLines: Line[]
  findings: Finding[]
}

const MAX_INCLUDES = 1000
const MAX_INCLUDE_DEPTH = 30
const MAX_INCLUDED_LENGTH = 5_000_000

const FIRST_WORD = /^\s*([^\s#]+)\s*/
const HAS_VARIABLE = /\$\{?[A-Za-z_]/

/** Words that may start a line of SQL, and so are no misspelled directives. */
const SQL_WORDS = new Set([...KEYWORDS, 'FORMAT', 'INDEX'])

function unknownDirective(line: Line, word: string, consequence: string): Finding {
  const meant = directiveMeant(word) ?? closest(word.toUpperCase(), DIRECTIVE_NAMES)
  const from = line.text.indexOf(word)
  const to = from + word.length
  const { map } = joinLines([line], () => 0)
  const action = meant ? editAt(map, { from, to }, `Write ${meant}`, meant) : undefined
  const message = `${shorten(word, 40)} is not a known directive${consequence}.`
  return at(
    locateLine(line, from, to),
    warning('directive-unknown', message, meant && `Did you mean ${meant}?`, action),
  )
}

/** Whether an unindented word in an indented block was meant to be a directive. */
function looksLikeDirective({ name, block = [] }: Directive, word: string): boolean {
  const isBlockIndented = /^\s/.test(block[0]?.text ?? '')
  if (!isBlockIndented || !/^[A-Z][A-Z\d_]{2,}$/.test(word) || SQL_WORDS.has(word)) return false
  if (name !== 'DESCRIPTION') return true
  // Prose may start a line with a word in capitals.
  return word.includes('_') || (word.length > 3 && closest(word, DIRECTIVE_NAMES) !== undefined)
}

/** Whether a word such as `type`, in unindented SQL, is about to be read as a directive. */
function cutsSqlShort(open: Directive | undefined, word: string): boolean {
  if (open?.name !== 'SQL' || !open.line.text.startsWith('SQL')) return false
  const isSqlUnindented = /^\S/.test(open.block?.at(-1)?.text ?? '')
  return isSqlUnindented && word !== word.toUpperCase()
}

/** The `"NAME=value"` arguments of an INCLUDE. */
function variablesIn(assignments: string[]): [string, string][] {
  return assignments.flatMap((assignment): [string, string][] => {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? []
    return name ? [[name, unquoted(value!)]] : []
  })
}

class DatafileReader {
  readonly file: Datafile
  readonly #sources: Sources
  /** The files that are being read, from the top one down to the current include. */
  readonly #chain: string[]
  /** The directive whose block is being read, and how long the chain was where it started. */
  #open?: { directive: Directive; depth: number }
  #includes = 0
  #includedLength = 0

  constructor(path: string, location: Location, sources: Sources) {
    this.file = { path, location, directives: [], includeLines: [], findings: [] }
    this.#sources = sources
    this.#chain = [path]
  }

  readLines(lines: Line[], variables: Variables) {
    let isAfterUnknown = false
    for (const written of lines) {
      const line = withVariables(written, variables)
      const [start, word] = FIRST_WORD.exec(line.text) ?? []
      if (!start || !word) continue
      const isIndented = !start.startsWith(word)
      if (this.#open && (isIndented || !isDirective(word))) {
        this.#continueBlock(line, word, isIndented)
        continue
      }
      const directive = this.#startDirective(line, word, start.length)
      const isKnown = isDirective(word)
      // Indented lines under an unknown directive are its value, and no more mistakes.
      if (!isKnown && !(isAfterUnknown && isIndented)) this.file.findings.push(unknownDirective(line, word, ''))
      isAfterUnknown = !isKnown
      if (!isKnown) continue
      if (directive.name === 'INCLUDE' && !directive.block) this.#include(directive, variables)
      else this.file.directives.push(directive)
    }
  }

  #report(line: Line, finding: Finding) {
    this.file.findings.push(at(locateLine(line), finding))
  }

  #startDirective(line: Line, word: string, valueColumn: number): Directive {
    if (cutsSqlShort(this.#open?.directive, word)) {
      const message = `${word} is read as a directive, so the SQL ends above this line.`
      this.#report(line, warning('sql-cut-short', message, 'If it is part of the SQL, indent it.'))
    }
    const directive: Directive = { name: word.toUpperCase(), line, valueColumn }
    if (/^>(\s|$)/.test(line.text.slice(valueColumn))) directive.block = []
    this.#open = directive.block && { directive, depth: this.#chain.length }
    return directive
  }

  /** Only a known directive ends a block, so the block swallows a misspelled one. */
  #continueBlock(line: Line, word: string, isIndented: boolean) {
    const open = this.#open!
    const { name, block, line: opening } = open.directive
    const isStray = !isIndented && looksLikeDirective(open.directive, word)
    if (isStray) this.file.findings.push(unknownDirective(line, word, `, so it is read as part of the ${name} above`))
    if (opening.file !== line.file && this.#chain.length < open.depth) {
      const message = `The ${name} block of ${opening.file} runs on past the end of that include, and takes in this line.`
      this.#report(line, info('block-runs-on', message))
      open.depth = this.#chain.length
    }
    // As a column, it would give a second finding for the same mistake.
    if (!isStray || name !== 'SCHEMA') block!.push(line)
  }

  #include(directive: Directive, variables: Variables) {
    const [relative = '', ...assignments] = wordsOf(directive)
    const target = resolvePath(folderOf(this.file.path), relative)
    if (this.#chain.length === 1) this.file.includeLines.push(directive.line)
    const text = this.#sources.read(target)
    const problem = text === undefined ? this.#missingInclude(relative, target) : this.#refusedInclude(target, text)
    if (problem) {
      const isRepeat = problem.code === 'input-too-large' && this.file.findings.at(-1)?.code === problem.code
      if (!isRepeat) this.#report(directive.line, problem)
      return
    }
    this.#chain.push(target)
    this.readLines(linesOf(target, text!), new Map([...variables, ...variablesIn(assignments)]))
    this.#chain.pop()
  }

  #missingInclude(relative: string, target: string): Finding {
    if (HAS_VARIABLE.test(relative)) {
      const message = `The include "${relative}" is not read, since a variable in its path has no value.`
      return warning('variable-unset', message, 'Set it in the environment.')
    }
    const fix = `Add ${target}. Paths start at the folder of ${this.file.path}.`
    return error('include-missing', `The include "${relative}" is not in the project.`, fix)
  }

  #refusedInclude(target: string, text: string): Finding | undefined {
    if (this.#chain.includes(target)) {
      const cycle = [...this.#chain, target].join(' → ')
      return error('include-cycle', `The includes form a cycle: ${cycle}.`, 'Remove one of them.')
    }
    this.#includes++
    this.#includedLength += text.length
    const isWithinLimits =
      this.#includes <= MAX_INCLUDES &&
      this.#includedLength <= MAX_INCLUDED_LENGTH &&
      this.#chain.length <= MAX_INCLUDE_DEPTH
    if (isWithinLimits) return undefined
    const limits = `${MAX_INCLUDES} includes, ${MAX_INCLUDE_DEPTH} levels or 5 MB`
    return error('input-too-large', `${this.file.path} expands past the limit of ${limits}.`)
  }
}

/** Reads one datafile into its directives, with includes spliced in and variables replaced. */
export function readDatafile(path: string, sources: Sources, generated?: Generated): Datafile {
  const reader = new DatafileReader(path, generated?.location ?? startOf(path), sources)
  reader.readLines(generated?.lines ?? linesOf(path, sources.read(path) ?? ''), sources.env)
  return reader.file
}
