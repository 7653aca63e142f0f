import type { Pipe, PipeNode } from '../datafile/types.ts'
import { renderChain, renderNode, type Chain, type Failure, type Params, type Rendering } from '../endpoint/chain.ts'
import { Conditions } from './conditions.ts'
import { not, Path, type Formula } from './formula.ts'
import { DATES, guessesFrom, requestFor } from './solve.ts'
import { parametersOf, pipeParameters, reachableFrom, type PipeParameter } from '../project/parameters.ts'
import { outputOf, type Resources } from '../project/resources.ts'
import { waysThrough, type Way } from './branches.ts'
import { madeUpValue } from './values.ts'

export interface ChosenValues {
  /** Values for the parameters that a request needs, wherever its branches allow them. */
  preferred?: Params
  /** Sent with every request and never changed, as a token's fixed parameters are. */
  pinned?: Params
}

/** A request that renders. */
export interface RenderedRequest {
  params: Params
  chain: Chain
}

const MAX_GUESSES_PER_BRANCH = 120

export function takes({ chain }: RenderedRequest, way: Way): boolean {
  const branches = chain.links.find(({ node }) => node === way.node)?.trace.branches
  if (!branches) return false
  const isTaken = ({ from }: Way['tag']) => branches.some(({ tag, taken }) => taken && tag.from === from)
  if (!way.passes) return isTaken(way.tag)
  return (!way.parent || isTaken(way.parent.tag)) && !way.passes.some(isTaken)
}

/** Finds requests for the ways through one pipe's chain. The solver proposes, and rendering decides. */
export class RequestFinder {
  readonly ways: Way[]
  readonly #resources: Resources
  readonly #pipe: Pipe
  readonly #pinned: Params
  readonly #preferred: Params
  readonly #parameters: Map<string, PipeParameter>
  readonly #refusals: Formula[]
  readonly #renderings = new Map<PipeNode, Map<string, Rendering>>()
  failure?: Failure

  constructor(resources: Resources, pipe: Pipe, { pinned = {}, preferred = {} }: ChosenValues) {
    this.#resources = resources
    this.#pipe = pipe
    this.#pinned = pinned
    this.#preferred = preferred
    const free = pipeParameters(resources, pipe).filter(({ name }) => !Object.hasOwn(pinned, name))
    this.#parameters = new Map(free.map((parameter) => [parameter.name, parameter]))
    const conditions = new Conditions(new Map(Object.entries(pinned).map(([name, value]) => [name, String(value)])))
    const nodes = reachableFrom(resources, [outputOf(pipe)]).map(({ pipe, index }) =>
      waysThrough(pipe.nodes[index]!, conditions),
    )
    this.ways = nodes.flatMap(({ ways }) => ways)
    this.#refusals = nodes.flatMap(({ refusals }) => refusals)
  }

  #usualValue(name: string): unknown {
    if (Object.hasOwn(this.#preferred, name)) return this.#preferred[name]
    return madeUpValue(this.#parameters.get(name) ?? { name })
  }

  /** The usual values of those of these names that are parameters. */
  usual(names: string[]): Params {
    return Object.fromEntries(
      names.filter((name) => this.#parameters.has(name)).map((name) => [name, this.#usualValue(name)]),
    )
  }

  #render(params: Params): Chain {
    return renderChain(this.#resources, outputOf(this.#pipe), (node) => {
      const known = this.#renderings.get(node) ?? new Map<string, Rendering>()
      const key = JSON.stringify(parametersOf(node).map(({ name }) => Object.hasOwn(params, name) && [params[name]]))
      if (!known.has(key)) known.set(key, renderNode(node, params, { secrets: this.#resources.secrets }))
      this.#renderings.set(node, known)
      return known.get(key)!
    })
  }

  /** The parameters that a failure may be due to: the one it names, or else those where it happened. */
  #blamedFor({ links }: Chain): string[] {
    const { trace, node } = links.find(({ failure }) => failure) ?? {}
    if (!trace || trace.ok) return []
    const words = node!.sql.slice(trace.range.from, trace.range.to).match(/\w+/g) ?? []
    return (trace.parameter ? [trace.parameter] : words).filter((name) => this.#parameters.has(name))
  }

  /** Adds or replaces parameters until the request renders. */
  complete(start: Params): RenderedRequest | undefined {
    const params = { ...start, ...this.#pinned }
    const untried = new Map<string, unknown[]>()
    for (;;) {
      const chain = this.#render(params)
      if (!chain.failure) return { params, chain }
      const blamed = this.#blamedFor(chain)
      for (const name of blamed)
        if (!untried.has(name)) untried.set(name, [this.#usualValue(name), '1', ...DATES.slice(0, 2)])
      const [name] = blamed.toSorted((a, b) => untried.get(b)!.length - untried.get(a)!.length)
      const value = name && untried.get(name)!.shift()
      if (!name || value === undefined) {
        this.failure = chain.failure
        return undefined
      }
      params[name] = value
    }
  }

  /** A request that is likely to meet the condition, and to stay clear of every `error()`. */
  solve(condition: Formula, start: Params): Params | undefined {
    const path = new Path().and(condition)
    if (!path) return undefined
    const { model } = this.#refusals.reduce((clear, refusal) => clear.and(not(refusal)) ?? clear, path)
    // The solver's 'x' stands for any value.
    const typed = [...model].map(([variable, value]) => {
      const isAny = variable.param && value === 'x' && !this.#parameters.get(variable.param)?.default
      return [
        variable,
        isAny ? madeUpValue(this.#parameters.get(variable.param!) ?? { name: variable.param! }) : value,
      ] as const
    })
    return requestFor(new Map(typed), this.#pinned, start)
  }

  *#proposals(way: Way, start: Params): Generator<Params> {
    const solved = this.solve(way.when, start)
    if (!solved) return
    yield solved
    yield requestFor(new Path().and(way.when)!.model, this.#pinned, start)
    const usual = this.usual(way.names)
    yield { ...usual, ...solved }
    yield { ...solved, ...usual }
    const guesses = guessesFrom(
      way.node.sql
        .match(/\{%.*?%\}/gs)
        ?.join()
        .replaceAll('"', "'") ?? '',
    )
    const changes = guesses.flatMap((guess) => Object.keys(usual).map((name) => ({ [name]: guess })))
    for (const change of changes.slice(0, MAX_GUESSES_PER_BRANCH)) yield { ...usual, ...solved, ...change }
  }

  /** Gives each parameter its usual value where the request still does what it is for. */
  withUsualValues(found: RenderedRequest, isKept: (request: RenderedRequest) => boolean): RenderedRequest {
    return Object.entries(this.usual(Object.keys(found.params))).reduce((request, [name, value]) => {
      if (request.params[name] === value) return request
      const params = { ...request.params, [name]: value }
      const changed = { params, chain: this.#render(params) }
      return !changed.chain.failure && isKept(changed) ? changed : request
    }, found)
  }

  find(way: Way, start: Params): RenderedRequest | undefined {
    for (const proposal of this.#proposals(way, start)) {
      const request = this.complete(proposal)
      if (request && takes(request, way)) return this.withUsualValues(request, (changed) => takes(changed, way))
    }
    return undefined
  }
}
