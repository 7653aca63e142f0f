import { cached } from '../../memo.ts'
import type { Chain, Failure, Params } from '../endpoint/chain.ts'
import { pipeParameters, reachableFrom } from '../project/parameters.ts'
import type { NodeAddress, Resources } from '../project/resources.ts'
import type { Branch } from './branches.ts'
import { branchesOfChain, type ChainBranching } from './chain-branches.ts'
import { Conditions, type FreeTest } from './conditions.ts'
import { not, Path, type Formula, type Model } from './formula.ts'
import { meetFreeTests } from './free-tests.ts'
import { guessesFrom } from './guesses.ts'
import { renderRequest, takes, type RenderedRequest } from './render.ts'
import { ANY_TEXT, MadeUp, madeUpFor, OTHER_TEXTS, toParams, unmarked, type Described, type Values } from './values.ts'

export interface ChosenValues {
  /** Values for the parameters that a request needs, wherever its branches allow them. */
  preferred?: Params
  /** Sent with every request and never changed, as one token's fixed parameters are. */
  pinned?: Params
  /** Sent with every request that reads them, with whatever value a branch needs, as some token's might be. */
  alwaysSent?: string[]
}

const MAX_GUESSES_PER_BRANCH = 120
const BLOCK_TAG = /\{%.*?%\}/gs

/** Finds requests that a node, with all that it reads, accepts. The solver proposes, and rendering decides. */
export class RequestFinder {
  /** Those that a caller may choose, by name. */
  readonly parameters: ReadonlyMap<string, Described>
  /** The columns of the data sources that are read. */
  readonly columns: string[]
  /** Why the last request that could not be completed fails. */
  failure?: Failure
  readonly #resources: Resources
  readonly #start: NodeAddress
  readonly #pinned: Params
  readonly #preferred: Params
  /** The pinned and the always sent. */
  readonly #fixed: Values
  #branching?: ChainBranching

