import { readDatasource } from '../datafile/datasource.ts'
import { isBareTemplate, pipeFromTemplate, readPipe } from '../datafile/pipe.ts'
import { readDatafile, type Sources } from '../datafile/read-datafile.ts'
import { addCommon, newResource } from '../datafile/resource.ts'
import { at, locate, startOf } from '../datafile/source.ts'
import type { Datasource, Pipe, PipeNode, Read, Resource } from '../datafile/types.ts'
import { error, type Finding } from '../../finding.ts'
import { parseStatement } from '../sql/query.ts'
import { findReferences } from '../sql/references.ts'
import { outlinesOf, PRINTED } from '../template/outline.ts'
import { parseTemplate } from '../template/parse.ts'
import { classicForms, type ClassicForm } from './forward.ts'
import { isSdkDefinition, SDK_DEFINITION, SDK_FIX } from './sdk.ts'

/** All that follows from one file and its includes. */
export interface Entry {
  path: string
  /** The paths that were read for it, or looked for. */
  inputs: Set<string>
  pipe?: Pipe
  datasource?: Datasource
  connection?: Resource
  classicForms: ClassicForm[]
  findings: Finding[]
}

/** Finds a node's mistakes. `outlines` is the node as plain SQL. */
export type NodeLinter = (node: PipeNode, outlines: string[]) => Finding[]

function readsOf(node: PipeNode, outlines: string[]): Read[] {
  const reads = new Map<number, Read>()
  const isParsed = !node.templated || parseTemplate(node.sql).ok
  for (const sql of outlines) {
    const { query, problems } = parseStatement(sql)
    const { references, ctes } = findReferences(query)
    for (const { name, token, source, cte } of references) {
      if (cte || name.includes(PRINTED) || reads.has(token.from)) continue
      const isCertain =
        isParsed && !!source && problems.length === 0 && !ctes.some((other) => other.name.text === token.text)
      reads.set(token.from, {
        name,
        location: locate(node.map, token),
        range: { from: token.from, to: token.to },
        isCertain,
      })
    }
  }
  return [...reads.values()]
}

function pipeEntry(pipe: Pipe, findings: Finding[], lint?: NodeLinter): Pick<Entry, 'pipe' | 'findings'> {
  const lints = pipe.nodes.flatMap((node) => {
    const outlines = node.templated ? outlinesOf(node.sql) : [node.sql]
    node.reads = readsOf(node, outlines)
    return lint?.(node, outlines) ?? []
  })
  return { pipe, findings: [...findings, ...lints] }
}

function bareEntry(path: string, text: string, lint?: NodeLinter): Pick<Entry, 'pipe' | 'findings'> {
  const pipe = pipeFromTemplate(path, text)
  if (!isSdkDefinition(text)) return pipeEntry(pipe, [], lint)
  const broken = at(startOf(path), error('sdk-definition', `${SDK_DEFINITION} ${SDK_FIX}`))
  return { pipe: { ...pipe, broken }, findings: [broken] }
}

/** `mayBeBare`: the text may be a template on its own, as when it was pasted. */
export function readEntry(path: string, sources: Sources, mayBeBare: boolean, lint?: NodeLinter): Entry {
  const inputs = new Set([path])
  const text = sources.read(path) ?? ''
  if (mayBeBare && isBareTemplate(text)) return { path, inputs, classicForms: [], ...bareEntry(path, text, lint) }

  function read(input: string) {
    inputs.add(input)
    return sources.read(input)
  }
  const file = readDatafile(path, { env: sources.env, read })
  const base = { path, inputs, classicForms: classicForms(file) }
  if (/\.datasource$/i.test(path)) return { ...base, ...readDatasource(file) }
  if (/\.pipe$/i.test(path)) {
    const { pipe, findings } = readPipe(file)
    return { ...base, ...pipeEntry(pipe, findings, lint) }
  }
  const connection = newResource(path, file.location)
  for (const directive of file.directives) addCommon(connection, directive)
  return { ...base, connection, findings: file.findings }
}
