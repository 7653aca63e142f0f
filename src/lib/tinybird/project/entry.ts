import type { Finding, Location } from '../../finding.ts'
import { readDatasource } from '../datafile/datasource.ts'
import { isBareTemplate, pipeFromTemplate, readPipe } from '../datafile/pipe.ts'
import { readDatafile, type Datafile, type Sources } from '../datafile/read-datafile.ts'
import { addCommon, newResource } from '../datafile/resource.ts'
import { locate } from '../datafile/source.ts'
import type { Datasource, Pipe, PipeNode, Read, Resource } from '../datafile/types.ts'
import type { GeneratedFile } from '../sdk/reader.ts'
import { parseStatement } from '../sql/query.ts'
import { findReferences } from '../sql/references.ts'
import { outlinesOf, PRINTED } from '../template/outline.ts'
import { parseTemplate } from '../template/parse.ts'
import { classicForms, type ClassicForm } from './forward.ts'
import { isDatasourceFile } from '../datafile/paths.ts'

/** All that follows from one datafile and its includes, or from one SDK definition. */
export interface Entry {
  path: string
  /** The paths that were read for it, or looked for. An SDK definition may use any of the project's source files. */
  inputs: ReadonlySet<string>
  /** Of an SDK definition: its whole call. */
  extent?: Location
  pipe?: Pipe
  datasource?: Datasource
  connection?: Resource
  classicForms: ClassicForm[]
  findings: Finding[]
}

/** Finds a node's mistakes. `outlines` is the node as plain SQL. */
export type NodeLinter = (node: PipeNode, outlines: string[]) => Finding[]

type Content = Pick<Entry, 'pipe' | 'datasource' | 'connection' | 'findings'>

export const resourceOf = ({ pipe, datasource, connection }: Content): Resource => (pipe ?? datasource ?? connection)!

function readsOf(node: PipeNode, outlines: string[]): Read[] {
  const reads = new Map<number, Read>()
  const isParsed = !node.templated || parseTemplate(node.sql).ok
  for (const sql of outlines) {
    const { query, problems } = parseStatement(sql)
    const { references, ctes } = findReferences(query)
    const isUnderstood = isParsed && problems.length === 0
    for (const { name, token, source, cte } of references) {
      if (cte || name.includes(PRINTED) || reads.has(token.from)) continue
      const isCertain = isUnderstood && !!source && !ctes.some((other) => other.name.text === token.text)
      const range = { from: token.from, to: token.to }
      reads.set(token.from, { name, location: locate(node.map, range), range, isCertain })
    }
  }
  return [...reads.values()]
}

function pipeContent(pipe: Pipe, findings: Finding[], lint?: NodeLinter): Content {
  const lints = pipe.nodes.flatMap((node) => {
    const outlines = node.templated ? outlinesOf(node.sql) : [node.sql]
    node.reads = readsOf(node, outlines)
    return lint?.(node, outlines) ?? []
  })
  return { pipe, findings: [...findings, ...lints] }
}

function contentOf(file: Datafile, lint?: NodeLinter): Content {
  if (isDatasourceFile(file.path)) return readDatasource(file)
  if (/\.pipe$/i.test(file.path)) {
    const { pipe, findings } = readPipe(file)
    return pipeContent(pipe, findings, lint)
  }
  const connection = newResource(file.path, file.location)
  for (const directive of file.directives) addCommon(connection, directive)
  return { connection, findings: file.findings }
}

/** `mayBeBare`: the text may be a template on its own, as when it was pasted. */
export function readEntry(path: string, sources: Sources, mayBeBare: boolean, lint?: NodeLinter): Entry {
  const inputs = new Set([path])
  const text = sources.read(path) ?? ''
  if (mayBeBare && isBareTemplate(text)) {
    return { path, inputs, classicForms: [], ...pipeContent(pipeFromTemplate(path, text), [], lint) }
  }
  function read(input: string) {
    inputs.add(input)
    return sources.read(input)
  }
  const file = readDatafile(path, { env: sources.env, read })
  return { path, inputs, classicForms: classicForms(file), ...contentOf(file, lint) }
}

/** The SDK sends its datafiles as they are, with no includes and no variables. */
const NO_SOURCES: Sources = { env: new Map(), read: () => undefined }

/** A definition that couldn't be read is still a resource of that name, so that its readers get no false findings. */
export function readDefinitionEntry(generated: GeneratedFile, inputs: Entry['inputs'], lint?: NodeLinter): Entry {
  const { path, extent, unread } = generated
  const content = contentOf(readDatafile(path, NO_SOURCES, generated), lint)
  if (unread) {
    resourceOf(content).broken = unread
    content.findings = [unread]
  }
  return { path, inputs, extent, classicForms: [], ...content }
}
