/** The one clock that every panel judges by. */
class Clock {
  /** Unix milliseconds; undefined while the clock is live. */
  pinned = $state<number>()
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
}

export const clock = new Clock()

export const isoTime = (ms: number) => new Date(ms).toISOString().slice(0, -5).replace('T', ' ')
