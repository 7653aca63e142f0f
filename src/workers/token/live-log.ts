import type { Incident, IncidentPart } from '../../lib/inspect/incident.ts'
import { openPaste } from '../../lib/inspect/open-paste.ts'
import type { Opening } from '../../lib/inspect/open-token.ts'
import { Collector, type PastePart } from '../../lib/inspect/paste/collector.ts'
import { addHarEntry, relevantParts } from '../../lib/inspect/paste/har.ts'
import { memo } from '../../lib/memo.ts'
import { MAX_LIVE_REQUESTS } from './live-limit.ts'
import { entriesOf } from './entries.ts'

/** A HAR that grows: each entry is read and verified once, and the oldest are let go. */
export class LiveLog {
  #parts: PastePart[] = []
  #clerkHosts = new Set<string | undefined>()
  #rowsBefore = 0
  readonly #openedWith = memo<WeakMap<PastePart, IncidentPart>>()
  #known = new WeakMap<PastePart, IncidentPart>()

  add(entries: unknown[], startsAnew: boolean) {
    if (startsAnew) {
      this.#parts = []
      this.#rowsBefore = 0
    }
    if (startsAnew || this.#clerkHosts.size > MAX_LIVE_REQUESTS) this.#clerkHosts.clear()
    const parts = entries.map((entry) => addHarEntry(new Collector(), entry, false))
    this.#parts.push(...relevantParts(parts, this.#clerkHosts))
    const dropped = this.#parts.splice(0, Math.max(0, this.#parts.length - MAX_LIVE_REQUESTS))
    this.#rowsBefore += entriesOf(
      dropped.flatMap((part) => this.#known.get(part) ?? []),
      true,
    ).length
  }

  async open(opening: Opening): Promise<Incident> {
    this.#known = this.#openedWith([opening.keyring, opening.profile], () => new WeakMap())
    const rowsBefore = this.#rowsBefore
    const paste = { parts: [...this.#parts], tokens: [], findings: [], isBrowserLog: true }
    return { ...(await openPaste(paste, opening, undefined, this.#known)), rowsBefore }
  }
}
