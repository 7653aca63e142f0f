import { error, isError, warning, type Finding } from '../../finding.ts'
import { show } from '../../text/wording.ts'
import { mappedValue, valueOf, wordsOf, type Directive } from './directives.ts'
import type { Datafile } from './read-datafile.ts'
import { addCommon, newResource } from './resource.ts'
import { at, joinLines, linesOf, locateLine, startOf, type Line } from './source.ts'
import type { Pipe, PipeNode } from './types.ts'

type Query = Pick<PipeNode, 'sql' | 'templated' | 'map'>

const PIPE_TYPES = ['endpoint', 'materialized', 'copy', 'sink', 'stream', 'standard', 'default']

/** A template keeps its indentation, since that is part of what it prints. */
function templateAfter(lines: Line[], column: number): Query {
  const { text, map } = joinLines(lines, (_, i) => (i === 0 ? column : 0))
  return { sql: text, templated: true, map }
}

function queryOf(directive: Directive): Query {
  const { text, map } = mappedValue(directive)
  if (!/^\s*%/.test(text)) return { sql: text, templated: false, map }
  const lines = directive.block ?? [directive.line]
  return templateAfter(lines, lines[0]!.text.indexOf('%') + 1)
}

function addNode(pipe: Pipe, directive: Directive): Finding | undefined {
  const [name = ''] = wordsOf(directive)
  const { map } = joinLines([directive.line], () => 0)
  pipe.nodes.push({ name, sql: '', templated: false, location: locateLine(directive.line), map, reads: [] })
  return name ? undefined : error('node-unnamed', 'NODE needs a name.')
}

function duplicateNodes(pipe: Pipe): Finding[] {
  const seen = new Set<string>()
  return pipe.nodes.flatMap(({ name, location }) => {
    const isTaken = name !== '' && seen.has(name)
    seen.add(name)
    const message = `${pipe.name} has two nodes named ${name}.`
    return isTaken ? at(location, error('name-duplicate', message, 'Rename one.')) : []
  })
}

function setType(pipe: Pipe, directive: Directive): Finding | undefined {
  pipe.type = valueOf(directive).toLowerCase()
  pipe.outputIndex = pipe.nodes.length - 1
  if (PIPE_TYPES.includes(pipe.type)) return undefined
  const fix = 'Use endpoint, materialized, copy, sink or stream.'
  return warning('type-unknown', `${show(pipe.type)} is not a type of pipe.`, fix)
}

/** Returns what is wrong with the directive, if anything. */
function addDirective(pipe: Pipe, directive: Directive): Finding | undefined {
  const { name } = directive
  const node = pipe.nodes.at(-1)
  if (name === 'NODE') return addNode(pipe, directive)
  if (name === 'TYPE') return setType(pipe, directive)
  if (name === 'SQL' && !node) return error('node-missing', 'SQL must follow a NODE line.', 'Add "NODE name" above it.')

  if (name === 'SQL') Object.assign(node!, queryOf(directive))
  else if (name === 'DESCRIPTION' && node) node.description = valueOf(directive)
  else if (name === 'DATASOURCE' || name === 'TARGET_DATASOURCE') pipe.target = valueOf(directive)
  else addCommon(pipe, directive)
  return undefined
}

export function readPipe(file: Datafile): { pipe: Pipe; findings: Finding[] } {
  const pipe: Pipe = { ...newResource(file.path, file.location), nodes: [], outputIndex: -1 }
  const findings = [...file.findings]
  for (const directive of file.directives) {
    const problem = addDirective(pipe, directive)
    if (problem) findings.push(at(locateLine(directive.line), problem))
  }
  if (pipe.outputIndex < 0) pipe.outputIndex = pipe.nodes.length - 1

  for (const finding of duplicateNodes(pipe)) findings.push(finding)
  for (const { name, location } of pipe.nodes.filter(({ sql }) => sql.trim() === '')) {
    const finding = error('sql-missing', `The node ${name} has no SQL.`, 'Add "SQL >" and an indented query.')
    findings.push(at(location, finding))
  }
  if (pipe.nodes.length === 0 && !findings.some(isError)) {
    findings.push(at(pipe.location, error('node-missing', 'A pipe needs at least one NODE with SQL.')))
  }
  pipe.broken = findings.find(isError)
  return { pipe, findings }
}

const PIPE_LINE = /^\uFEFF*[ \t]*(?:NODE\s+\S+\s*$|SQL\s*>|INCLUDE\s+\S+\.incl)/im

/** Text with neither nodes nor includes is a template on its own. */
export const isBareTemplate = (text: string) => !PIPE_LINE.test(text)

export function pipeFromTemplate(path: string, text: string): Pipe {
  const lines = linesOf(path, text)
  const first = lines.findIndex((line) => line.text.trim() !== '')
  const marker = /^\s*%/.exec(lines[first]?.text ?? '')?.[0].length
  const query = marker ? templateAfter(lines.slice(first), marker) : templateAfter(lines, 0)
  const node = { ...query, name: 'template', location: locateLine(lines[0]!), reads: [] }
  return { ...newResource(path, startOf(path)), nodes: [node], outputIndex: 0 }
}
