import type { RenderedRequest } from '../requests/render.ts'
import type { RequestFinder } from '../requests/request-finder.ts'
import { MadeUp, type Values } from '../requests/values.ts'
import { isAboutValue } from './failures.ts'
import type { Analysis, Fault } from './query.ts'
import { replacementsFor, suspectsOf, type Suspect } from './suspects.ts'

export interface Trial {
  request: RenderedRequest
  analysis: Analysis
  /** After a failure, the values that it may still come from, since no other helped. */
  suspects: Suspect[]
}

const MAX_VALUE_CHANGES = 20

const branchesOf = ({ chain }: RenderedRequest) =>
  JSON.stringify(chain.links.map(({ node, trace }) => [node.name, trace.branches.map(({ taken }) => taken)]))

/** Analyses one pipe's requests. Where ClickHouse refuses a value of ours, it tries others that take the same branches. */
export class ValueTrier {
  readonly #finder: RequestFinder
  readonly #analyse: (request: RenderedRequest) => Promise<Analysis>
  /** Values that ClickHouse took where it refused our first. Later requests start with them. */
  readonly #accepted: Values = {}

  constructor(finder: RequestFinder, analyse: (request: RenderedRequest) => Promise<Analysis>) {
    this.#finder = finder
    this.#analyse = analyse
  }

  #changed(request: RenderedRequest, change: Values): RenderedRequest | undefined {
    const changed = this.#finder.render({ ...request.values, ...change })
    return !changed.chain.failure && branchesOf(changed) === branchesOf(request) ? changed : undefined
  }

  async #trial(request: RenderedRequest): Promise<Trial> {
    const analysis = await this.#analyse(request)
    return { request, analysis, suspects: 'failure' in analysis ? suspectsOf(analysis, request) : [] }
  }

  /** Each suspect on its own, then the made-up ones together, since two may have to be of one kind. */
  *#changes({ request, suspects }: Trial, fault: Fault): Generator<Values> {
    const byName = new Map(suspects.map((suspect) => [suspect.name, suspect]))
    const distinct = [...byName.values()]
    const madeUp = distinct.filter(({ name }) => request.values[name] instanceof MadeUp)
    const groups = [...distinct.map((suspect) => [suspect]), ...(madeUp.length > 1 ? [madeUp] : [])]
    for (const group of groups) {
      for (const text of replacementsFor(group[0]!, fault))
        yield Object.fromEntries(group.map(({ name }) => [name, new MadeUp(text)]))
    }
  }

  /** A trial that passes, or fails for another reason. Or the same one, cleared of suspects that made no difference. */
  async #getPast(trial: Trial, fault: Fault): Promise<Trial | undefined> {
    const errors = new Set<string>()
    for (const change of this.#changes(trial, fault)) {
      const request = this.#changed(trial.request, change)
      if (!request) continue
      const next = await this.#trial(request)
      const error = 'failure' in next.analysis ? next.analysis.failure.error : undefined
      const isStillSuspect = next.suspects.some(({ name }) => Object.hasOwn(change, name))
      if (error === undefined || (error !== fault.failure.error && !isStillSuspect)) {
        Object.assign(this.#accepted, change)
        return next
      }
      if (trial.suspects.some(({ name }) => request.params[name] !== trial.request.params[name])) errors.add(error)
    }
    const isAlwaysTheSame = errors.size === 1 && errors.has(fault.failure.error)
    // "Invalid IPv4 value" stays the same too, and yet some value would do.
    return isAlwaysTheSame && !isAboutValue(fault.failure) ? { ...trial, suspects: [] } : undefined
  }

  async try(request: RenderedRequest): Promise<Trial> {
    const known = Object.entries(this.#accepted).filter(([name]) => Object.hasOwn(request.values, name))
    const improved = known.length > 0 ? this.#changed(request, Object.fromEntries(known)) : undefined
    let trial = await this.#trial(improved ?? request)
    for (let changes = 0; changes < MAX_VALUE_CHANGES && 'failure' in trial.analysis; changes++) {
      const next = await this.#getPast(trial, trial.analysis)
      if (!next) break
      trial = next
    }
    return trial
  }
}
