import type { Params } from '../../../lib/tinybird/endpoint/chain.ts'

export interface RememberedRequest {
  params: Params
  /** Those of `params` that came from another pipe, and go on following it. */
  carried?: string[]
  /** Those that the user took out, which are not carried over again. */
  unsent?: string[]
}

const ownEntries = ({ params, carried = [] }: RememberedRequest) =>
  Object.entries(params).filter(([name]) => !carried.includes(name))

/** The request of each pipe of one project, by the pipe's path. */
export class RequestMemory {
  /** The one that was used last comes last. */
  #requests = new Map<string, RememberedRequest>()

  get(pipe: string): RememberedRequest | undefined {
    return this.#requests.get(pipe)
  }

  /** What is known already is newer, and stays. */
  restore(stored: Record<string, RememberedRequest>) {
    const older = Object.entries(stored).filter(([pipe]) => !this.#requests.has(pipe))
    this.#requests = new Map([...older, ...this.#requests])
  }

  /** For each name, the pipe's own value, or else that of the pipe that was used last. */
  valuesFor(pipe: string): Map<string, unknown> {
    return new Map([...this.#valuesBeside(pipe), ...ownEntries(this.get(pipe) ?? { params: {} })])
  }

  #valuesBeside(pipe: string): Map<string, unknown> {
    return new Map([...this.#requests].flatMap(([other, request]) => (other === pipe ? [] : ownEntries(request))))
  }

  #put(pipe: string, request: RememberedRequest) {
    this.#requests.delete(pipe)
    this.#requests.set(pipe, request)
  }

  edit(pipe: string, params: Params) {
    const { params: before = {}, carried = [], unsent = [] } = this.get(pipe) ?? {}
    const elsewhere = this.#valuesBeside(pipe)
    const absent = [...unsent, ...Object.keys(before)].filter((name) => !Object.hasOwn(params, name))
    this.#put(pipe, {
      params,
      carried: carried.filter((name) => Object.hasOwn(params, name) && params[name] === before[name]),
      unsent: [...new Set(absent)].filter((name) => elsewhere.has(name)),
    })
  }

  /** The pipe's own values, and other pipes' for the rest of the parameters that it reads. */
  open(pipe: string, read: string[]): Params {
    const request = this.get(pipe) ?? { params: {} }
    const own = new Map(ownEntries(request))
    const carried = [...this.#valuesBeside(pipe)].filter(
      ([name]) => read.includes(name) && !own.has(name) && !request.unsent?.includes(name),
    )
    const params = Object.fromEntries([...carried, ...own])
    if (this.#requests.has(pipe) || carried.length > 0)
      this.#put(pipe, { ...request, params, carried: carried.map(([name]) => name) })
    return params
  }
}
