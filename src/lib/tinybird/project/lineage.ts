import { startOf } from '../datafile/source.ts'
import type { Pipe } from '../datafile/types.ts'
import type { Location } from '../../finding.ts'
import { layOut, type Box, type Point } from './lineage-layout.ts'
import type { LoadedProject } from './loaded-project.ts'

interface Vertex {
  name: string
  /** `data source`, `node`, `missing`, or the type of a pipe. */
  kind: string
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

const [MAX_VERTICES, MAX_EDGES] = [500, 1000]
const [CHARACTER_WIDTH, HEIGHT] = [7.3, 38]

/** Each pipe is one vertex, but the focused one may be drawn node by node. */
function graphOf({ entries, resources }: LoadedProject, focus: string, showsNodes: boolean) {
  const vertices = new Map<string, Vertex>()
  const edges: Edge[] = []
  const idOf = (pipe: Pipe, index: number) => (showsNodes && pipe.path === focus ? `${pipe.path}#${index}` : pipe.path)
  function external(name: string) {
    const id = `?${name}`
    vertices.set(id, { name, kind: 'missing', isFocused: false })
    return id
  }
  function tableId(name: string) {
    const made = resources.viewTargets.get(name)
    if (!made) return resources.datasources.get(name)?.path ?? external(name)
    const id = `>${made.name}`
    vertices.set(id, { name: made.name, kind: 'data source', location: startOf(made.path), isFocused: false })
    return id
  }

  for (const { path, pipe, datasource } of entries.values()) {
    const resource = pipe ?? datasource
    if (!resource) continue
    const isFocused = path === focus
    vertices.set(path, {
      name: resource.name,
      kind: pipe ? (pipe.type ?? 'pipe') : 'data source',
      location: startOf(path),
      isFocused,
    })
    if (!pipe) continue
    if (pipe.target) edges.push([path, tableId(pipe.target), true])
    if (showsNodes && isFocused && pipe.nodes.length > 0) edges.push([idOf(pipe, pipe.outputIndex), path])
    for (const [index, { name, location, reads }] of pipe.nodes.entries()) {
      if (showsNodes && isFocused) vertices.set(idOf(pipe, index), { name, kind: 'node', location, isFocused })
      for (const read of reads) {
        const target = resources.resolve(read.name, { pipe, index })
        if (!target && read.isCertain) edges.push([external(read.name), idOf(pipe, index)])
        else if (target?.kind === 'datasource') edges.push([tableId(read.name), idOf(pipe, index)])
        else if (target)
          edges.push([target.pipe === pipe ? idOf(pipe, target.index) : target.pipe.path, idOf(pipe, index)])
      }
    }
  }
  return { vertices, edges: edges.filter(([from, to]) => from !== to) }
}

/** All that feeds the focus and all that it feeds, nearest first. */
function around(focused: string[], edges: Edge[]): string[] {
  const distances = new Map<string, number>()
  for (const [near, far] of [
    [0, 1],
    [1, 0],
  ] as const) {
    const next = new Map<string, string[]>()
    for (const edge of edges) {
      if (!next.has(edge[near])) next.set(edge[near], [])
      next.get(edge[near])!.push(edge[far])
    }
    const reached = new Map(focused.map((id) => [id, 0]))
    for (const [id, distance] of reached) {
      distances.set(id, distance)
      for (const other of next.get(id) ?? []) if (!reached.has(other)) reached.set(other, distance + 1)
    }
  }
  return [...distances].sort((a, b) => a[1] - b[1]).map(([id]) => id)
}

/** The first of `wanted` that stay within the limits, and the edges among them, each once. */
function withinLimits(wanted: string[], edges: Edge[]) {
  const indexes = new Map(wanted.map((id, index) => [id, index]))
  const distinct = new Map<string, { from: number; to: number; writes: boolean }>()
  for (const [source, target, writes = false] of edges) {
    const [from, to] = [indexes.get(source), indexes.get(target)]
    if (from !== undefined && to !== undefined) distinct.set(`${from} ${to}`, { from, to, writes })
  }
  const links = [...distinct.values()]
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
export function lineageOf(loaded: LoadedProject, focus: string, isWhole: boolean, mayTrim = false): Lineage {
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
