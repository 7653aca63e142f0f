import { readInput, type IncidentOpener } from '../../lib/inspect/inspect.ts'
import { readKeyring } from '../../lib/inspect/keys.ts'
import { INPUT_TOO_LARGE, MAX_INPUT_LENGTH } from '../../lib/inspect/paste/limit.ts'
import type { Judging } from '../../lib/inspect/types.ts'
import { memo } from '../../lib/memo.ts'
import { entriesOf } from './entries.ts'
import type { LiveLog } from './live-log.ts'
import { viewOf } from './selection.ts'
import type { KeysView, Loaded, TokenView, TokenViewRequest } from './types.ts'

type OnProgress = (label: string, done: number, total: number) => void

function identityOf(input: TokenViewRequest['input']): unknown[] {
  if (typeof input === 'string') return [input, 0]
  return 'id' in input ? [input.id, 0] : [0, input.revision]
}

/** Inspects one paste again and again, as the clock ticks and options change, doing only the work that is new. */
export class TokenViewCache {
  readonly #opener = memo<Promise<IncidentOpener>>()
  readonly #loaded = memo<Promise<Loaded>>()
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
    const openIncident = await this.#opener(identityOf(input), () => this.#read(input))
    return this.#loaded([openIncident, keyring, profile], async () => {
      const incident = await openIncident({ keyring, profile })
      const { parts, rowsBefore } = incident
      return { incident, entries: entriesOf(parts, rowsBefore !== undefined), first: rowsBefore ?? 0, keyring }
    })
  }

  async view(asked: TokenViewRequest): Promise<TokenView> {
    // Reports are kept for as long as the expectations are the same object.
    const request = { ...asked, expected: this.#expected([JSON.stringify(asked.expected)], () => asked.expected) }
    return viewOf(await this.#load(request), request)
  }

  /** A row's request, as a command that Pipes reads. */
  async curlOf(request: TokenViewRequest, row: number): Promise<string | undefined> {
    const [{ shellQuote }, { entries, first }] = await Promise.all([
      import('../../lib/http/curl.ts'),
      this.#load(request),
    ])
    const http = entries[row - first]?.part.request?.http
    return http && `curl ${shellQuote(http.url)}${http.body ? ` --data-raw ${shellQuote(http.body)}` : ''}`
  }

  async report(request: TokenViewRequest): Promise<string> {
    const [{ markdownReports }, view] = await Promise.all([import('../../lib/inspect/markdown.ts'), this.view(request)])
    return markdownReports({
      diagnosis: view.diagnosis,
      requests: view.request ? [view.request] : [],
      tokens: view.report ? [view.report] : [],
      findings: [...view.evidence, ...view.findings, ...view.keyFindings],
    })
  }

  async keys(request: TokenViewRequest): Promise<KeysView> {
    const [{ keysView }, loaded] = await Promise.all([import('./keys-view.ts'), this.#load(request)])
    return keysView(loaded)
  }
}
