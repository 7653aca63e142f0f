import type { Database } from '../run/database.ts'
import { inTime } from '../run/engine.ts'
import type { QueryFailure, StepOutcome } from '../run/types.ts'
import { makeChange, replay, type Change, type Entry, type Loss, type Result } from './history.ts'
import type { Schema } from './schema.ts'

/** A ClickHouse of its own, with an empty database. */
export interface Instance {
  database: Promise<Database>
  hasEnded(): boolean
  end(): Promise<void>
}

/** An instance with a schema and every change so far. */
export interface Built {
  instance: Instance
  database: Database
  schema: Schema
  outcomes: StepOutcome[]
  losses: Loss[]
}

/** ClickHouse gives up a late query by itself. Only if it doesn't is it ended. */
const GRACE_MS = 2000

/**
 * The rows of a workspace. It keeps every change that it has acknowledged, so that it can build ClickHouse again after
 * a crash or for a new schema. Tasks run one at a time, in order.
 */
export class Store {
  readonly #start: () => Instance
  readonly #onRestart: () => void
  readonly #history: Entry[] = []
  readonly #instances = new Set<Instance>()
  #current!: Built
  #queue: Promise<unknown> = Promise.resolve()
  #isClosed = false

  private constructor(start: () => Instance, onRestart: () => void) {
    this.#start = start
    this.#onRestart = onRestart
  }

  static async open(schema: Schema, start: () => Instance, onRestart: () => void): Promise<Store> {
    const store = new Store(start, onRestart)
    store.#current = await store.#build(schema)
    return store
  }

  get current(): Built {
    return this.#current
  }

  async #build(schema: Schema): Promise<Built> {
    if (this.#isClosed) throw new Error('The server is stopping.')
    const instance = this.#start()
    this.#instances.add(instance)
    try {
      const database = await instance.database
      const { outcomes } = await database.build(schema.steps, () => {})
      return { instance, database, schema, outcomes, losses: await replay(database, schema, this.#history) }
    } catch (cause) {
      await this.#end(instance)
      throw cause
    }
  }

  #end(instance: Instance): Promise<void> {
    this.#instances.delete(instance)
    return instance.end()
  }

  async #attempt<T>(task: (built: Built) => Promise<T>): Promise<T> {
    if (this.#current.instance.hasEnded()) {
      await this.#end(this.#current.instance)
      this.#current = await this.#build(this.#current.schema)
      this.#onRestart()
    }
    try {
      return await task(this.#current)
    } catch (cause) {
      // Nobody knows how far it got, so what it holds can't be trusted.
      await this.#current.instance.end()
      throw cause
    }
  }

  #enqueue<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(task)
    this.#queue = result.catch(() => {})
    return result
  }

  /** ClickHouse may have died before the task or of something else, so the task gets a second try on a new one. */
  #run<T>(task: (built: Built) => Promise<T>): Promise<T> {
    return this.#enqueue(() => this.#attempt(task).catch(() => this.#attempt(task)))
  }

  query(sql: string, format: string): Promise<string | QueryFailure> {
    return this.#run(({ database, instance }) =>
      inTime({ interrupt: instance.end }, database.reader.selectText(sql, format), GRACE_MS),
    )
  }

  /** Once this resolves, the change outlasts any crash. If it rejects, nothing of the change stays. */
  change(change: Change): Promise<Result> {
    return this.#run(async ({ database, schema }) => {
      const result = await makeChange(database, schema, change)
      const { rows, rejected, problem } = result
      this.#history.push({ change, result: { rows, rejected, problem } })
      return result
    })
  }

  /** Moves to another schema if `accepts` agrees. It is shown the schema built, with every change made again. */
  migrate(schema: Schema, accepts: (candidate: Built) => Promise<boolean>): Promise<boolean> {
    return this.#enqueue(async () => {
      const previous = this.#current
      const isSame =
        !previous.instance.hasEnded() && JSON.stringify(schema.steps) === JSON.stringify(previous.schema.steps)
      const candidate = isSame ? { ...previous, schema } : await this.#build(schema)
      try {
        if (await accepts(candidate)) this.#current = candidate
        return this.#current === candidate
      } finally {
        if (!isSame) await this.#end(this.#current === candidate ? previous.instance : candidate.instance)
      }
    })
  }

  async close() {
    this.#isClosed = true
    await Promise.all([...this.#instances].map((instance) => this.#end(instance)))
  }
}
