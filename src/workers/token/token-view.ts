import type { Finding } from '../../lib/finding.ts'
import type { Difference } from '../../lib/inspect/compare.ts'
import { explain, type Explanation } from '../../lib/inspect/explain.ts'
import type { Incident } from '../../lib/inspect/incident.ts'
import { readInput, type IncidentOpener } from '../../lib/inspect/inspect.ts'
import { readKeyring } from '../../lib/inspect/keys.ts'
import { INPUT_TOO_LARGE, MAX_INPUT_LENGTH } from '../../lib/inspect/paste/limit.ts'
import type { Judging, RequestReport, TokenReport } from '../../lib/inspect/types.ts'
import type { KeyCard } from '../../lib/jwt/keys/describe.ts'
import type { Instance, Keyring, SecretEncoding } from '../../lib/jwt/keys/types.ts'
import { memo } from '../../lib/memo.ts'
import type { LiveLog } from './live-log.ts'
import {
  entriesOf,
  leadingRow,
  newestFailure,
  requestReportOf,
  rowOf,
  subjectOf,
  type Entry,
  type TokenRow,
} from './rows.ts'

export interface TokenViewRequest extends Judging {
  /** A file keeps its `id` from one request to the next, so it is read only once. The live log's `revision` counts its changes. */
  input: string | { id: number; file: Blob } | { revision: number }
  keys: string
  secretEncoding: SecretEncoding
  /** Default: a live log's newest failure; where the story starts; else the first token that a backend would read. */
  selected?: number
  compared?: number
  filter: string
  /** The rows of the list that are in sight. */
  window: { start: number; size: number }
}

export interface TokenView {
  total: number
  /** The number of the first row. A live log's rows keep theirs as older ones go. */
  first: number
  /** How many pass the filter, and those of them in the window. */
  matching: number
  start: number
  rows: TokenRow[]
  /** The pattern in the requests, and the rows that show it. */
  story?: { finding: Finding; rows: number[] }
  selected: number
  /** Its place among the rows that pass the filter, or -1. */
  selectedAt: number
  request?: RequestReport
  report?: TokenReport
  explanation?: Explanation
  /** The token is judged at a time that the paste states. */
  isAtStatedTime: boolean
  comparison?: { why: string[]; fields: Difference[] }
  /** What the error texts and the response say. */
  evidence: Finding[]
  /** About the paste. */
  findings: Finding[]
  keyFindings: Finding[]
}

export interface KeysView {
  keys: (KeyCard & { verified: { index: number; label: string; subject: string }[]; verifiedCount: number })[]
  instances: Instance[]
  findings: Finding[]
}

type OnProgress = (label: string, done: number, total: number) => void

interface Loaded {
  incident: Incident
  entries: Entry[]
  keyring: Keyring
}

/** A longer list follows the live clock only every ten seconds. */
const LONG_LIST = 500
const MAX_ROWLESS_PARTS = 20

async function compareRows(
  entries: Entry[],
  rows: number[],
  first: number,
  judging: Judging,
): Promise<TokenView['comparison']> {
  const { compare, whyOutcomesDiffer } = await import('../../lib/inspect/compare.ts')
  const [a, b] = rows.map((index) => {
    const { token, part } = entries[index - first] ?? {}
    return (
      token && {
        name: `#${index + 1}`,
        report: token.report(judging),
        request: requestReportOf({ part, token }, judging),
      }
    )
  })
  return a && b && { why: whyOutcomesDiffer(a, b), fields: compare(a.report, b.report) }
}

/** Inspects one paste again and again, as the clock ticks and options change, doing only the work that is new. */
export class TokenViewCache {
  readonly #opener = memo<Promise<IncidentOpener>>()
  readonly #loaded = memo<Promise<Loaded>>()
  readonly #list = memo<{ rows: ReturnType<typeof rowOf>[]; story: TokenView['story'] }>()
  readonly #cards = memo<Promise<KeyCard[]>>()
  readonly #expected = memo<Judging['expected']>()
  readonly #onProgress: OnProgress
  #live?: Promise<LiveLog>

  constructor(onProgress: OnProgress) {
    this.#onProgress = onProgress
  }

