/** The clock that every panel judges by. */
class Clock {
  /** The time that the user set, in Unix milliseconds. Undefined while the clock is live. */
  pinned = $state<number>()
  /** A time that applies only to one token or webhook, which is named by its text. */
  stopped = $state.raw<{ subject: string; at: number }>()
  #ticks = $state(0)

  constructor() {
    setInterval(() => this.#ticks++, 1000)
  }

  /** Reading this in an effect runs the effect again every second, unless the clock is pinned. */
  get now(): number {
    if (this.pinned !== undefined) return this.pinned
    void this.#ticks
    return Date.now()
  }

  /** Undefined where the subject is judged at the present time. */
  timeSetFor(subject: string | undefined): number | undefined {
    return this.stopped && this.stopped.subject === subject ? this.stopped.at : this.pinned
  }

  nowFor(subject: string | undefined): number {
    return this.timeSetFor(subject) ?? this.now
  }

  stopFor(subject: string, at: number) {
    this.stopped = { subject, at }
  }

  /** For when the subject leaves the screen. */
  release(subject: string | undefined) {
    if (this.stopped?.subject === subject) this.stopped = undefined
  }

  /** Without a time, the clock runs again. */
  set(at?: number) {
    this.stopped = undefined
    this.pinned = at
  }
}

export const clock = new Clock()

export const isoTime = (ms: number) => new Date(ms).toISOString().slice(0, -5).replace('T', ' ')
