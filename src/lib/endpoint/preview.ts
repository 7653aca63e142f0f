import { readDatafile } from '../datafile/directives.ts'
import { isBareTemplate, pipeFromTemplate, readPipe } from '../datafile/pipe.ts'
import { locate } from '../datafile/source.ts'
import type { PipeNode } from '../datafile/types.ts'
import type { Finding, Location } from '../finding.ts'
import { highlight, type SqlPiece } from '../sql/highlight.ts'
import { describeParameters, traceTemplate } from '../template/index.ts'
import type { Parameter, RenderOptions } from '../template/types.ts'

export interface ValueOrigin {
  tag: string
  parameters: string[]
  location: Location
}

export interface Failure {
  status: number
  /** The response body, as JSON. */
  body: string
  cause: string
  location?: Location
  /** The preview cannot tell what Tinybird would do. */
  isUnknown: boolean
}

export interface NodePreview {
  name: string
  sql?: string
  pieces: SqlPiece<ValueOrigin>[]
  failure?: Failure
}

export interface Preview {
  nodes: NodePreview[]
  parameters: Parameter[]
  findings: Finding[]
}

function previewNode(
  { name, sql, templated, map }: PipeNode,
  params: Record<string, unknown>,
  options: RenderOptions,
): NodePreview {
  if (!templated) return { name, sql, pieces: highlight(sql) }
  const trace = traceTemplate(sql, params, options)
  if (!trace.ok) {
    const { status, cause, error, body = { error }, kind } = trace
    const isUnknown = kind === 'unsupported' || kind === 'limit'
    return {
      name,
      pieces: [],
      failure: { status, body: JSON.stringify(body), cause, location: locate(map, trace.range), isUnknown },
    }
  }
  const origins = trace.values.map(({ sql: range, tag, parameters }) => ({
    ...range,
    note: { tag: sql.slice(tag.from, tag.to), parameters, location: locate(map, tag) },
  }))
  return { name, sql: trace.sql, pieces: highlight(trace.sql, origins) }
}

/** Renders each node of a pasted pipe file or bare template. */
export function previewPipe(text: string, params: Record<string, unknown>, options: RenderOptions): Preview {
  const path = 'pasted.pipe'
  const { pipe, findings } = isBareTemplate(text)
    ? { pipe: pipeFromTemplate(path, text), findings: [] }
    : readPipe(readDatafile(path, { read: (file) => (file === path ? text : undefined), env: new Map() }))
  const all = pipe.nodes.flatMap(({ sql, templated }) => (templated ? describeParameters(sql) : []))
  const parameters = all.filter(({ name }, i) => all.findIndex((other) => other.name === name) === i)
  return { nodes: pipe.nodes.map((node) => previewNode(node, params, options)), parameters, findings }
}