  #liveLog(): Promise<LiveLog> {
    this.#live ??= import('./live-log.ts').then(({ LiveLog }) => new LiveLog())
    return this.#live
  }

  async addLive(entries: unknown[], startsAnew: boolean) {
    const log = await this.#liveLog()
    log.add(entries, startsAnew)
  }

  async #read(input: TokenViewRequest['input']): Promise<IncidentOpener> {
    if (typeof input === 'string') return readInput(input)
    if ('revision' in input) return async (opening) => (await this.#liveLog()).open(opening)
    if (input.file.size > MAX_INPUT_LENGTH) return async () => ({ parts: [], findings: [INPUT_TOO_LARGE] })
    this.#onProgress('Reading the file', 0, 0)
    return readInput(new Uint8Array(await input.file.arrayBuffer()), this.#onProgress)
  }

  async #load({ input, keys, secretEncoding, expected: { profile } }: TokenViewRequest): Promise<Loaded> {
    const keyring = await readKeyring(keys, secretEncoding)
    const identity = typeof input === 'string' ? [input, 0] : 'id' in input ? [input.id, 0] : [0, input.revision]
    const openIncident = await this.#opener(identity, () => this.#read(input))
    return this.#loaded([openIncident, keyring, profile], async () => {
      const incident = await openIncident({ keyring, profile })
      return { incident, entries: entriesOf(incident.parts), keyring }
    })
  }

  #listOf({ incident, entries }: Loaded, judging: Judging) {
    const { expected, nowMs, isPinned } = judging
    const followsClock = entries.some(({ token }) => token && token.at === undefined)
    const moment = isPinned ? nowMs : followsClock && Math.floor(nowMs / (entries.length > LONG_LIST ? 10_000 : 1))
    return this.#list([entries, expected, moment], () => {
      const first = incident.rowsBefore ?? 0
      const isListed = entries.length > 1 || incident.rowsBefore !== undefined
      const rows = isListed ? entries.map((entry, i) => rowOf(entry, first + i, judging)) : []
      const finding = incident.story?.(judging)
      const requests = incident.parts.filter(({ request }) => request)
      const storyRows = finding?.requests.map((i) => first + leadingRow(entries, requests[i], judging)) ?? []
      return { rows, story: finding && { finding, rows: storyRows } }
    })
  }

  async view(asked: TokenViewRequest): Promise<TokenView> {
    // Reports are kept for as long as the expectations are the same object.
    const request = { ...asked, expected: this.#expected([JSON.stringify(asked.expected)], () => asked.expected) }
    const loaded = await this.#load(request)
    const { incident, entries, keyring } = loaded
    const { rows: all, story } = this.#listOf(loaded, request)
    const words = request.filter.toLowerCase().split(/\s+/)
    const rows = all.filter(({ searchable }) => words.every((word) => searchable.includes(word)))
    const start = Math.max(0, Math.min(request.window.start, rows.length - request.window.size))

    const first = incident.rowsBefore ?? 0
    const isLive = incident.rowsBefore !== undefined
    const leadingPart = isLive ? newestFailure(entries, request) : entries[0]?.part
    const chosen = request.selected !== undefined && entries[request.selected - first] ? request.selected : undefined
    const selected =
      chosen ?? (isLive ? undefined : story?.rows[0]) ?? first + leadingRow(entries, leadingPart, request)
    const { part, token } = entries[selected - first] ?? {}
    const report = token?.report(request)
    const rowless = isLive
      ? []
      : incident.parts.filter((each) => !each.request && each.tokens.length === 0).slice(0, MAX_ROWLESS_PARTS)
    return {
      total: entries.length,
      first,
      matching: rows.length,
      start,
      rows: rows.slice(start, start + request.window.size).map(({ row }) => row),
      story,
      selected,
      selectedAt: rows.findIndex(({ row }) => row.index === selected),
      request: requestReportOf({ part, token }, request),
      report,
      explanation: report && explain(report),
      isAtStatedTime: !request.isPinned && token?.at !== undefined,
      comparison:
        request.compared === undefined
          ? undefined
          : await compareRows(entries, [selected, request.compared], first, request),
      evidence: [...(part ? [part] : []), ...rowless].flatMap((each) => each.findings(request)),
      findings: incident.findings,
      keyFindings: keyring.findings,
    }
  }

  /** A row's request, as a command that Pipes reads. */
  async curlOf(request: TokenViewRequest, row: number): Promise<string | undefined> {
    const [{ shellQuote }, { incident, entries }] = await Promise.all([
      import('../../lib/http/curl.ts'),
      this.#load(request),
    ])
    const http = entries[row - (incident.rowsBefore ?? 0)]?.part.request?.http
    return http && `curl ${shellQuote(http.url)}${http.body ? ` --data-raw ${shellQuote(http.body)}` : ''}`
  }

  async report(request: TokenViewRequest): Promise<string> {
    const [{ markdownReports }, view] = await Promise.all([import('../../lib/inspect/markdown.ts'), this.view(request)])
    const findings = [...view.evidence, ...view.findings, ...view.keyFindings]
    return markdownReports({
      requests: view.request ? [view.request] : [],
      tokens: view.report ? [view.report] : [],
      findings,
    })
  }

  async keys(request: TokenViewRequest): Promise<KeysView> {
    const [{ describeKey }, { keyring, incident, entries }] = await Promise.all([
      import('../../lib/inspect/key-cards.ts'),
      this.#load(request),
    ])
    const cards = await this.#cards([keyring], () => Promise.all(keyring.keys.map(describeKey)))
    const keys = cards.map((card, i) => {
      const verified = entries.flatMap(({ token }, index) =>
        token?.opened.signature.key?.index === i
          ? [
              {
                index: (incident.rowsBefore ?? 0) + index,
                label: token.opened.classification.recognition.label,
                subject: subjectOf(token.opened),
              },
            ]
          : [],
      )
      return { ...card, verified: verified.slice(0, 5), verifiedCount: verified.length }
    })
    return { keys, instances: keyring.instances, findings: keyring.findings }
  }
}
