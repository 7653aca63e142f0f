import { wrap, type Remote } from 'comlink'
import type { Progress } from './serve.ts'

/** A worker that answers no ping for this many seconds is stuck or dead. */
const PATIENCE_SECONDS = 5

class WorkerLost extends Error {}

export interface Hooks<Api> {
  /** Gives a new worker what its predecessor knew. */
  prepare?: (api: Remote<Api>) => void
  onRestart: () => void
  onProgress?: (progress: Progress) => void
}

/** One worker, from its start to its loss. */
class Connection<Api> {
  readonly api: Remote<Api>
  readonly #worker: Worker
  readonly #waiting = new Set<(cause: Error) => void>()
  readonly #watch: number
  /** Seconds without a message. Not counted while the script loads, which may be slow. */
  #silence = -Infinity
  isLost = false

  constructor(worker: Worker, { onProgress }: Hooks<Api>) {
    this.#worker = worker
    this.api = wrap<Api>(worker)
    worker.addEventListener('error', () => this.lose())
    worker.addEventListener('message', ({ data }: MessageEvent<{ progress?: Progress }>) => {
      this.#silence = 0
      if (data.progress) onProgress?.(data.progress)
    })
    this.#watch = window.setInterval(() => {
      if (this.#waiting.size === 0) return
      if (++this.#silence > PATIENCE_SECONDS) this.lose()
      else void (this.api as unknown as Remote<{ ping(): void }>).ping()
    }, 1000)
  }

  lose(cause: Error = new WorkerLost('The background worker stopped and could not finish this.')) {
    this.isLost = true
    clearInterval(this.#watch)
    this.#worker.terminate()
    for (const reject of this.#waiting) reject(cause)
  }

  run<T>(task: (api: Remote<Api>) => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.#waiting.add(reject)
      void task(this.api)
        .then(resolve, reject)
        .finally(() => this.#waiting.delete(reject))
    })
  }
}

/** Calls a worker, starting it on first use and replacing it when it crashes or hangs. */
export class WorkerClient<Api> {
  readonly #start: () => Worker
  readonly #hooks: Hooks<Api>
  #connection?: Connection<Api>

  constructor(start: () => Worker, hooks: Hooks<Api>) {
    this.#start = start
    this.#hooks = hooks
  }

  #connect(): Connection<Api> {
    if (this.#connection && !this.#connection.isLost) return this.#connection
    if (this.#connection) this.#hooks.onRestart()
    this.#connection = new Connection(this.#start(), this.#hooks)
    this.#hooks.prepare?.(this.#connection.api)
    return this.#connection
  }

  /** Ends the worker. Calls that are waiting reject and are not tried again. */
  stop() {
    this.#connection?.lose(new Error('The background worker was stopped.'))
    this.#connection = undefined
  }

  /** Tries once more on a new worker, so `task` must be safe to repeat. */
  async call<T>(task: (api: Remote<Api>) => Promise<T>): Promise<T> {
    try {
      return await this.#connect().run(task)
    } catch (cause) {
      if (cause instanceof WorkerLost) return this.#connect().run(task)
      throw cause
    }
  }
}
