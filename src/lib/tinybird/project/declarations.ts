import { applyEdits, modify, parseTree, type Node, type ParseError } from 'jsonc-parser'
import { error, warning, type Finding, type Range } from '../../finding.ts'
import { isTooDeep } from '../../text/json.ts'
import { rangeOf } from '../../text/position.ts'
import { closest, listOf, show } from '../../text/wording.ts'
import { DECLARATIONS_FILE } from '../datafile/paths.ts'
import { at, locatorOf } from '../datafile/source.ts'
import type { Declarations, Section } from '../datafile/types.ts'

export { DECLARATIONS_FILE }

const SHAPES: Record<Section, string> = {
  fixedParams: '["org_id"]',
  tenantColumns: '{ "events": "org_id" }',
  shared: '["countries"]',
  crossTenant: '{ "admin_totals": "Only staff tokens can read it." }',
}
const SECTIONS = Object.keys(SHAPES) as Section[]

/** An entry for the declarations file. */
export interface Answer {
  fixedParams?: string[]
  tenantColumns?: Record<string, string>
  shared?: string[]
  crossTenant?: Record<string, string>
}

const isFilled = (node: Node) => node.type === 'string' && node.value.trim() !== ''
const pairsOf = ({ children = [] }: Node) => children.map((property) => property.children as [Node, Node])
const invalid = (message: string, fix?: string) => error('declaration-invalid', message, fix)

/** The top object, or where the text stops being one. */
function parse(text: string): { root?: Node; fault?: Range } {
  if (isTooDeep(text)) return { fault: { from: 0, to: 0 } }
  const errors: ParseError[] = []
  // A space keeps the offsets that a byte order mark would shift.
  const root = parseTree(text.replace(/^\uFEFF/, ' '), errors, { allowEmptyContent: true, allowTrailingComma: true })
  const fault = errors[0] ?? (root?.type === 'object' ? undefined : root)
  return fault ? { fault: rangeOf(fault) } : { root }
}

/** An entry that is wrong gets a finding and is left out; the others still count. */
export function readDeclarations(text: string, file = DECLARATIONS_FILE): Declarations & { findings: Finding[] } {
  const locate = locatorOf(file, text)
  const findings: Finding[] = []
  const entries: Declarations['entries'] = []
  const columns = new Map<string, string[]>()
  const reasons = new Map<string, string>()
  function note(node: Node, finding: Finding) {
    findings.push(at(locate(rangeOf(node)), finding))
  }
  const enter = (section: Section, name: Node) =>
    entries.push({ section, name: name.value, location: locate(rangeOf(name)) })

  function readColumns([key, value]: [Node, Node]) {
    const given = value.type === 'array' ? value.children! : [value]
    if (given.length === 0 || !given.every(isFilled)) {
      note(value, invalid(`${key.value} needs a column's name.`, 'If it holds no tenants, list it under "shared".'))
      return
    }
    const names = given.map((each) => each.value)
    columns.set(key.value, names)
    enter('tenantColumns', key)
  }

  function readReason([key, value]: [Node, Node]) {
    if (!isFilled(value)) {
      const fix = 'Say why, as in "Only staff tokens can read it."'
      note(value, invalid(`${key.value} is declared to cross tenants without a reason, so this does not count.`, fix))
      return
    }
    reasons.set(key.value, value.value.trim())
    enter('crossTenant', key)
  }

  function readSection(section: Section, value: Node) {
    const misshapen = invalid(`"${section}" must look like ${SHAPES[section]}.`)
    const isList = section === 'fixedParams' || section === 'shared'
    if (value.type !== (isList ? 'array' : 'object')) return note(value, misshapen)
    if (section === 'tenantColumns') return pairsOf(value).forEach(readColumns)
    if (section === 'crossTenant') return pairsOf(value).forEach(readReason)
    for (const item of value.children!) {
      if (isFilled(item)) enter(section, item)
      else note(item, misshapen)
    }
  }

  function noteUnknown(key: Node) {
    const near = closest(key.value, SECTIONS)
    const fix = near ? `Did you mean "${near}"?` : `The keys are ${listOf(SECTIONS)}.`
    note(key, warning('declaration-unused', `${show(key.value)} is not a declaration.`, fix))
  }

  const { root, fault } = parse(text)
  if (fault) findings.push(at(locate(fault), invalid(`${file} is not a JSON object, so nothing in it counts.`)))
  for (const [key, value] of root ? pairsOf(root) : []) {
    if (SECTIONS.includes(key.value)) readSection(key.value, value)
    else noteUnknown(key)
  }

  // Where the two disagree, the one that checks more counts.
  const isContradicted = ({ section, name }: (typeof entries)[0]) => section === 'shared' && columns.has(name)
  for (const { name, location } of entries.filter(isContradicted))
    findings.push({ ...invalid(`${name} has a tenant column, so it cannot be shared.`, 'Remove one.'), location })
  const valid = entries.filter((entry) => !isContradicted(entry))
  const namesIn = (wanted: Section) => [
    ...new Set(valid.flatMap(({ section, name }) => (section === wanted ? name : []))),
  ]
  return {
    fixedParams: namesIn('fixedParams'),
    tenantColumns: Object.fromEntries(columns),
    shared: namesIn('shared'),
    crossTenant: Object.fromEntries(reasons),
    entries: valid,
    findings,
  }
}

/**
 * The text with an answer added, and the rest as it is. A data source is either shared or has a column, so one replaces the
 * other. Throws on a text that is no JSON object, since writing over it would lose what it says.
 */
export function withDeclaration(text: string | undefined, change: Answer): string {
  let edited = text?.trim() ? text : '{}\n'
  if (parse(edited).fault) throw new SyntaxError(`${DECLARATIONS_FILE} is not a JSON object. Fix it first.`)
  const indent = /^[ \t]+(?=")/m.exec(edited)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length }
  function set(path: (string | number)[], value: unknown) {
    edited = applyEdits(edited, modify(edited, path, value, { formattingOptions }))
  }
  function childrenOf(section: Section, type: 'array' | 'object'): Node[] {
    const { root } = parse(edited)
    const node = root && pairsOf(root).find(([key]) => key.value === section)?.[1]
    if (node && node.type !== type)
      throw new SyntaxError(`"${section}" must look like ${SHAPES[section]}. Fix it first.`)
    return node?.children ?? []
  }
  const listed = (section: Section) => childrenOf(section, 'array').map(({ value }) => value)
  function append(section: Section, name: string) {
    if (!listed(section).includes(name)) set([section, -1], name)
  }
  function put(section: Section, name: string, value: string | undefined) {
    const isThere = childrenOf(section, 'object').some(({ children }) => children![0]!.value === name)
    if (isThere || value !== undefined) set([section, name], value)
  }

  for (const name of change.fixedParams ?? []) append('fixedParams', name)
  for (const [name, column] of Object.entries(change.tenantColumns ?? {})) {
    const shared = listed('shared')
    const others = shared.filter((each) => each !== name)
    if (others.length < shared.length) set(['shared'], others)
    put('tenantColumns', name, column)
  }
  for (const name of change.shared ?? []) {
    put('tenantColumns', name, undefined)
    append('shared', name)
  }
  for (const [name, reason] of Object.entries(change.crossTenant ?? {})) put('crossTenant', name, reason)
  return edited
}
