import { messageOf } from './notices.svelte.ts'

/** The answer to the newest request. One request runs at a time, and an answer that has gone stale is never shown. */
export class Latest<T> {
  value = $state.raw<T>()
  failure = $state<string>()
  #next?: () => Promise<T>
  #isRunning = false

  /** The value's fields, each undefined until there is a value. */
  get fields(): Partial<T> {
    return this.value ?? {}
  }

  request(task: () => Promise<T>) {
    this.#next = task
    if (!this.#isRunning) void this.#drain()
  }

  async #drain() {
    this.#isRunning = true
    for (let task = this.#next; task; task = this.#next) {
      this.#next = undefined
      const outcome = await task().then(
        (value) => ({ value, failure: undefined }),
        (cause: unknown) => ({ value: undefined, failure: messageOf(cause) }),
      )
      if (!this.#next) Object.assign(this, outcome)
    }
    this.#isRunning = false
  }
}
