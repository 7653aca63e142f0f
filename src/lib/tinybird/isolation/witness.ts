import type { Pipe } from '../datafile/types.ts'
import type { Params } from '../endpoint/chain.ts'
import { reachableFrom } from '../project/parameters.ts'
import { outputOf } from '../project/resources.ts'
import type { Model } from '../requests/formula.ts'
import { guessesFrom } from '../requests/guesses.ts'
import { RequestFinder } from '../requests/request-finder.ts'
import { madeUpNames, picksColumn, toParams, type Values } from '../requests/values.ts'
import { tryRequest, type LeakingRead } from './confirm.ts'
import type { AuditContext } from './prove.ts'

export interface Leak {
  params: Params
  /** The parameters for which another value would do as well. */
  madeUp: string[]
  read: LeakingRead
}

/** For a tag between quotes, and for one that prints none. Each leaves both sides of the OR a valid condition. */
const ALWAYS_TRUE = [' OR 1=1 OR toString(1)=', 'NULL OR 1=1 OR NULL']
const MAX_GUESSES = 400
/** In characters of template, each counted as often as it is rendered. */
const MAX_RENDERED = 600_000
const MAX_RENDERED_GUESSING = 200_000

/** Looks for a request that really leaks, starting from what the proof found. */
export class LeakFinder {
  readonly #context: AuditContext
  readonly #pipe: Pipe
  readonly #finder: RequestFinder
  readonly #code: string
  #rendered = 0
  #firstFailure?: string
  #hasValidRequest = false

  constructor(context: AuditContext, pipe: Pipe) {
    const { resources, fixed } = context
    this.#context = context
    this.#pipe = pipe
    this.#finder = new RequestFinder(resources, outputOf(pipe), { pinned: Object.fromEntries(fixed) })
    const nodes = reachableFrom(resources, [outputOf(pipe)]).map((address) => address.pipe.nodes[address.index]!)
    this.#code = nodes.map(({ sql }) => sql).join('\n')
  }

  /** Why no request that was tried gave valid SQL. Undefined once one has. */
  get failure(): string | undefined {
    return this.#hasValidRequest ? undefined : this.#firstFailure
  }

  /** A guessed name of a column would not be valid SQL, unless the pipe itself spells it out. */
  #picksNoRealColumn([name, value]: [string, unknown]): boolean {
    const { parameters, columns } = this.#finder
    const parameter = parameters.get(name)
    if (!parameter || !picksColumn(parameter) || typeof value !== 'string' || value === '') return false
    const isSpeltOut = this.#code.includes(`'${value}'`) || this.#code.includes(`"${value}"`)
    return columns.length > 0 && !columns.includes(value) && !isSpeltOut
  }

  #leakWith(values: Values): Leak | undefined {
    const sent = Object.fromEntries(Object.entries(values).filter(([name]) => !this.#context.fixed.has(name)))
    const params = toParams(sent)
    const { leak, failure, invalid } = tryRequest(this.#context, this.#pipe, params)
    this.#firstFailure ??= invalid
    this.#hasValidRequest ||= !failure && !invalid
    return leak && { params, madeUp: madeUpNames(sent), read: leak }
  }

  /** Completes the request, and if it leaks, drops every parameter that the leak does not need. */
  #attempt(start: Values): Leak | undefined {
    this.#rendered += this.#code.length
    const request = this.#finder.complete(start)
    if (!request) {
      this.#firstFailure ??= this.#finder.failure?.error
      return undefined
    }
    let { values } = request
    if (Object.entries(values).some((entry) => this.#picksNoRealColumn(entry))) return undefined
    let leak = this.#leakWith(values)
    for (const name of Object.keys(leak?.params ?? {})) {
      const { [name]: _, ...fewer } = values
      const smaller = this.#leakWith(fewer)
      if (!smaller) continue
      leak = smaller
      values = fewer
    }
    return leak
  }

  follow(model: Model): Leak | undefined {
    return this.#rendered > MAX_RENDERED ? undefined : this.#attempt(this.#finder.valuesFor(model))
  }

  /** The last resort: one parameter at a time gets SQL that leaves its quotes, then values from the pipe's own text. */
  *guesses(model: Model): Generator<Leak | undefined> {
    const solved = this.#finder.valuesFor(model)
    const base = this.#finder.complete(solved)?.values ?? solved
    const names = [...this.#finder.parameters.keys()]
    const guesses = ['1', 'x', ...ALWAYS_TRUE, '-1', -1, ...guessesFrom(this.#code)]
    const changes = guesses.flatMap((guess) => names.map((name) => ({ [name]: guess })))
    const limit = this.#rendered + MAX_RENDERED_GUESSING
    for (const change of changes.slice(0, MAX_GUESSES)) {
      if (this.#rendered > limit) return
      yield this.#attempt({ ...base, ...change })
    }
  }
}
