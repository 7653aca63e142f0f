import { at, editAt, startOf } from '../datafile/source.ts'
import type { Pipe, PipeNode, Read } from '../datafile/types.ts'
import { error, warning, type Finding } from '../../finding.ts'
import { closest } from '../../text/wording.ts'
import type { Resources } from './resources.ts'
import { deployedName } from './by-name.ts'
import type { Entry } from './entry.ts'
import { forwardFindings } from './forward.ts'
import { withoutVersion } from '../datafile/paths.ts'

const MAX_SUGGESTED_FROM = 500

/** The reads of an entry that lead to a pipe, itself included. */
function pipeReads({ pipe }: Entry, resources: Resources): (Read & { upstream: Pipe })[] {
  return (pipe?.nodes ?? []).flatMap(({ reads }, index) =>
    reads.flatMap((read) => {
      const target = resources.resolve(read.name, { pipe: pipe!, index })
      const isEarlierNode = target?.kind === 'node' && target.pipe === pipe && target.index < index
      return target?.kind === 'node' && !isEarlierNode && read.isCertain ? [{ ...read, upstream: target.pipe }] : []
    }),
  )
}

/** For each pipe on a cycle, the names around that cycle, starting with its own. */
export function findCycles(entries: Entry[], resources: Resources): Map<string, string[]> {
  const upstreams = new Map(
    entries.map((entry) => [entry.pipe, pipeReads(entry, resources).map(({ upstream }) => upstream)]),
  )
  const cycles = new Map<string, string[]>()
  const done = new Set<Pipe>()
  for (const { pipe: root } of entries) {
    // A stack of our own: a chain of pipes may be longer than the call stack allows.
    const trail = root && !done.has(root) ? [root] : []
    const onTrail = new Set(trail)
    for (let pipe = trail.at(-1); pipe; pipe = trail.at(-1)) {
      const next = upstreams.get(pipe)?.pop()
      if (!next) {
        onTrail.delete(pipe)
        done.add(trail.pop()!)
      } else if (onTrail.has(next)) {
        const names = trail.slice(trail.indexOf(next)).map(({ name }) => name)
        names.slice(0, 50).forEach((name, i) => cycles.set(name, [...names.slice(i), ...names.slice(0, i), name]))
      } else if (!done.has(next)) onTrail.add(trail[trail.push(next) - 1]!)
    }
  }
  return cycles
}

function duplicate({ path, pipe, datasource }: Entry, resources: Resources): Finding[] {
  const resource = pipe ?? datasource
  const first = resource && (resources.datasources.get(resource.name) ?? resources.pipes.get(resource.name))
  if (!first || first.path === path) return []
  const message = `${first.path} is also named ${resource.name}.`
  const isSameKind = 'nodes' in first === 'nodes' in resource
  // Classic pushes the files that it is given, so a second file of one name may never meet the first.
  if (isSameKind && !resources.forward)
    return [at(startOf(path), warning('name-duplicate', message, 'That one is read here. Rename or remove one.'))]
  if (!isSameKind && deployedName(first) !== deployedName(resource)) return []
  const fix = 'Pipes and data sources share one set of names. Rename one.'
  return [at(startOf(path), error('name-duplicate', message, fix))]
}

function unknownRead({ name, location, range }: Read, { map }: PipeNode, pipe: Pipe, resources: Resources): Finding[] {
  if (pipe.nodes.some((node) => node.name === name) && resources.datasources.size > 0) {
    return [
      at(location, warning('node-order', `A node can read only the nodes above it, and ${name} is not one of those.`)),
    ]
  }
  // Without any data source, the project is only a part of a workspace.
  if (resources.datasources.size === 0) return []
  const other = resources.table(withoutVersion(name)) ?? resources.pipes.get(withoutVersion(name))
  if (other) {
    const message = `${name} is not in this project: ${other.path} is deployed as ${deployedName(other)}.`
    return [at(location, warning('table-unknown', message, 'It works only while the workspace has that version.'))]
  }
  const isSmall = resources.datasources.size + resources.pipes.size < MAX_SUGGESTED_FROM
  const meant =
    isSmall &&
    closest(name, [...pipe.nodes.map((node) => node.name), ...resources.datasources.keys(), ...resources.pipes.keys()])
  const action = meant ? editAt(map, range, `Write ${meant}`, meant) : undefined
  return [
    at(
      location,
      warning('table-unknown', `${name} is not a node, a pipe or a data source of this project.`, '', action),
    ),
  ]
}

/** The problems that show only beside the other files. */
export function linkFindings(entry: Entry, resources: Resources, cycles: Map<string, string[]>): Finding[] {
  const findings = duplicate(entry, resources)
  if (resources.forward) findings.push(...forwardFindings(entry.classicForms, resources.forward))
  const { pipe } = entry
  if (!pipe) return findings
  const cycle = cycles.get(pipe.name)
  const closing = cycle && pipeReads(entry, resources).find(({ upstream }) => upstream.name === cycle[1])
  if (closing)
    findings.push(
      at(closing.location, error('pipe-cycle', `The pipes read each other in a cycle: ${cycle.join(' → ')}.`)),
    )
  pipe.nodes.forEach((node, index) => {
    for (const read of node.reads) {
      if (read.isCertain && !resources.resolve(read.name, { pipe, index }))
        findings.push(...unknownRead(read, node, pipe, resources))
    }
  })
  if (pipe.target && resources.datasources.size > 0 && !resources.table(pipe.target)) {
    const location = pipe.nodes[pipe.outputIndex]?.location ?? startOf(pipe.path)
    findings.push(
      at(
        location,
        warning('table-unknown', `This pipe writes to ${pipe.target}, which is not a data source of this project.`),
      ),
    )
  }
  return findings
}
