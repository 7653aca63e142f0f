import type { Location } from '../../finding.ts'
import { cached } from '../../memo.ts'
import type { Pipe, Read } from '../datafile/types.ts'
import { layOut, type Box, type Point } from './lineage-layout.ts'
import type { LoadedProject } from './loaded-project.ts'
import type { NodeAddress } from './resources.ts'

interface Vertex {
  name: string
  /** `data source`, `node`, `missing`, or the type of a pipe. */
  kind: string
  /** Of a pipe or a data source that the project defines. */
  path?: string
  location?: Location
  isFocused: boolean
}

export interface Lineage {
  vertices: (Vertex & Box)[]
  /** `from` and `to` are indexes into `vertices`. */
  edges: { from: number; to: number; points: Point[]; writes: boolean }[]
  width: number
  height: number
  /** What is left out, farthest from the focus, to keep the layout quick. */
  omitted: Vertex[]
  /** Only the focus and its direct neighbours are drawn. */
  isTrimmed: boolean
}

type Edge = [from: string, to: string, writes?: boolean]

const MAX_VERTICES = 500
const MAX_EDGES = 1000
const CHARACTER_WIDTH = 7.3
const HEIGHT = 38

/** Each pipe is one vertex, but the focused one may be drawn node by node. A resource's id is its path. */
function graphOf({ entries, resources }: LoadedProject, focus: string, showsNodes: boolean) {
  const vertices = new Map<string, Vertex>()
  const edges: Edge[] = []
  const isExpanded = (pipe: Pipe) => showsNodes && pipe.path === focus
  const nodeId = (pipe: Pipe, index: number) => (isExpanded(pipe) ? `${pipe.path}#${index}` : pipe.path)

  /** A table that no file defines gets its vertex when it is first named. */
  function tableId(name: string): string {
    const table = resources.table(name)
    const hasFile = table && !table.quarantineOf && !resources.viewTargets.has(name)
    if (hasFile) return table.path
    const id = `?${table?.name ?? name}`
    const kind = table ? 'data source' : 'missing'
    vertices.set(id, { name: table?.name ?? name, kind, location: table?.location, isFocused: false })
    return id
  }

  function sourceId({ name, isCertain }: Read, reader: NodeAddress): string | undefined {
    const target = resources.resolve(name, reader)
    if (target?.kind !== 'node') return target || isCertain ? tableId(name) : undefined
    return target.pipe === reader.pipe ? nodeId(target.pipe, target.index) : target.pipe.path
  }

  function addEdges(pipe: Pipe) {
    if (pipe.target) edges.push([pipe.path, tableId(pipe.target), true])
    if (isExpanded(pipe) && pipe.nodes.length > 0) edges.push([nodeId(pipe, pipe.outputIndex), pipe.path])
    for (const [index, { name, location, reads }] of pipe.nodes.entries()) {
      const id = nodeId(pipe, index)
      if (isExpanded(pipe)) vertices.set(id, { name, kind: 'node', location, isFocused: true })
      for (const read of reads) {
        const from = sourceId(read, { pipe, index })
        if (from) edges.push([from, id])
      }
    }
  }

  for (const { path, pipe, datasource } of entries.values()) {
    const resource = pipe ?? datasource
    if (!resource) continue
    const kind = pipe ? (pipe.type ?? 'pipe') : 'data source'
    vertices.set(path, { name: resource.name, kind, path, location: resource.location, isFocused: path === focus })
    if (pipe) addEdges(pipe)
  }
  return { vertices, edges: edges.filter(([from, to]) => from !== to) }
}

/** How many edges each vertex is away from the nearest start, going along the edges. */
function distancesFrom(starts: string[], edges: Edge[]): Map<string, number> {
  const next = new Map<string, string[]>()
  for (const [from, to] of edges) cached(next, from, () => []).push(to)
  const distances = new Map(starts.map((id) => [id, 0]))
  for (const [id, distance] of distances) {
    for (const other of next.get(id) ?? []) if (!distances.has(other)) distances.set(other, distance + 1)
  }
  return distances
}

/** All that feeds the focus and all that it feeds, nearest first. */
function around(focused: string[], edges: Edge[]): string[] {
  const reversed = edges.map(([from, to]): Edge => [to, from])
  const distances = new Map([...distancesFrom(focused, edges), ...distancesFrom(focused, reversed)])
  return [...distances].sort((a, b) => a[1] - b[1]).map(([id]) => id)
}

/** The first of `wanted` that stay within the limits, and the edges among them, each once. */
function withinLimits(wanted: string[], edges: Edge[]) {
  const indexes = new Map(wanted.map((id, index) => [id, index]))
  const distinct = new Map<string, { from: number; to: number; writes: boolean }>()
  for (const [source, target, writes = false] of edges) {
    const from = indexes.get(source)
    const to = indexes.get(target)
    if (from !== undefined && to !== undefined) distinct.set(`${from} ${to}`, { from, to, writes })
  }
  const links = [...distinct.values()]
  // An edge is drawn once its later end is, so the first edge too many says how many vertices fit.
  const lastEnds = links.map(({ from, to }) => Math.max(from, to)).sort((a, b) => a - b)
  const count = Math.min(MAX_VERTICES, lastEnds[MAX_EDGES] ?? wanted.length)
  return { count, links: links.filter(({ from, to }) => from < count && to < count) }
}

/** With more boxes than this, a pipe's own neighbours are drawn too far away to be seen with it. */
const CROWDED = 20

function graphAround(loaded: LoadedProject, focus: string, showsNodes: boolean) {
  const { vertices, edges } = graphOf(loaded, focus, showsNodes)
  const focused = [...vertices.keys()].filter((id) => vertices.get(id)!.isFocused)
  return { vertices, edges, near: around(focused, edges) }
}

/**
 * What reads what, over all branches of the templates: downwards for one file, rightwards for the whole project.
 * With `mayTrim`, a file's crowded graph is cut down to its direct neighbours.
 */
export function lineageOf(loaded: LoadedProject, path: string, isWhole: boolean, mayTrim = false): Lineage {
  const focus = loaded.pipeAt(path)?.path ?? path
  const full = graphAround(loaded, focus, !isWhole)
  const isTrimmed = mayTrim && !isWhole && full.near.length > CROWDED
  const { vertices, edges, near } = isTrimmed ? graphAround(loaded, focus, false) : full
  const showsAll = isWhole || near.length === 0
  const ids = showsAll ? [...new Set([...near, ...vertices.keys()])] : near
  const neighbours = new Set([
    focus,
    ...edges.flatMap(([from, to]) => (from === focus || to === focus ? [from, to] : [])),
  ])
  const { count, links } = withinLimits(isTrimmed ? ids.slice(0, neighbours.size) : ids, edges)
  const wanted = ids.map((id) => vertices.get(id)!)
  const sizes = wanted
    .slice(0, count)
    .map(({ name }) => ({ width: 20 + CHARACTER_WIDTH * Math.max(10, name.length), height: HEIGHT }))
  const { boxes, routes, width, height } = layOut(sizes, links, showsAll || isTrimmed ? 'LR' : 'TB')
  return {
    vertices: boxes.map((box, index) => ({ ...wanted[index]!, ...box })),
    edges: links.map((link, index) => ({ ...link, points: routes[index]! })),
    width,
    height,
    omitted: wanted.slice(count),
    isTrimmed,
  }
}
