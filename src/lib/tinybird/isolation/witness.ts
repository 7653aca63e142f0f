import type { Pipe } from '../datafile/types.ts'
import type { Params } from '../endpoint/chain.ts'
import { outputOf } from '../project/resources.ts'
import { pipeParameters, reachableFrom, type PipeParameter } from '../project/parameters.ts'
import { tryRequest, type LeakingRead } from './confirm.ts'
import type { Question } from './prove.ts'
import type { Model } from '../requests/formula.ts'
import { DATES, guessesFrom, MAX_GUESSES, requestFor, sampleFor } from '../requests/solve.ts'

export interface Leak {
  params: Params
  read: LeakingRead
}

/** For a tag between quotes, and for one that prints none. Each leaves both sides of the OR a valid condition. */
const ALWAYS_TRUE = [' OR 1=1 OR toString(1)=', 'NULL OR 1=1 OR NULL']
const MAX_REPAIRS = 40
/** In characters of template, each counted as often as it is rendered. */
const MAX_RENDERED = 600_000
const MAX_RENDERED_GUESSING = 200_000

/** Looks for a request that really leaks, starting from what the proof found. */
export class LeakFinder {
  readonly #question: Question
  readonly #pipe: Pipe
  readonly #parameters: PipeParameter[]
  readonly #code: string
  /** What earlier requests lacked. Later ones are likely to lack it too. */
  readonly #required: Params = {}
  /** The columns of the data sources read, for parameters that pick one. */
  readonly #columns: string[]
  #rendered = 0
  #firstFailure?: string
  #hasValidRequest = false

  constructor(question: Question, pipe: Pipe) {
    this.#question = question
    this.#pipe = pipe
    this.#parameters = pipeParameters(question.resources, pipe).filter(({ name }) => !question.fixed.has(name))
    const { resources } = question
    const nodes = reachableFrom(resources, [outputOf(pipe)]).map((address) => address.pipe.nodes[address.index]!)
    this.#code = nodes.map(({ sql }) => sql).join('\n')
    this.#columns = nodes
      .flatMap(({ reads }) => reads.flatMap(({ name }) => resources.datasources.get(name)?.columns ?? []))
      .map(({ name }) => name)
  }

  /** Why no request that was tried gave valid SQL. Undefined once one has. */
  get failure(): string | undefined {
    return this.#hasValidRequest ? undefined : this.#firstFailure
  }

  /** A made-up name would not be valid SQL. One that the pipe spells out may be what a branch asks for. */
  #withRealColumns(params: Params): Params {
    const isMadeUp = (value: unknown) =>
      typeof value === 'string' &&
      value !== '' &&
      !this.#columns.includes(value) &&
      !["'", '"'].some((quote) => this.#code.includes(quote + value + quote))
    const picked = this.#parameters.filter(
      ({ name, type }) => /^(columns?|symbol)$/i.test(type ?? '') && isMadeUp(params[name]),
    )
    return { ...params, ...Object.fromEntries(picked.map(({ name }) => [name, this.#columns[0] ?? params[name]])) }
  }

  /** Adds or replaces parameters until the request renders. */
  #attempt(start: Params): Leak | undefined {
    let params = start
    const tried = new Map<string, number>()
    for (let repairs = 0; repairs < MAX_REPAIRS + this.#parameters.length; repairs++) {
      this.#rendered += this.#code.length
      params = this.#withRealColumns(params)
      const { leak, failure, invalid } = tryRequest(this.#question, this.#pipe, params)
      this.#firstFailure ??= invalid
      this.#hasValidRequest ||= !failure && !invalid
      if (!failure) return leak && { params, read: leak }
      const absent = this.#parameters.filter(({ name }) => !Object.hasOwn(params, name))
      const blamed =
        this.#parameters.find(({ name }) => name === failure.parameter) ??
        absent.find(({ name }) => failure.error.includes(name))
      const attempts = blamed ? (tried.get(blamed.name) ?? 0) : 0
      const value = blamed && [sampleFor(blamed.type), '1', ...DATES][attempts]
      if (!blamed || value === undefined) {
        this.#firstFailure ??= failure.error
        return undefined
      }
      tried.set(blamed.name, attempts + 1)
      params[blamed.name] = value
      if (!Object.hasOwn(start, blamed.name)) this.#required[blamed.name] = value
    }
    return undefined
  }

  /** Drops every parameter that the leak does not need. */
  #minimal(found: Leak): Leak {
    return Object.keys(found.params).reduce((leak, name) => {
      const { [name]: _, ...params } = leak.params
      const read = tryRequest(this.#question, this.#pipe, params).leak
      return read ? { params, read } : leak
    }, found)
  }

  #requestFor(model: Model): Params {
    return requestFor(model, Object.fromEntries(this.#question.fixed))
  }

  follow(model: Model): Leak | undefined {
    if (this.#rendered > MAX_RENDERED) return undefined
    const leak = this.#attempt(this.#requestFor(model))
    return leak && this.#minimal(leak)
  }

  /** The last resort: one parameter at a time gets values taken from the pipe's own text, then SQL that leaves its quotes. */
  *guesses(model: Model): Generator<Leak | undefined> {
    const base = { ...this.#required, ...this.#requestFor(model) }
    const guesses = ['1', 'x', ...ALWAYS_TRUE, '-1', -1, ...guessesFrom(this.#code)]
    const requests = guesses.flatMap((guess) => this.#parameters.map(({ name }) => ({ [name]: guess })))
    const limit = this.#rendered + MAX_RENDERED_GUESSING
    for (const request of requests.slice(0, MAX_GUESSES)) {
      if (this.#rendered > limit) return
      const leak = this.#attempt({ ...base, ...request })
      yield leak && this.#minimal(leak)
    }
  }
}
