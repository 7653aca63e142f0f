// The problems that show only beside the other files.
import { error, warning, type Finding } from '../../finding.ts'
import { closest } from '../../text/wording.ts'
import { withoutVersion } from '../datafile/paths.ts'
import { jsonPathsOnStates } from '../datafile/refusals.ts'
import { at, editAt } from '../datafile/source.ts'
import type { Datasource, Pipe, PipeNode, Read } from '../datafile/types.ts'
import { deployedName } from './by-name.ts'
import type { Entry } from './entry.ts'
import { forwardFindings } from './forward.ts'
import type { Resources } from './resources.ts'
import type { SeveralProjects } from './several-projects.ts'

const MAX_SUGGESTED_FROM = 500
const MAX_REPORTED_ON_A_CYCLE = 50

/** The reads of a pipe that lead to a pipe, itself included. */
function pipeReads(pipe: Pipe, resources: Resources): (Read & { upstream: Pipe })[] {
  return pipe.nodes.flatMap(({ reads }, index) =>
    reads.flatMap((read) => {
      const target = resources.resolve(read.name, { pipe, index })
      if (target?.kind !== 'node' || !read.isCertain) return []
      const isEarlierNode = target.pipe === pipe && target.index < index
      return isEarlierNode ? [] : { ...read, upstream: target.pipe }
    }),
  )
}

/** For each pipe on a cycle, the names around that cycle, starting and ending with its own. */
export function findCycles(entries: Entry[], resources: Resources): Map<string, string[]> {
  const pipes = entries.flatMap(({ pipe }) => pipe ?? [])
  const unvisited = new Map(pipes.map((pipe) => [pipe, pipeReads(pipe, resources).map(({ upstream }) => upstream)]))
  const cycles = new Map<string, string[]>()
  function record(cycle: Pipe[]) {
    const names = cycle.map(({ name }) => name)
    for (const [index, name] of names.slice(0, MAX_REPORTED_ON_A_CYCLE).entries()) {
      cycles.set(name, [...names.slice(index), ...names.slice(0, index), name])
    }
  }
  // Depth first, with a stack of our own: a chain of pipes may be longer than the call stack allows.
  for (const root of pipes) {
    const trail = [root]
    const onTrail = new Set(trail)
    while (trail.length > 0) {
      const next = unvisited.get(trail.at(-1)!)?.pop()
      if (!next) {
        onTrail.delete(trail.pop()!)
      } else if (onTrail.has(next)) {
        record(trail.slice(trail.indexOf(next)))
      } else {
        trail.push(next)
        onTrail.add(next)
      }
    }
  }
  return cycles
}

function duplicate({ pipe, datasource }: Entry, resources: Resources, several?: SeveralProjects): Finding[] {
  const resource = pipe ?? datasource
  const first = resource && (resources.datasources.get(resource.name) ?? resources.pipes.get(resource.name))
  if (!first || first.path === resource.path || several?.areApart(first, resource)) return []
  const message = `${first.path} is also named ${resource.name}.`
  const isSameKind = 'nodes' in first === 'nodes' in resource
  // Classic pushes the files that it is given, so a second file of one name may never meet the first.
  if (isSameKind && !resources.forward) {
    return [at(resource.location, warning('name-duplicate', message, 'That one is read here. Rename or remove one.'))]
  }
  if (!isSameKind && deployedName(first) !== deployedName(resource)) return []
  const fix = 'Pipes and data sources share one set of names. Rename one.'
  return [at(resource.location, error('name-duplicate', message, fix))]
}

function onCycle(pipe: Pipe, resources: Resources, cycle: string[] | undefined): Finding[] {
  const closing = cycle && pipeReads(pipe, resources).find(({ upstream }) => upstream.name === cycle[1])
  if (!closing) return []
  return [at(closing.location, error('pipe-cycle', `The pipes read each other in a cycle: ${cycle.join(' → ')}.`))]
}

function nameMeant(name: string, pipe: Pipe, { datasources, pipes }: Resources): string | undefined {
  if (datasources.size + pipes.size >= MAX_SUGGESTED_FROM) return undefined
  return closest(name, [...pipe.nodes.map((node) => node.name), ...datasources.keys(), ...pipes.keys()])
}

function unknownRead({ name, range }: Read, { map }: PipeNode, pipe: Pipe, resources: Resources): Finding {
  if (pipe.nodes.some((node) => node.name === name)) {
    return warning('node-order', `A node can read only the nodes above it, and ${name} is not one of those.`)
  }
  const other = resources.table(withoutVersion(name)) ?? resources.pipes.get(withoutVersion(name))
  if (other) {
    const message = `${name} is not in this project: ${other.path} is deployed as ${deployedName(other)}.`
    return warning('table-unknown', message, 'It works only while the workspace has that version.')
  }
  const meant = nameMeant(name, pipe, resources)
  const action = meant ? editAt(map, range, `Write ${meant}`, meant) : undefined
  return warning('table-unknown', `${name} is not a node, a pipe or a data source of this project.`, '', action)
}

function unknownTables(pipe: Pipe, resources: Resources): Finding[] {
  // Without any data source, the project is only a part of a workspace.
  if (resources.datasources.size === 0) return []
  const findings = pipe.nodes.flatMap((node, index) =>
    node.reads
      .filter(({ name, isCertain }) => isCertain && !resources.resolve(name, { pipe, index }))
      .map((read) => at(read.location, unknownRead(read, node, pipe, resources))),
  )
  if (!pipe.target || resources.table(pipe.target)) return findings
  const message = `This pipe writes to ${pipe.target}, which is not a data source of this project.`
  return [...findings, at(pipe.nodes[pipe.outputIndex]?.location ?? pipe.location, warning('table-unknown', message))]
}

function isViewTarget({ name }: Datasource, resources: Resources): boolean {
  const pipes = [...resources.pipes.values()]
  return pipes.some(({ type, target = '' }) => type === 'materialized' && resources.nameOf(target) === name)
}

export function linkFindings(
  entry: Entry,
  resources: Resources,
  cycles: Map<string, string[]>,
  several?: SeveralProjects,
): Finding[] {
  const { pipe, datasource, classicForms } = entry
  return [
    ...duplicate(entry, resources, several),
    ...(resources.forward ? forwardFindings(classicForms, resources.forward) : []),
    ...(datasource ? jsonPathsOnStates(datasource, () => isViewTarget(datasource, resources)) : []),
    ...(pipe ? [...onCycle(pipe, resources, cycles.get(pipe.name)), ...unknownTables(pipe, resources)] : []),
  ]
}