  constructor(
    resources: Resources,
    start: NodeAddress,
    { pinned = {}, preferred = {}, alwaysSent = [] }: ChosenValues,
  ) {
    this.#resources = resources
    this.#start = start
    this.#pinned = pinned
    this.#preferred = preferred
    const isOutput = start.index === start.pipe.outputIndex
    const free = pipeParameters(resources, start.pipe, !isOutput).filter(({ name }) => !Object.hasOwn(pinned, name))
    this.parameters = new Map(free.map((parameter) => [parameter.name, parameter]))
    const reads = reachableFrom(resources, [start]).flatMap(({ pipe, index }) => pipe.nodes[index]!.reads)
    const tables = new Set(reads.map(({ name }) => resources.datasources.get(name)))
    this.columns = [...tables].flatMap((table) => table?.columns ?? []).map(({ name }) => name)
    const sent = alwaysSent.filter((name) => this.parameters.has(name)).map((name) => [name, this.#madeUp(name)])
    this.#fixed = { ...Object.fromEntries(sent), ...pinned }
  }

  /** Worked out on first need, since the audit brings conditions of its own. */
  get #branchesAndRefusals(): ChainBranching {
    const standIns = Object.entries(toParams(this.#fixed)).map(([name, value]) => [name, String(value)] as const)
    this.#branching ??= branchesOfChain(this.#resources, this.#start, new Conditions(new Map(standIns)))
    return this.#branching
  }

  get branches(): Branch[] {
    return this.#branchesAndRefusals.branches
  }

  #described(name: string): Described {
    return this.parameters.get(name) ?? { name }
  }

  #madeUp(name: string): MadeUp {
    return madeUpFor(this.#described(name), this.columns)
  }

  #usualValue(name: string): unknown {
    if (Object.hasOwn(this.#preferred, name)) return this.#preferred[name]
    return this.#described(name).default || this.#madeUp(name)
  }

  /** The preferred value, else the default, else a made-up one, for each of these names that is a parameter. */
  usual(names: string[]): Values {
    const known = names.filter((name) => this.parameters.has(name))
    return Object.fromEntries(known.map((name) => [name, this.#usualValue(name)]))
  }

  /** With the fixed parameters, and nothing else added. Its chain may have failed. */
  render(values: Values): RenderedRequest {
    return renderRequest(this.#resources, this.#start, { ...this.#fixed, ...values, ...this.#pinned })
  }

  /** The parameters that a failure may be due to: the one it names, or else those where it happened. */
  #blamedFor({ links }: Chain): string[] {
    const failed = links.find(({ failure }) => failure)
    if (!failed || failed.trace.ok) return []
    const { range, parameter } = failed.trace
    const names = parameter ? [parameter] : failed.node.sql.slice(range.from, range.to).match(/\w+/g)
    return names?.filter((name) => this.parameters.has(name)) ?? []
  }

  /** Adds or replaces parameters until the request renders. */
  complete(start: Values): RenderedRequest | undefined {
    const untried = new Map<string, unknown[]>()
    const others = OTHER_TEXTS.map((text) => new MadeUp(text))
    const untriedFor = (name: string) => cached(untried, name, () => [this.#usualValue(name), ...others])
    let request = this.render(start)
    while (request.chain.failure) {
      // Where several may be to blame, they take turns.
      const [name] = this.#blamedFor(request.chain).toSorted((a, b) => untriedFor(b).length - untriedFor(a).length)
      if (name === undefined || untriedFor(name).length === 0) {
        this.failure = request.chain.failure
        return undefined
      }
      request = this.render({ ...request.values, [name]: untriedFor(name).shift() })
    }
    return request
  }

  /** `start`, changed so that it is likely to meet what the solver has worked out. */
  valuesFor(model: Model, start: Values = {}): Values {
    const values = new Map(Object.entries({ ...this.#fixed, ...start }))
    for (const [{ param }, value] of model) {
      if (param === undefined || Object.hasOwn(this.#pinned, param)) continue
      const isStandIn = Object.hasOwn(this.#fixed, param) && value === unmarked(this.#fixed[param])
      if (value === undefined) values.delete(param)
      else values.set(param, value === ANY_TEXT || isStandIn ? this.#madeUp(param) : value)
    }
    const freeTests = [...model].flatMap(([variable, outcome]) => {
      const { test } = variable as FreeTest
      return test ? { ...(variable as FreeTest), test, outcome: outcome === true } : []
    })
    const changeable = (name: string) =>
      name.startsWith('#') || Object.hasOwn(this.#pinned, name) ? undefined : this.#described(name)
    return meetFreeTests(freeTests, Object.fromEntries(values), changeable)
  }

  /** A request that is likely to meet the condition, and to stay clear of every `error()`. */
  solve(condition: Formula, start: Values = {}): Values | undefined {
    let path = new Path().and(condition)
    if (!path) return undefined
    for (const refusal of this.#branchesAndRefusals.refusals) path = path.and(not(refusal)) ?? path
    return this.valuesFor(path.model, start)
  }

  /** Whether it is proven that every request that would take the branch is refused, or that there is none. */
  isImpossible({ when }: Branch): boolean {
    const { refusals, omissions } = this.#branchesAndRefusals
    let path = new Path().and(when)
    for (const failure of [...refusals, ...omissions]) path = path?.and(not(failure))
    return path === undefined
  }

  *#proposals(branch: Branch, start: Values): Generator<Values> {
    const solved = this.solve(branch.when, start)
    if (!solved) return
    yield solved
    // Staying clear of error() may have spoilt a test that the solver took as free.
    yield this.valuesFor(new Path().and(branch.when)!.model, start)
    const usual = this.usual(branch.names)
    yield { ...usual, ...solved }
    yield { ...solved, ...usual }
    // A default may be empty, as that of a list to loop over often is.
    yield { ...solved, ...Object.fromEntries(Object.keys(usual).map((name) => [name, this.#madeUp(name)])) }
    const tags = branch.node.sql.match(BLOCK_TAG) ?? []
    const guesses = guessesFrom(tags.join().replaceAll('"', "'"))
    const changes = guesses.flatMap((guess) => Object.keys(usual).map((name) => ({ [name]: guess })))
    for (const change of changes.slice(0, MAX_GUESSES_PER_BRANCH)) yield { ...usual, ...solved, ...change }
  }

  /** Gives each parameter its usual value where the request still does what it is for. */
  withUsualValues(found: RenderedRequest, isKept: (request: RenderedRequest) => boolean): RenderedRequest {
    let request = found
    for (const [name, value] of Object.entries(this.usual(Object.keys(found.values)))) {
      if (request.params[name] === unmarked(value)) continue
      const changed = this.render({ ...request.values, [name]: value })
      if (!changed.chain.failure && isKept(changed)) request = changed
    }
    return request
  }

  /** A request that takes the branch, and is otherwise like `start`. */
  find(branch: Branch, start: Values): RenderedRequest | undefined {
    const takesBranch = (request: RenderedRequest) => takes(request, branch)
    for (const proposal of this.#proposals(branch, start)) {
      const request = this.complete(proposal)
      if (request && takesBranch(request)) return this.withUsualValues(request, takesBranch)
    }
    return undefined
  }
}
