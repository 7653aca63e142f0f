import { host } from '../panels/host.svelte.ts'
import { inspection, isLive, selectRow } from '../panels/token/state.svelte.ts'
import { verification, verifier } from '../panels/verifier.svelte.ts'
import { MAX_LIVE_REQUESTS } from '../workers/token/live-limit.ts'
import type { LoggedRequest, RequestLog } from './request-log.ts'

const BATCH_MS = 150
/** Copying more to the worker at once would be a long task. */
const BATCH_SIZE = 250

/** Hands the log's requests to the worker, in batches. */
class Feed {
  log = $state.raw<RequestLog>()
  #waiting: LoggedRequest[] = []
  #startsAnew = false
  #isSending = false

  #take(requests: LoggedRequest[], startsAnew: boolean) {
    if (startsAnew) this.#waiting = []
    this.#waiting.push(...requests)
    this.#waiting.splice(0, Math.max(0, this.#waiting.length - MAX_LIVE_REQUESTS))
    this.#startsAnew ||= startsAnew
    if (!this.#isSending) void this.#send()
  }

  async #send() {
    this.#isSending = true
    try {
      while (this.#waiting.length > 0 || this.#startsAnew) {
        const [batch, startsAnew] = [this.#waiting.splice(0, BATCH_SIZE), this.#startsAnew]
        this.#startsAnew = false
        await verifier.call((api) => api.addLive(batch, startsAnew))
        if (startsAnew && isLive()) selectRow()
        host.revision!++
        if (this.#waiting.length >= BATCH_SIZE) continue
        // An answer is dropped when a newer question waits, so each must be drawn before the next batch.
        await new Promise((resolve) => setTimeout(resolve, BATCH_MS))
        await inspection.answered()
      }
    } finally {
      this.#isSending = false
    }
  }

  /** A new worker has lost the requests, so it gets them all again. */
  follow() {
    $effect(() => {
      void verification.restarts
      const { log } = this
      queueMicrotask(() => log?.listen((requests, startsAnew) => this.#take(requests, startsAnew)))
    })
  }
}

export const feed = new Feed()
$effect.root(() => feed.follow())
