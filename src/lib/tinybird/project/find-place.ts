import type { Location } from '../../finding.ts'
import { someOf } from '../../text/wording.ts'
import { locate } from '../datafile/source.ts'
import type { Pipe } from '../datafile/types.ts'
import { parametersOf, reachableFrom } from './parameters.ts'
import { isEndpoint, type Resources } from './resources.ts'

const MAX_NAMED = 5

/** What an error from Tinybird names. */
export interface Named {
  pipe?: string
  parameters: string[]
}

export interface Place {
  /** The pipe to call. Absent where the project has none that fits. */
  pipe?: string
  /** Where it, or a pipe that it reads, first uses one of the parameters. */
  location?: Location
  /** What is missing or in doubt. */
  note?: string
}

/** A pipe with no TYPE may be an endpoint, but one that says so is the likelier. */
const rankOf = (pipe: Pipe) => Number(isEndpoint(pipe)) + Number(pipe.type === 'endpoint')

function usesIn(resources: Resources, pipe: Pipe, parameters: string[]) {
  const starts = pipe.nodes.map((_, index) => ({ pipe, index }))
  const uses = reachableFrom(resources, starts).flatMap((address) => {
    const node = address.pipe.nodes[address.index]!
    return parametersOf(node)
      .filter(({ name }) => parameters.includes(name))
      .map(({ name, range, required }) => ({ name, required, location: locate(node.map, range) }))
  })
  return uses.sort((a, b) => Number(b.required) - Number(a.required))
}

/** Where an error names no pipe, the one that uses most of its parameters is taken, and `current` among equals. */
export function findPlace(resources: Resources, { pipe: name, parameters }: Named, current?: string): Place {
  const named = name === undefined ? undefined : resources.pipes.get(name)
  if (name !== undefined && !named) return { note: `The open project has no pipe ${name}.` }
  if (parameters.length === 0) return { pipe: named?.name }

  const users = (named ? [named] : [...resources.pipes.values()])
    .map((pipe) => {
      const uses = usesIn(resources, pipe, parameters)
      return { pipe, location: uses[0]?.location, used: new Set(uses.map((use) => use.name)).size }
    })
    .filter(({ used }) => used > 0)
    .sort((a, b) => b.used - a.used || rankOf(b.pipe) - rankOf(a.pipe))
  const [first] = users
  const wanted = parameters.join(' or ')
  if (!first) {
    const note = named
      ? `${name} has no parameter ${wanted}.`
      : `No pipe in the open project has a parameter ${wanted}.`
    return { pipe: named?.name, note }
  }
  const equals = users.filter(({ pipe, used }) => used === first.used && isEndpoint(pipe) === isEndpoint(first.pipe))
  const { pipe, location } = equals.find((user) => user.pipe.name === current) ?? first
  const others = equals.map((user) => user.pipe.name).filter((other) => other !== pipe.name)
  const alsoFits = `The error names no pipe. This is ${pipe.name}; it also fits ${someOf(others, MAX_NAMED)}.`
  const note = others.length > 0 ? alsoFits : undefined
  return { pipe: pipe.name, location, note }
}
